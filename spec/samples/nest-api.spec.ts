import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';

let server: ChildProcess;
let url: string;
let organiser: string;

async function request(route: string, body?: unknown, token?: string) {
  const [method, path] = route.split(' ');
  const headers = { 'content-type': 'application/json', ...(token && { authorization: `Bearer ${token}` }) };
  const response = await fetch(url + path, { method, headers, body: JSON.stringify(body) });
  return { status: response.status, body: (await response.json()) as any };
}

async function member(name: string): Promise<string> {
  const credentials = { email: `${name}@example.com`, password: 'correct horse' };
  await request('POST /users', credentials);
  return (await request('POST /sessions', credentials)).body.token;
}

const concert = (seats: number) => ({ title: 'Concert', startsAt: '2999-01-01T20:00:00Z', seats });
const createEvent = async (seats: number) => (await request('POST /events', concert(seats), organiser)).body.id;
const seatsLeft = async (id: number) => (await request('GET /events')).body.find((event) => event.id === id).seatsLeft;
const refused = (status: number, code: string, rest = {}) => ({ status, body: { status, code, ...rest } });

beforeAll(async () => {
  server = spawn(process.execPath, ['-r', 'ts-node/register/transpile-only', 'samples/nest-api/main.ts'], {
    cwd: join(__dirname, '../..'),
    env: { ...process.env, PORT: '0', DATA_DIR: undefined },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const [, email, password, address] = await new Promise<string[]>((resolve, reject) => {
    let printed = '';
    server.on('exit', () => reject(new Error(`The sample stopped: ${printed}`)));
    server.stdout!.on('data', (chunk) => {
      const started = /as (\S+) with (\S+)\n.* at (\S+)\/docs\n/.exec((printed += chunk));
      if (started) resolve(started);
    });
  });
  url = address;
  organiser = (await request('POST /sessions', { email, password })).body.token;
}, 180_000);

afterAll(() => server.kill() && once(server, 'exit'));

describe('samples/nest-api', () => {
  it('signs up a member, whatever role is asked for, and only once', async () => {
    const ada = { email: ' Ada@example.com ', password: 'correct horse', role: 'organiser' };
    expect(await request('POST /users', ada)).toEqual({
      status: 201,
      body: { id: expect.any(Number), email: 'ada@example.com', role: 'member' },
    });
    expect(await request('POST /users', ada)).toMatchObject(refused(409, 'emailTaken'));
  });

  it('answers a wrong password and an unknown address alike', async () => {
    for (const email of ['organiser@example.com', 'nobody@example.com'])
      expect(await request('POST /sessions', { email, password: 'guess' })).toMatchObject(
        refused(401, 'wrongCredentials'),
      );
  });

  it('asks for a user, then for the role, then for valid input', async () => {
    const rubbish = { title: 'a\0b', startsAt: '2001-01-01', seats: 'many' };
    expect(await request('POST /events', rubbish)).toMatchObject(refused(401, 'userRequired'));
    expect(await request('POST /events', rubbish, 'forged')).toMatchObject(refused(401, 'userRequired'));
    expect(await request('POST /events', rubbish, await member('bo'))).toMatchObject(refused(403, 'organiserRequired'));
    const { body } = await request('POST /events', rubbish, organiser);
    expect(body.errors.map(({ path }) => path)).toEqual(['title', 'startsAt', 'seats']);
  });

  it('lists events by a query', async () => {
    const id = await createEvent(5000);
    expect((await request('GET /events?minSeats=5000')).body).toEqual([
      { id, title: 'Concert', startsAt: '2999-01-01T20:00:00.000Z', seatsLeft: 5000 },
    ]);
    expect(await request('GET /events?limit=0')).toMatchObject(refused(422, 'validationFailed'));
  });

  it('books seats, and rolls back those of a second booking', async () => {
    const [id, token] = [await createEvent(5), await member('cy')];
    const book = (seats: number) => request(`POST /events/${id}/bookings`, { seats, eventId: 0 }, token);
    expect(await book(2)).toMatchObject({ status: 201, body: { eventId: id, seats: 2 } });
    expect(await book(4)).toMatchObject(refused(409, 'notEnoughSeats', { data: { seatsLeft: 3 } }));
    expect(await book(1)).toMatchObject(refused(409, 'alreadyBooked'));
    expect(await seatsLeft(id)).toBe(3);
  });

  it('sells no seat twice', async () => {
    const id = await createEvent(4);
    const tokens = await Promise.all(['d', 'e', 'f', 'g'].map(member));
    const responses = await Promise.all(
      tokens.map((token) => request(`POST /events/${id}/bookings`, { seats: 2 }, token)),
    );
    expect(responses.map(({ status }) => status).sort()).toEqual([201, 201, 409, 409]);
    expect(await seatsLeft(id)).toBe(0);
  });

  it('answers for an event that cannot exist', async () => {
    const book = (id: string) => request(`POST /events/${id}/bookings`, { seats: 1 }, organiser);
    expect(await book('99999999999')).toMatchObject(refused(404, 'eventNotFound'));
    expect(await book('first')).toMatchObject(refused(422, 'validationFailed'));
  });

  it('serves Swagger UI and a valid OpenAPI document', async () => {
    const { Validator } = await import('@seriousme/openapi-schema-validator');
    expect(await new Validator().validate((await request('GET /docs-json')).body)).toEqual({ valid: true });
    expect(await (await fetch(`${url}/docs`)).text()).toContain('swagger-ui');
  });
});
