import { AsyncLocalStorage } from 'node:async_hooks';
import {
  DefinitionError,
  Engine,
  failure,
  flow,
  PreCondition,
  Step,
  success,
  UseCase,
  type Middleware,
} from 'casework';
import { logged, loggingDriver, oneStep, throwing, tick } from './support/parts';

let log: any[];
beforeEach(() => (log = []));

const boom = new Error('boom');
const Refuse = oneStep('Refuse', () => failure('no'));
const engineWith = (...middleware: Middleware[]) => new Engine({ middleware, transaction: loggingDriver(log) });
const around =
  (kind: string, name: string, middleware: Middleware): Middleware =>
  (event, next) =>
    event.kind === kind && event.name === name ? middleware(event, next) : next();

@UseCase({ name: 'order.place' })
class Order {
  @PreCondition() allowed() {
    return true;
  }
  @Step({ undo: 'release' }) reserve() {}
  @Step() charge() {
    return failure('declined');
  }
  protected release() {}
}

describe('middleware', () => {
  it.each(['execute', 'executeSync'] as const)(
    'wraps each use case, pre-condition, step and undo, under %s',
    async (how) => {
      const context = {};
      const Checkout = flow([Order], { name: 'Checkout' });
      await engineWith((event, next) => (log.push(event), next()))[how](Checkout, {}, context);
      expect(log.map(({ kind, useCase, name, member }) => [kind, useCase, name, member])).toEqual([
        ['useCase', Checkout, 'Checkout', undefined],
        ['step', Checkout, 'Checkout', 'order.place'],
        ['useCase', Order, 'order.place', undefined],
        ['preCondition', Order, 'order.place', 'allowed'],
        ['step', Order, 'order.place', 'reserve'],
        ['step', Order, 'order.place', 'charge'],
        ['undo', Order, 'order.place', 'reserve'],
      ]);
      expect(log.every((event) => event.context === context)).toBe(true);
    },
  );

  it('nests with the first outermost, sees each outcome, and keeps it by returning nothing', async () => {
    const watch = (name: string) =>
      around('step', 'Refuse', async (_event, next) => void log.push(name, (await next()).type));
    const enter = (name: string) => around('step', 'Refuse', (_event, next) => (log.push(`enter ${name}`), next()));
    expect((await engineWith(enter('a'), watch('a'), enter('b'), watch('b')).execute(Refuse)).type).toBe('no');
    expect(log).toEqual(['enter a', 'enter b', 'b', 'no', 'a', 'no']);
  });

  it('wraps the transaction and the effects in the use case', async () => {
    const Work = oneStep('Work', (_input, _context, call) => call.afterCommit(() => log.push('effect')), {
      transaction: true,
    });
    await engineWith(
      around('useCase', 'Work', async (_event, next) => (log.push('in'), await next(), void log.push('out'))),
    ).execute(Work);
    expect(log).toEqual(['in', 'begin', 'commit', 'effect', 'out']);
  });

  it('carries an AsyncLocalStorage into what it wraps, and no further', async () => {
    const storage = new AsyncLocalStorage<string>();
    const look = (name: string) => oneStep(name, async () => (await tick(), void log.push(storage.getStore())));
    await engineWith(around('useCase', 'A', (_event, next) => storage.run('a', next))).execute(
      flow([look('A'), look('B')]),
    );
    expect(log).toEqual(['a', undefined]);
  });

  it('answers in the place of a step, which then has nothing to undo', async () => {
    const engine = engineWith(around('step', 'a', () => success({ cached: true })));
    await engine.execute(flow([logged(log, 'a'), oneStep('Read', ({ cached }) => void log.push(cached)), Refuse]));
    expect(log).toEqual([true]);
  });

  it('answers in the place of an inner use case, and later members get that value', async () => {
    const engine = engineWith(around('useCase', 'a', () => success({ cached: true })));
    expect((await engine.execute(flow([logged(log, 'a'), oneStep('Read', ({ cached }) => [cached])]))).value).toEqual([
      true,
    ]);
  });

  it('has a step undone when it throws, or refuses, after that step', async () => {
    const after = (ending: () => unknown) =>
      engineWith(around('step', 'a', async (_event, next) => (await next(), ending())));
    await expect(after(throwing(boom)).execute(logged(log, 'a'))).rejects.toBe(boom);
    expect((await after(() => failure('late')).execute(logged(log, 'a'))).type).toBe('late');
    expect(log).toEqual(['a', 'undo a', 'a', 'undo a']);
  });

  it('cannot have a failed member committed by calling it a success', async () => {
    const engine = engineWith(around('useCase', 'Refuse', async (_event, next) => (await next(), success('fine'))));
    await expect(engine.execute(flow([Refuse], { transaction: true }))).rejects.toThrow(/cannot commit/);
  });

  describe('that retries', () => {
    const retry: Middleware = (_event, next) => Promise.resolve(next()).catch(next);
    const flaky = () => {
      let attempts = 0;
      return oneStep('Flaky', (_input, _context, call) => {
        const attempt = ++attempts;
        call.afterCommit(() => log.push(`effect ${attempt}`));
        if (attempt === 1) throw boom;
      });
    };

    it('a step keeps only the effects of the last attempt', async () => {
      await engineWith(around('step', 'Flaky', retry)).execute(flaky());
      expect(log).toEqual(['effect 2']);
    });

    it('a use case gets a new transaction, after the first was rolled back and undone', async () => {
      await engineWith(around('useCase', 'Work', retry)).execute(
        flow([logged(log, 'a'), flaky()], { name: 'Work', transaction: true }),
      );
      expect(log).toEqual(['begin', 'a', 'rollback', 'undo a', 'begin', 'a', 'commit', 'effect 2']);
    });

    it('an inner use case feeds it the same data again', async () => {
      const Increment = oneStep('Increment', ({ n }) => ({ n: n + 1 }));
      const Work = flow([flow([Increment, flaky()], { name: 'Inner' })]);
      expect((await engineWith(around('useCase', 'Inner', retry)).execute(Work, { n: 0 })).value).toEqual({ n: 1 });
    });
  });

  it('is waited for when it does not await next', async () => {
    const engine = engineWith((_event, next) => void next());
    expect((await engine.execute(oneStep('Slow', () => tick().then(() => 1)))).value).toBe(1);
  });

  it('cannot swallow a throw by catching it and returning nothing', async () => {
    const engine = engineWith((_event, next) => Promise.resolve(next()).catch(() => undefined));
    await expect(engine.execute(oneStep('Throw', throwing(boom)))).rejects.toBe(boom);
  });

  it('runs nothing when it calls next after the call has ended', async () => {
    let late!: () => unknown;
    await engineWith(around('step', 'a', (_event, next) => ((late = next), failure('timedOut')))).execute(
      logged(log, 'a'),
    );
    await expect((async () => late())()).rejects.toBeInstanceOf(DefinitionError);
    expect(log).toEqual([]);
  });

  it('is refused when it forgets next, or is async under executeSync', async () => {
    await expect(engineWith(() => undefined).execute(Refuse)).rejects.toThrow(/neither called next/);
    expect(() => engineWith(async (_event, next) => next()).executeSync(Refuse)).toThrow(/middleware.*promise/);
  });

  it('cannot skip an undo in silence', async () => {
    const engine = engineWith(around('undo', 'a', () => failure('rateLimited')));
    await expect(engine.execute(flow([logged(log, 'a'), Refuse]))).rejects.toMatchObject({ name: 'UndoError' });
  });
});
