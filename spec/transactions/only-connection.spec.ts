import { PGlite } from '@electric-sql/pglite';
import { jest } from '@jest/globals';
import { Engine, Step, UseCase } from 'casework';
import { forPglite } from 'casework/transactions';

let pglite: PGlite;
beforeAll(async () => void (pglite = await PGlite.create()), 60_000);
afterAll(() => pglite.close());
afterEach(() => (jest.useRealTimers(), jest.restoreAllMocks()));

/** The codes of the warnings, when a step starts a call with no parent and stays in its transaction for that long. */
async function warningsAfter(milliseconds: number, transaction: boolean) {
  // An adapter warns once, so each test has its own.
  const methods = ['transaction', 'query', 'exec', 'sql'].map((name) => [name, pglite[name].bind(pglite)]);
  const database = forPglite<PGlite>(Object.fromEntries(methods));
  const engine = new Engine({ transaction: database });
  const emitted = jest.spyOn(process, 'emitWarning').mockImplementation(() => {});
  jest.useFakeTimers({ doNotFake: ['nextTick', 'setImmediate', 'queueMicrotask'] });

  @UseCase({ transaction })
  class Inner {
    @Step() ask() {
      return database.current.query('select 1');
    }
  }

  let inner;
  @UseCase({ transaction: true })
  class Outer {
    @Step() async start() {
      inner = engine.execute(Inner).unwrap();
      await jest.advanceTimersByTimeAsync(milliseconds);
    }
  }

  await engine.execute(Outer).unwrap();
  await inner;
  await jest.advanceTimersByTimeAsync(60_000);
  return emitted.mock.calls.map(([, options]) => Object(options).code);
}

describe.each([true, false])('a call with no parent and transaction: %p', (transaction) => {
  it('is warned of once it has waited five seconds for PGlite', async () => {
    expect(await warningsAfter(5_000, transaction)).toEqual(['connectionHeld']);
  });

  it('takes its turn in silence when the transaction ends sooner', async () => {
    expect(await warningsAfter(4_000, transaction)).toEqual([]);
  });
});
