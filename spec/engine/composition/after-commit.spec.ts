import { AfterCommitError, DefinitionError, Engine, execute, executeSync, failure, flow, type Call } from 'casework';
import { logged, loggingDriver, oneStep, rejectionOf, throwing, tick } from './support/parts';

let log: any[];
let engine: Engine;
beforeEach(() => {
  log = [];
  engine = new Engine({ transaction: loggingDriver(log) });
});

const holding = (name: string, effect: () => unknown = () => log.push(`${name} effect`)) =>
  logged(log, name, (_input, _context, { afterCommit }) => (afterCommit(effect), name));

describe('afterCommit', () => {
  it('waits for the outermost call, not for the nearest commit', async () => {
    await engine.execute(flow([flow([holding('a')], { transaction: true }), holding('b')]));
    expect(log).toEqual(['begin', 'a', 'commit', 'b', 'a effect', 'b effect']);
  });

  it('needs no transaction, and works under executeSync', () => {
    executeSync(flow([holding('a'), holding('b')]));
    expect(log).toEqual(['a', 'b', 'a effect', 'b effect']);
  });

  it('awaits each effect before the next, and before the outcome', async () => {
    await execute(flow([holding('a', () => tick().then(() => log.push('a effect'))), holding('b')]));
    expect(log).toEqual(['a', 'b', 'a effect', 'b effect']);
  });

  it('drops the effects of a committed part when the call then fails', async () => {
    await engine.execute(flow([flow([holding('a')], { transaction: true }), oneStep('No', () => failure('no'))]));
    expect(log).toEqual(['begin', 'a', 'commit', 'undo a']);
  });

  it('tries all, undoes nothing and throws AfterCommitError, even when safe', async () => {
    const [first, second] = [new Error('first'), new Error('second')];
    const members = [holding('a', throwing(first)), holding('b', () => Promise.reject(second)), holding('c')];
    const error = await rejectionOf(engine.execute(flow(members, { transaction: true, safe: true })));
    expect(error).toBeInstanceOf(AfterCommitError);
    expect(error).toMatchObject({ errors: [first, second], outcome: { status: 'success', value: 'c' } });
    expect(log).toEqual(['begin', 'a', 'b', 'c', 'commit', 'c effect']);
  });

  it('counts an effect that gives a failed outcome as one that threw', async () => {
    const SendMail = oneStep('SendMail', throwing(new Error('no mail server')), { safe: true });
    await expect(execute(holding('a', () => execute(SendMail)))).rejects.toBeInstanceOf(AfterCommitError);
  });

  it('runs an effect that another effect holds back', async () => {
    const Nested = oneStep('Nested', (_input, _context, { afterCommit }) =>
      afterCommit(() => afterCommit(() => log.push('inner'))),
    );
    await execute(flow([Nested]));
    expect(log).toEqual(['inner']);
  });

  it('refuses a promise, whose work has already begun', async () => {
    await expect(execute(holding('a', Promise.resolve() as any))).rejects.toThrow(/afterCommit takes a function/);
  });

  it('refuses an effect that comes after the call has succeeded', async () => {
    let kept!: Call;
    await execute(flow([oneStep('Keep', (_input, _context, call) => void (kept = call))]));
    expect(() => kept.afterCommit(() => undefined)).toThrow(DefinitionError);
  });
});
