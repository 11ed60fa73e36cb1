import { behavesAsConduit, JWT_SECRET } from '../samples/conduit/behaviour';
import { startConduit, type Conduit } from '../samples/conduit/server';
import { startPostgres, type Postgres } from './support/postgres';

let postgres: Postgres;
let conduit: Conduit;
beforeAll(async () => {
  postgres = await startPostgres();
  conduit = await startConduit({ JWT_SECRET, DATABASE_URL: postgres.url });
}, 180_000);
afterAll(async () => {
  await conduit?.stop();
  await postgres?.stop();
});

describe('samples/conduit on the server that DATABASE_URL names', () => {
  behavesAsConduit(() => conduit);

  it('finds its data again when it starts anew', async () => {
    await conduit.stop();
    conduit = await startConduit({ DATABASE_URL: postgres.url });
    expect((await fetch(`${conduit.url}/api/profiles/ada`)).status).toBe(200);
  });

  it('says why it cannot start', () =>
    expect(startConduit({ DATABASE_URL: postgres.url.replace(/postgres$/, 'missing') })).rejects.toThrow(
      'Conduit could not start: database "missing" does not exist',
    ));
});
