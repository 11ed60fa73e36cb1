import {
  AfterCommitError,
  Engine,
  execute,
  executeSync,
  failure,
  flow,
  parallel,
  UndoError,
  type StepCall,
} from 'casework';
import { testCall } from 'casework/testing';
import {
  logged,
  loggingDriver,
  oneStep,
  rejectionOf,
  throwing,
  tick,
  untilAborted,
} from '../composition/support/parts';

const boom = new Error('boom');
const Refuse = oneStep('Refuse', () => failure('no'));
const twice = { retry: { attempts: 2, delay: 0 } };

let log: string[];
beforeEach(() => void (log = []));

describe('call.key', () => {
  const note = (_value: unknown, _context: unknown, call: StepCall) => void log.push(call.key);
  const Keyed = oneStep('Keyed', note);
  const onceDown = () => oneStep('Down', jest.fn().mockImplementationOnce(throwing(boom)));

  it('is a UUID of its own for each step, each call that it starts, each undo and each execute', async () => {
    const Starts = oneStep(
      'Starts',
      async (value, context, parent) => {
        note(value, context, parent);
        for (let count = 0; count < 2; count++) await execute(Keyed, {}, {}, { parent });
      },
      { undo: note },
    );
    const Whole = flow([Keyed, Keyed, parallel([Keyed, Keyed]), Starts, Starts, Refuse]);
    await execute(Whole);
    await execute(Whole);
    expect([log.length, new Set(log).size]).toEqual([24, 24]);
    expect(log.filter((key) => !/^[\da-f]{8}-[\da-f]{4}-8[\da-f]{3}-8[\da-f]{3}-[\da-f]{12}$/.test(key))).toEqual([]);
  });

  it('is the same in each attempt, for the calls that the step starts too', async () => {
    const Starts = oneStep('Starts', (_value, _context, parent) => execute(Keyed, {}, {}, { parent }));
    await execute(flow([Keyed, Starts, onceDown()], twice));
    expect([log.slice(2), new Set(log).size]).toEqual([log.slice(0, 2), 2]);
  });

  it('changes once the step has been undone, as does that of a call that it started', async () => {
    const Charge = oneStep(
      'Charge',
      (value, context, parent) => (note(value, context, parent), execute(Keyed, {}, {}, { parent })),
      { undo: () => {} },
    );
    await execute(flow([Keyed, Charge, onceDown()], twice));
    expect(log.slice(0, 3).map((key, index) => key === log[index + 3])).toEqual([true, false, false]);
  });
});

describe('call.defer', () => {
  const deferring = (name: string, options = {}) =>
    logged(
      log,
      name,
      (_value, _context, call) => {
        call.afterCommit(() => log.push(`effect ${name}`));
        call.defer(() => log.push(`first of ${name}`));
        call.defer(() => tick().then(() => log.push(`last of ${name}`)));
      },
      options,
    );
  const run = (useCase: any) => new Engine({ transaction: loggingDriver(log) }).execute(useCase);

  it('runs after the commit and before the effects, last first', async () => {
    await run(deferring('a', { transaction: true }));
    expect(log).toEqual(['begin', 'a', 'commit', 'last of a', 'first of a', 'effect a']);
  });

  it('waits for an outer transaction, and for its undos', async () => {
    await run(flow([deferring('a'), Refuse], { transaction: true }));
    expect(log).toEqual(['begin', 'a', 'rollback', 'undo a', 'last of a', 'first of a']);
  });

  it('runs when its own use case ends, if there is no outer transaction', async () => {
    await run(flow([deferring('a'), logged(log, 'b')]));
    expect(log).toEqual(['a', 'last of a', 'first of a', 'b', 'effect a']);
  });

  it('tries all, and reports a throw as that of an effect or an undo', async () => {
    const Leaky = oneStep('Leaky', (_value, _context, { defer, afterCommit }) => {
      afterCommit(() => log.push('effect'));
      defer(() => log.push('released'));
      defer(throwing(boom));
    });
    for (const [useCase, type] of [
      [Leaky, AfterCommitError],
      [flow([Leaky]), AfterCommitError],
      [flow([Leaky, Refuse]), UndoError],
    ]) {
      const error = await rejectionOf(execute(useCase));
      expect([error.constructor, error.errors]).toEqual([type, [boom]]);
    }
    expect(log).toEqual(['released', 'effect', 'released', 'effect', 'released']);
  });

  it('may be called by an undo or by another deferred function, but not after the end', () => {
    let kept!: StepCall;
    const undo = (_value: unknown, _context: unknown, call: StepCall) =>
      (kept = call).defer(() => call.defer(() => log.push('at last')));
    executeSync(flow([oneStep('Done', () => 1, { undo }), Refuse]));
    expect(log).toEqual(['at last']);
    expect(() => kept.defer(() => {})).toThrow('defer was called after the call had ended');
  });

  it('lets a deferred function call a use case with its parent, after a failure too', async () => {
    const Locking = oneStep('Locking', (_value, _context, parent) => {
      parent.defer(() => tick().then(() => execute(logged(log, 'release'), {}, {}, { parent })));
      return failure('no');
    });
    expect([(await execute(Locking)).type, log]).toEqual(['no', ['release']]);
  });
});

