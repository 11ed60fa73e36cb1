import { randomUUID } from 'node:crypto';
import { Transform } from 'class-transformer';
import {
  Attribute,
  Attributes,
  Engine,
  execute,
  failure,
  flow,
  grant,
  onlyIf,
  PreCondition,
  Step,
  UndoError,
  UseCase,
  type Middleware,
  type StepCall,
} from 'casework';
import { pauseFor, testDurable } from 'casework/dbos';
import { testEngine } from 'casework/testing';
import { inject } from 'tsyringe';
import { forever, gate, logging, unit } from './support';

const Fail = unit('Fail', () => failure('no'));
let log: any[];
beforeEach(() => (log = []));

/** Runs a flow to its end, with a restart at each pause. */
async function restarting(Flow: any, input?: any, context?: any, options = {}, others: any[] = []) {
  const durable = testDurable([Flow, ...others], options);
  const run = await durable.start(Flow, input, context);
  await durable.advance(0);
  await durable.restart();
  return run.outcome();
}

describe('an undo', () => {
  class Money extends Attributes {
    @Attribute(Number) readonly cents!: number;
  }

  test('sees its value, attributes, context, grants and fields, with dependencies built again', async () => {
    @UseCase()
    class Charge {
      @Attribute(Money) readonly price!: Money;
      private readonly attempts: string[] = [];
      private receipt?: { at: Date };

      constructor(@inject('log') private readonly seen: unknown[]) {}

      @PreCondition() cardRequired() {
        return grant({ card: 'visa' });
      }
      @Step({ undo: 'refund' }) charge() {
        this.attempts.push('first');
        this.seen.push('charged');
        return new Map([['id', 7n]]);
      }
      @Step() note(_: unknown, context: { user: string; noted?: boolean }) {
        this.receipt = { at: new Date(5) };
        context.noted = true;
      }
      private refund(value: unknown, context: object, { input }: StepCall) {
        const { price, attempts, receipt } = this;
        this.seen.push({ value, context: { ...context }, input, price, attempts, receipt });
      }
    }
    const [input, engine] = [{ price: { cents: '5' } }, testEngine([['log', log]])];
    await engine.execute(flow([Charge, Fail]), input as never, { user: 'ada' });
    await restarting(flow([Charge, pauseFor(1), Fail]), input, { user: 'ada' }, { engine });

    expect(log).toHaveLength(4);
    expect(log[3]).toEqual(log[1]);
    expect(log[3]).toMatchObject({ price: expect.any(Money), context: { user: 'ada', card: 'visa', noted: true } });
  });

  test('of a command sees that command’s fields', async () => {
    class Hold {
      private id = '';
      execute() {
        this.id = 'hold 1';
      }
      undo() {
        log.push(this.id);
      }
    }
    @UseCase()
    class Reserve {
      @Step(Hold) hold!: Hold;
    }
    await restarting(flow([Reserve, pauseFor(1), Fail]));
    expect(log).toEqual(['hold 1']);
  });

  test('of a call that a step started survives, on whichever form of the engine that was made', async () => {
    const engine = new Engine();
    const [A, B, C] = ['A', 'B', 'C'].map((name) => logging(log, name));
    const Both = unit('Both', async (_, __, parent) => {
      await execute(A, {}, {}, { parent }).unwrap();
      await engine.execute(B, {}, {}, { parent }).unwrap();
      engine.executeSync(C, {}, {}, { parent }).unwrap();
    });
    await restarting(flow([Both, pauseFor(1), Fail]), {}, {}, { engine }, [A, B, C]);
    expect(log).toEqual(['A', 'B', 'C', 'undo C', 'undo B', 'undo A']);
  });

  test('may defer a function', async () => {
    const undo = (_: unknown, __: unknown, call: StepCall) => (call.defer(() => log.push('unlock')), log.push('undo'));
    await restarting(flow([unit('Charge', [{ run() {}, undo }]), pauseFor(1), Fail]));
    expect(log).toEqual(['undo', 'unlock']);
  });

  test('is tried again with the same key, visibly, and a restart counts on', async () => {
    const undo = (_: unknown, __: unknown, { key }: StepCall) => {
      if (log.push(key) < 4) throw new Error('The bank is down.');
    };
    const Order = flow([unit('Charge', [{ run() {}, undo }]), Fail]);
    const durable = testDurable([Order]);
    const run = await durable.start(Order);
    await durable.advance(100);
    expect(await run.status()).toMatchObject({
      state: 'stuck',
      reason: 'The undo of Charge.step1 threw, and will be tried again: The bank is down.',
    });
    await durable.restart();
    expect((await run.outcome()).type).toBe('no');
    expect(log).toEqual(Array(4).fill(log[0]));
  });

  test('that never works ends the run with an UndoError, after the others', async () => {
    const undo = () => Promise.reject(Object.assign(new Error('Down.'), { code: 'EDOWN', attempt: log.push('tried') }));
    const Order = flow([logging(log, 'Reserve'), unit('Charge', [{ run() {}, undo }]), Fail]);
    const error = await restarting(Order, {}, {}, { retry: 3 }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(UndoError);
    expect(error).toMatchObject({ errors: [{ message: 'Down.', code: 'EDOWN' }], cause: { type: 'no' } });
    expect(log).toEqual(['Reserve', 'tried', 'tried', 'tried', 'undo Reserve']);
  });
});

describe('the unit at work at a crash', () => {
  function interrupted(isAllowed: () => boolean) {
    const { opened, open } = gate();
    let hangs = true;
    @UseCase()
    class Charge {
      @PreCondition() allowed() {
        return isAllowed();
      }
      @Step({ undo: 'refund' }) charge(_: unknown, __: unknown, { key }: StepCall) {
        log.push(key);
        return { key };
      }
      @Step() async note() {
        if (hangs) await ((hangs = false), open(), forever());
      }
      private refund({ key }: { key: string }) {
        log.push(`refund ${key}`);
      }
    }
    return { Charge, opened };
  }

  test('runs again whole, with the same keys, and no finished one does', async () => {
    const { Charge, opened } = interrupted(() => true);
    const Order = flow([logging(log, 'Reserve'), Charge]);
    const durable = testDurable([Order]);
    const run = await durable.start(Order);
    await opened;
    await durable.restart();
    expect((await run.outcome()).value).toEqual({ key: log[1] });
    expect(log).toEqual(['Reserve', log[1], log[1]]);
  });

  test.each(['in a flow', 'alone'])('has its completed steps undone if its repeat is refused, %s', async (how) => {
    const { Charge, opened } = interrupted(() => log.length === 0);
    const Order = how === 'alone' ? Charge : flow([Charge]);
    const durable = testDurable([Order]);
    const run = await durable.start(Order as any);
    await opened;
    await durable.restart();
    expect((await run.outcome()).type).toBe('allowed');
    expect(log).toEqual([log[0], `refund ${log[0]}`]);
  });
});

describe('what is decided once', () => {
  const Show = unit('Show', (_, __, { data }) => (log.push(data.token), { token: data.token }));
  class Form {
    @Attribute(String) @Transform(({ value }) => value + randomUUID()) readonly token!: string;
  }

  test.each(['the run', 'a flow inside it'])('the input of %s', async (whose) => {
    const Inner = flow([Show, pauseFor(1), Show], { input: Form });
    await restarting(whose === 'the run' ? Inner : flow([Inner]), { token: 'a' });
    expect(log).toEqual([expect.stringMatching(/^a.{36}$/), log[0]]);
  });

  test('input that is not valid, which is an outcome', async () => {
    class Strict {
      @Attribute(Number) readonly count!: number;
    }
    const refused: any = await restarting(flow([Show], { input: Strict }), { count: 'x' });
    expect(refused.value.errors).toMatchObject([{ path: 'count', code: 'type' }]);
    expect(refused.value.subject).toEqual({ count: 'x' });
  });

  test('the predicate of onlyIf', async () => {
    await restarting(flow([onlyIf(() => log.length === 0, logging(log, 'Wrap', { token: 1 })), pauseFor(1), Show]));
    expect(log).toEqual(['Wrap', 1]);
  });

  test('whether a flow is retried, which may depend on the class of the error', async () => {
    class Busy extends Error {}
    const Flaky = unit('Flaky', () => void (log.push('Flaky') === 1 && raise(new Busy())));
    const retry = { attempts: 2, delay: 0, on: (error: unknown) => error instanceof Busy };
    expect((await restarting(flow([Flaky, pauseFor(1)], { retry }))).type).toBe('ok');
    expect(log).toEqual(['Flaky', 'Flaky']);
  });

  test('what a step writes to the context', async () => {
    const Write = unit('Write', (_, context) => void (delete context.guest, (context.user = { id: 7 })));
    const outcome = await restarting(
      flow([Write, pauseFor(1), unit('Read', (_, context) => ({ ...context }))]),
      {},
      { guest: true },
    );
    expect(outcome.value).toEqual({ user: { id: 7 } });
  });
});

describe('middleware', () => {
  test('sees a finished unit once, and an undo after the restart', async () => {
    const note: Middleware = ({ kind, name, member }, next) => (log.push(`${kind} ${member ?? name}`), next());
    const Order = flow([logging([], 'Charge'), pauseFor(1), Fail], { name: 'Order' });
    await restarting(Order, {}, {}, { engine: new Engine({ middleware: [note] }) });
    expect(log.filter((line) => /Order|Charge|undo/.test(line))).toEqual([
      'useCase Order',
      'step Charge',
      'useCase Charge',
      'useCase Order',
      'undo step1',
    ]);
  });

  test('that refuses a resumed run leaves nothing undone', async () => {
    const refuse: Middleware = ({ name, member }, next) =>
      name === 'Order' && !member && log.length > 0 ? failure('closed') : next();
    const B = unit('B', [{ run: () => void log.push('B'), undo: () => log.push('undo B') }, () => undefined]);
    const Order = flow([logging(log, 'A'), B, pauseFor(1)], { name: 'Order' });
    expect((await restarting(Order, {}, {}, { engine: new Engine({ middleware: [refuse] }) })).type).toBe('closed');
    expect(log).toEqual(['A', 'B', 'undo B', 'undo A']);
  });

  test('that throws after a lone use case has succeeded undoes nothing', async () => {
    const broken: Middleware = async ({ kind }, next) => (
      await next(),
      kind === 'useCase' && raise(new Error('Late.'))
    );
    const ending = restarting(logging(log, 'A'), {}, {}, { engine: new Engine({ middleware: [broken] }) });
    await expect(ending).rejects.toMatchObject({ name: 'AfterCommitError', errors: [{ message: 'Late.' }] });
    expect(log).toEqual(['A']);
  });
});

describe('effects', () => {
  const holding = (Effect: any) => unit('Write', (_, __, call) => call.afterCommit(Effect, { to: 'ada' }));

  test('come when the whole run has succeeded, with the context, and are tried again', async () => {
    const Mail = unit('Mail', ({ to }, { user }) => void (log.push(`${to} ${user}`) === 2 && raise(new Error())));
    await restarting(flow([holding(Mail), pauseFor(1), logging(log, 'Last')]), {}, { user: 7 }, {}, [Mail]);
    expect(log).toEqual(['Last', 'ada 7', 'ada 7']);
  });

  test('that fail are an AfterCommitError, or go to onEffectError', async () => {
    const Order = flow([holding(Fail), pauseFor(1)]);
    await expect(restarting(Order, {}, {}, {}, [Fail])).rejects.toMatchObject({
      name: 'AfterCommitError',
      outcome: { type: 'ok' },
      errors: [{ outcome: { type: 'no' } }],
    });
    const engine = new Engine({ onEffectError: (error) => log.push(error.name) });
    expect((await restarting(Order, {}, {}, { engine }, [Fail])).type).toBe('ok');
    expect(log).toEqual(['AfterCommitError']);
  });

  test('come after what a deferred function threw, which a restart does not lose', async () => {
    const Lock = unit('Lock', (_, __, call) => call.defer(() => raise(new Error('Still locked.'))));
    await expect(restarting(flow([Lock, pauseFor(1)]))).rejects.toMatchObject({
      name: 'AfterCommitError',
      errors: [{ message: 'Still locked.' }],
    });
  });
});

function raise(error: Error): never {
  throw error;
}
