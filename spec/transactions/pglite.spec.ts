import { PGlite } from '@electric-sql/pglite';
import { DefinitionError, Engine, flow } from 'casework';
import { forPglite } from 'casework/transactions';
import { oneStep } from '../engine/composition/support/parts';
import { itReadsOptions } from './support/commits';
import { itConforms } from './support/conformance';
import { itIsInjectedInNest } from './support/nest';
import { atomic, Refuse, type Subject } from './support/subject';

let pglite: PGlite;
let subject: Subject;
beforeAll(async () => {
  pglite = await PGlite.create();
  subject = {
    database: forPglite(pglite),
    query: async (handle, sql) => (await handle.query(sql)).rows,
    close: () => pglite.close(),
  };
}, 180_000);
afterAll(() => subject.close());

describe('forPglite', () => {
  const book = itConforms(() => subject);
  itReadsOptions(book);

  it('takes readOnly', async () => {
    await expect(book.run(flow([book.writing(1)], { transaction: { readOnly: true } }))).rejects.toThrow(/read-only/);
  });

  it('lets calls take turns on its one connection', async () => {
    await Promise.all([1, 2, 3].map((id) => book.run(book.writing(id, { transaction: true }))));
    expect(await book.notes()).toEqual([1, 2, 3]);
  });

  it('joins a repository that has made an adapter of its own for the same database', async () => {
    const Write = oneStep('Write', () => forPglite(pglite).current.exec('insert into notes values (1)'));
    await book.run(atomic(Write, Refuse));
    expect(await book.notes()).toEqual([]);
  });

  it('leaves executeSync to use cases without a transaction', () => {
    const engine = new Engine({ transaction: subject.database });
    expect(engine.executeSync(oneStep('Plain', () => ({ done: true }))).value).toEqual({ done: true });
    expect(() => engine.executeSync(book.writing(1, { transaction: true }))).toThrow(DefinitionError);
  });
});

describe('in Nest', () => itIsInjectedInNest(() => pglite));