describe('afterCommit with a use case', () => {
  const Mail = oneStep('Mail', (input, context) =>
    input.to ? void log.push(`${context.user} mails ${input.to}`) : failure('nobody'),
  );
  const ordering = (input: object) => oneStep('Order', (_value, _context, call) => call.afterCommit(Mail, input));

  it("runs it with the caller's context, only after a success", async () => {
    await execute(flow([ordering({ to: 'never' }), Refuse]), {}, { user: 1 });
    await execute(flow([ordering({ to: 'shop' }), logged(log, 'last')]), {}, { user: 1 });
    executeSync(ordering({ to: 'sync' }), {}, { user: 2 });
    expect(log).toEqual(['last', '1 mails shop', '2 mails sync']);
  });

  it('reports its failure', async () => {
    expect((await rejectionOf(execute(ordering({})))).errors[0].outcome.type).toBe('nobody');
  });

  it('refuses a class that is no use case, before the commit', async () => {
    const Wrong = oneStep('Wrong', (_value, _context, call) => call.afterCommit(class Plain {}));
    await expect(execute(Wrong)).rejects.toThrow('Plain is no use case');
  });
});

describe('onEffectError', () => {
  it('is given the error, and the call keeps its success', async () => {
    const errors: AfterCommitError[] = [];
    const engine = new Engine({ onEffectError: (error) => tick().then(() => errors.push(error)) });
    const outcome = await engine.execute(
      oneStep('Mail', (_value, _context, call) => (call.afterCommit(throwing(boom)), 7)),
    );
    expect([outcome.value, errors.map((error) => [error.errors, error.outcome.value])]).toEqual([7, [[[boom], 7]]]);
  });

  it('must be a function', () => {
    expect(() => new Engine({ onEffectError: true as any })).toThrow('"onEffectError" must be a function');
  });
});

describe('a call whose parent was rolled back', () => {
  it.each([
    ['its step failed', (step: any) => oneStep('Late', (...args) => (step(...args), failure('no')))],
    ['a later use case failed', (step: any) => flow([oneStep('Late', (...args) => void step(...args)), Refuse])],
  ])('is refused: %s', async (_, build) => {
    let parent!: StepCall;
    await execute(build((_value: unknown, _context: unknown, call: StepCall) => (parent = call)));
    await expect(execute(logged(log, 'mail'), {}, {}, { parent })).rejects.toThrow(
      /Late.run: it started a call after it had failed/,
    );
    expect(log).toEqual([]);
  });
});

describe('a driver that ends its transaction early', () => {
  it('aborts the signal with its error', async () => {
    const transaction = (work: any) => Promise.race([work(), tick().then(throwing(boom))]);
    const Wait = oneStep('Wait', (_value, _context, call) =>
      untilAborted(call).then(() => call.signal!.throwIfAborted()),
    );
    const Whole = flow([logged(log, 'a'), Wait], { transaction: true });
    await expect(new Engine({ transaction }).execute(Whole)).rejects.toBe(boom);
    expect(log).toEqual(['a', 'undo a']);
  });
});

describe('testCall', () => {
  it('keeps what a step holds back, and takes overrides', () => {
    const call = testCall({ input: { id: 1 }, key: 'key-1' });
    const [effect, cleanUp] = [jest.fn(), jest.fn()];
    call.afterCommit(effect);
    call.afterCommit(Refuse, { to: 1 });
    call.defer(cleanUp);
    expect(call).toMatchObject({
      key: 'key-1',
      data: { id: 1 },
      effects: [effect, { useCase: Refuse, input: { to: 1 } }],
      deferred: [cleanUp],
    });
    expect(effect).not.toHaveBeenCalled();
    expect(testCall().key).not.toBe(testCall().key);
    expect(() => testCall({ context: {} } as any)).toThrow('a call has no "context"');
  });
});
