import { DefinitionError, Engine, failure, flow, type EngineOptions } from 'casework';
import { logged, oneStep, rejectionOf, throwing, tick } from './support/parts';

type Driver = NonNullable<EngineOptions['transaction']>;

let log: string[];
beforeEach(() => (log = []));

const [boom, broken] = [new Error('boom'), new Error('connection lost')];
const succeed = async () => (await tick(), void log.push('ended'));
const refuse = () => failure('no');

function run(transaction: Driver, last: () => unknown, safe = false) {
  const First = logged(log, 'a', (_input, _context, call) => call.afterCommit(() => log.push('effect')));
  return new Engine({ transaction }).execute(flow([First, oneStep('Last', last)], { transaction: true, safe }));
}

describe('a driver that', () => {
  it.each([throwing(broken), () => Promise.reject(broken)])('cannot begin runs no step', async (driver) => {
    await expect(run(driver, succeed)).rejects.toBe(broken);
    expect((await run(driver, succeed, true)).value).toEqual({ exception: broken });
    expect(log).toEqual([]);
  });

  it('cannot commit makes the call throw, undo and drop its effects', async () => {
    await expect(run((work) => work(1).then(throwing(broken)), succeed)).rejects.toBe(broken);
    expect(log).toEqual(['a', 'ended', 'undo a']);
  });

  it('cannot roll back loses neither error', async () => {
    const driver: Driver = (work) => work(1).catch(throwing(broken));
    expect((await rejectionOf(run(driver, throwing(boom)))).errors).toEqual([boom, broken]);
    await expect(run(driver, refuse)).rejects.toBe(broken);
    expect(log).toEqual(['a', 'undo a', 'a', 'undo a']);
  });

  it.each<[string, Driver]>([
    ['swallows what it is thrown', (work) => work(1).catch(() => undefined)],
    ['wraps what it is thrown', (work) => work(1).catch((cause) => Promise.reject(new Error('aborted', { cause })))],
  ])('%s changes no ending', async (_, driver) => {
    expect((await run(driver, refuse)).type).toBe('no');
    await expect(run(driver, throwing(boom))).rejects.toBe(boom);
    expect(log).toEqual(['a', 'undo a', 'a', 'undo a']);
  });

  it('returns a value of its own changes no ending', async () => {
    expect(
      (
        await run(
          (work) => work(1).then(() => 'theirs'),
          () => 'ours',
        )
      ).value,
    ).toBe('ours');
  });

  it.each<[string, Driver, RegExp, string[]]>([
    ['never calls work', async () => undefined, /never called work/, []],
    ['does not wait for work', (work) => void work(1), /returned before/, []],
    ['calls work again after it', (work) => work(1).then(() => work(2)), /twice/, ['a', 'ended', 'undo a']],
    ['calls work twice at once', (work) => Promise.all([work(1), work(2)]), /twice/, ['a', 'ended', 'undo a']],
    [
      'hides the refusal of its second call',
      (work) => Promise.allSettled([work(1), work(2)]),
      /twice/,
      ['a', 'ended', 'undo a'],
    ],
  ])('%s is a DefinitionError, even when safe', async (_, driver, message, expected) => {
    const error = await rejectionOf(run(driver, succeed, true));
    expect(error).toBeInstanceOf(DefinitionError);
    expect(error.message).toMatch(message);
    expect(log).toEqual(expected);
  });

  it('retries after a throw is refused, with that throw as the cause', async () => {
    const error = await rejectionOf(run((work) => work(1).catch(() => work(2)), throwing(boom)));
    expect([error.name, error.cause, log]).toEqual(['DefinitionError', boom, ['a', 'undo a']]);
  });

  it('calls work after it has returned runs no step', async () => {
    let late!: Promise<unknown>;
    await expect(run((work) => void (late = rejectionOf(tick().then(work))), succeed)).rejects.toThrow(DefinitionError);
    expect([(await late).name, log]).toEqual(['DefinitionError', []]);
  });

  it('times out while a step is at work has that step waited for, and undone', async () => {
    await expect(run((work) => Promise.race([work(1), Promise.reject(broken)]), succeed)).rejects.toBe(broken);
    expect(log).toEqual(['a', 'ended', 'undo a']);
  });

  it('times out has no further step started, as its transaction is gone', async () => {
    const engine = new Engine({ transaction: (work) => Promise.race([work(1), Promise.reject(broken)]) });
    const Work = flow([logged(log, 'slow', tick), logged(log, 'charge')], { transaction: true });
    await expect(engine.execute(Work)).rejects.toBe(broken);
    expect(log).toEqual(['slow', 'undo slow']);
  });
});

describe('a synchronous driver', () => {
  const transaction: Driver = (work) => {
    log.push('begin');
    try {
      void work(1);
    } catch (error) {
      log.push('rollback');
      throw error;
    }
    log.push('commit');
  };

  it('commits and rolls back under executeSync', () => {
    const engine = new Engine({ transaction });
    engine.executeSync(flow([logged(log, 'a')], { transaction: true }));
    engine.executeSync(flow([logged(log, 'b'), oneStep('No', refuse)], { transaction: true }));
    expect(log).toEqual(['begin', 'a', 'commit', 'begin', 'b', 'rollback', 'undo b']);
  });

  it('is refused under execute, where it would commit a failure', async () => {
    await expect(run(transaction, refuse)).rejects.toBeInstanceOf(DefinitionError);
  });

  it('is the only kind that executeSync takes', async () => {
    const engine = new Engine({ transaction: async (work) => (await tick(), work(1)) });
    expect(() => engine.executeSync(flow([logged(log, 'a')], { transaction: true }))).toThrow(/returned a promise/);
    await tick();
    expect(log).toEqual([]);
  });
});
