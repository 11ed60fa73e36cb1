import { DefinitionError, Engine, execute, flow } from 'casework';
import { oneStep, rejectionOf, throwing } from '../../engine/composition/support/parts';
import { atomic, boom, gate, notebook, Refuse, type Subject } from '../../transactions/support/subject';

/** A library with a current transaction of its own, which code that knows nothing of Casework uses. */
export interface Ambient extends Subject {
  /** Opens a transaction in the library's own way. */
  transactional(work: () => Promise<unknown>): Promise<unknown>;
  /** Runs SQL in whatever the library takes for current. */
  ambiently(sql: string): Promise<any[]>;
}

export function itMeetsForeignTransactions(subject: () => Ambient) {
  const book = notebook(subject);
  const { log, notes, reset, writing } = book;
  const engine = (options = {}) => new Engine({ transaction: subject().database, ...options });
  const insert = (id: number) => subject().ambiently(`insert into notes values (${id})`);
  const unaware = (id: number) => oneStep('Unaware', async () => void (await insert(id)));
  const allowed = (...members: any[]): any => flow(members, { transaction: true, allow: ['foreignTransaction'] });
  const rolledBack = (work: () => Promise<unknown>) =>
    expect(subject().transactional(() => work().then(throwing(boom)))).rejects.toBe(boom);
  beforeEach(reset);

  it("takes in code that uses the library's current transaction, with no warning", async () => {
    await engine({ strict: true }).execute(atomic(unaware(1), Refuse));
    await engine({ strict: true }).execute(atomic(unaware(2)));
    expect(await notes()).toEqual([2]);
  });

  it('keeps such code out when a call has no parent', async () => {
    const Alone = oneStep('Alone', async () => {
      await execute(unaware(2));
      await engine({ strict: true })
        .execute(atomic(unaware(3)))
        .unwrap();
    });
    await engine().execute(atomic(unaware(1), Alone, Refuse));
    expect(await notes()).toEqual([2, 3]);
  });

  it('refuses such code when it outlives the transaction', async () => {
    const later = gate();
    let late!: Promise<unknown>;
    await engine().execute(
      atomic(
        oneStep('Start', () => void (late = rejectionOf(later.opened.then(() => insert(1))))),
        Refuse,
      ),
    );
    later.open();
    await late;
    expect(await notes()).toEqual([]);
  });

  it('rolls a failed call back, although the foreign transaction commits', async () => {
    await subject().transactional(async () => {
      await engine().execute(allowed(unaware(1), Refuse));
      await insert(2);
    });
    expect(await notes()).toEqual([2]);
  });

  it('has really committed when its effects run, and they last although the foreign transaction rolls back', async () => {
    const Effect = oneStep('Effect', (_input, _context, call) => call.afterCommit(() => book.insert(3)));
    await rolledBack(async () => {
      await insert(1);
      await engine().execute(allowed(writing(2), Effect));
      await insert(4);
    });
    expect([log, await notes()]).toEqual([['effect 2 sees [2]'], [2, 3]]);
  });

  it('leaves a use case without a transaction where it was called', async () => {
    await rolledBack(async () => engine({ strict: true }).execute(unaware(1)).unwrap());
    expect(await notes()).toEqual([]);
  });

  it('warns of it, and under strict refuses before any step', async () => {
    const warned = jest.spyOn(process, 'emitWarning').mockImplementation(() => undefined);
    try {
      await subject().transactional(async () => {
        await engine().execute(atomic(unaware(1)));
        await expect(engine({ strict: true }).execute(atomic(unaware(2)))).rejects.toThrow(DefinitionError);
      });
      expect(warned.mock.calls).toEqual([
        [expect.any(String), expect.objectContaining({ code: 'foreignTransaction' })],
      ]);
      expect(await notes()).toEqual([1]);
    } finally {
      warned.mockRestore();
    }
  });
}
