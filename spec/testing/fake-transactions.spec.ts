import { execute, failure, firstOf, Step, UseCase } from 'casework';
import { testEngine } from 'casework/testing';

const engine = testEngine([], { strict: true, fakeTransactions: true });
const log: string[] = [];
beforeEach(() => log.splice(0));

@UseCase({ transaction: 'savepoint' })
class Lend {
  @Step({ undo: 'putBack' }) take({ isbn }, _context, call) {
    call.afterCommit(() => log.push(`mail ${isbn}`));
  }

  @Step() lend({ isbn }) {
    return isbn === 'gone' ? failure('gone') : { isbn };
  }

  private putBack({ isbn }) {
    log.push(`put back ${isbn}`);
  }
}

it('lets a savepoint fail alone, with its undo and without its effects', async () => {
  @UseCase({ transaction: { isolationLevel: 'serializable' } })
  class LendAll {
    @Step() async each(_input, context, parent) {
      for (const isbn of ['gone', 'emma']) log.push((await execute(Lend, { isbn }, context, { parent })).type);
    }
  }
  await engine.execute(LendAll).unwrap();
  expect(log).toEqual(['put back gone', 'gone', 'ok', 'mail emma']);
});

it('runs retry and firstOf inside a transaction', async () => {
  @UseCase({ transaction: true })
  class Flaky {
    @Step({ retry: 2 }) run() {
      if (log.push('attempt') < 3) throw new Error('down');
    }
  }
  const Either = firstOf([[Lend, { isbn: 'gone' }], Flaky], { transaction: true });
  expect((await engine.execute(Either)).type).toBe('ok');
  expect(log).toEqual(['put back gone', 'attempt', 'attempt']);
});

it('is refused beside a real transaction function', () => {
  expect(() => testEngine([], { fakeTransactions: true, transaction: (work) => work(0) })).toThrow('Keep one');
});
