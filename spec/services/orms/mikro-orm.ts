import { Engine, execute, flow } from 'casework';
import { forMikroOrm } from 'casework/transactions';
import { oneStep, throwing } from '../../engine/composition/support/parts';
import { atomic, boom, gate, Refuse, savepoint } from '../../transactions/support/subject';
import type { Orms } from './install';
import { mikroOrm } from './subjects';

/** MikroORM keeps changes in memory until a flush, and a rollback must discard those too. */
export function itKeepsItsUnitOfWork(newDatabase: () => Promise<string>, orms: () => Orms) {
  let subject: Awaited<ReturnType<typeof mikroOrm>>;
  let em: any; // The global one, as a repository is given it.

  beforeAll(async () => {
    const { EntitySchema } = orms().require('@mikro-orm/core');
    const id = { type: 'number', primary: true, autoincrement: false };
    const Author = new EntitySchema({
      name: 'Author',
      properties: {
        id,
        name: { type: 'string' },
        tags: { type: 'json', nullable: true },
        books: { kind: '1:m', entity: 'Book', mappedBy: 'author', orphanRemoval: true },
      },
    });
    const Book = new EntitySchema({ name: 'Book', properties: { id, author: { kind: 'm:1', entity: 'Author' } } });
    subject = await mikroOrm(await newDatabase(), orms(), [Author, Book]);
    em = subject.db.em;
    await subject.db.schema.createSchema();
  });
  afterAll(() => subject?.close());
  beforeEach(() =>
    em.execute(`truncate author, book; insert into author values (1, 'Ada', '["a"]'); insert into book values (1, 1)`),
  );

  const run = (useCase: any) => new Engine({ transaction: subject.database }).execute(useCase);
  const step = (work: () => unknown) => oneStep('Step', async () => void (await work()));
  const inRequest = (work: () => Promise<unknown>) => orms().require('@mikro-orm/core').RequestContext.create(em, work);
  const ada = () => em.findOneOrFail('Author', 1, { populate: ['books'] });
  const stored = async () => ({
    authors: (await em.execute('select name, tags from author order by id')).map(
      (row: any) => `${row.name} ${row.tags}`,
    ),
    books: (await em.execute('select id from book order by id')).map((row: any) => row.id),
  });
  const untouched = { authors: ['Ada a'], books: [1] };

  function changeEverything(author: any) {
    author.name = 'Changed';
    author.tags.push('b');
    author.books.remove(author.books[0]);
    author.books.add(em.create('Book', { id: 2, author }));
    em.create('Author', { id: 2, name: 'New' });
  }
  const changed = { authors: ['Changed a,b', 'New null'], books: [2] };

  it('refuses an ORM whose transactions are turned off', async () => {
    const transaction = forMikroOrm(em.fork({ disableTransactions: true }));
    await expect(new Engine({ transaction }).execute(atomic(Refuse))).rejects.toThrow(/disableTransactions/);
  });

  it('flushes before the commit, and the injected manager joins', async () => {
    await run(atomic(step(async () => changeEverything(await ada()))));
    expect(await stored()).toEqual(changed);
  });

  it('writes what a step changes in an entity that the request had loaded', () =>
    inRequest(async () => {
      const author = await ada();
      await run(atomic(step(() => changeEverything(author))));
      expect(await stored()).toEqual(changed);
    }));

  describe.each([
    ['unflushed', () => undefined],
    ['flushed', () => em.flush()],
  ])('with %s changes', (_, flush) => {
    it("leaves nothing for the request's next flush after a rollback", () =>
      inRequest(async () => {
        const author = await ada();
        await run(
          atomic(
            step(() => (changeEverything(author), flush())),
            Refuse,
          ),
        );
        await em.flush();
        expect([await stored(), author.name, author.books.getIdentifiers()]).toEqual([untouched, 'Ada', [1]]);
      }));

    it("discards a savepoint's, and keeps the outer transaction's from before and after", async () => {
      let author: any;
      const Inner = savepoint(
        step(() => (changeEverything(author), flush())),
        Refuse,
      );
      const Outer = oneStep('Outer', async (_input, _context, parent) => {
        author = await ada();
        author.name = 'Before';
        await execute(Inner, {}, {}, { parent });
        author.name += ' and after';
      });
      await run(atomic(Outer));
      expect(await stored()).toEqual({ authors: ['Before and after a'], books: [1] });
    });

    it('starts a retry from the entities as they were', () =>
      inRequest(async () => {
        const author = await ada();
        let attempts = 0;
        const Flaky = step(async () => (changeEverything(author), await flush(), ++attempts < 2 && throwing(boom)()));
        await run(flow([Flaky], { transaction: true, retry: { attempts: 2, delay: 1 } }));
        expect(await stored()).toEqual(changed);
      }));
  });

  it("lets no call flush another's changes", () =>
    inRequest(async () => {
      await ada();
      const [hasChanged, hasCommitted] = [gate(), gate()];
      const first = run(
        atomic(
          step(async () => (changeEverything(await ada()), hasChanged.open(), hasCommitted.opened)),
          Refuse,
        ),
      );
      await hasChanged.opened;
      await run(atomic(step(ada)));
      hasCommitted.open();
      await first;
      expect(await stored()).toEqual(untouched);
    }));
}
