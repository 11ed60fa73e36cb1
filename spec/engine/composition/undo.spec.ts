import { inspect } from 'node:util';
import {
  Attribute,
  execute,
  executeSync,
  failure,
  finish,
  flow,
  PreCondition,
  Runner,
  Step,
  UndoError,
  UseCase,
  Validate,
} from 'casework';
import { logged, oneStep, rejectionOf, throwing, tick } from './support/parts';

let log: any[];
beforeEach(() => (log = []));

const boom = new Error('boom');
const Refuse = oneStep('Refuse', () => failure('no'));
const Throw = oneStep('Throw', throwing(boom));
const stuck = (error: unknown) => oneStep('Stuck', () => 1, { undo: throwing(error) });

describe('undo', () => {
  @UseCase()
  class Forbidden {
    @PreCondition() allowed() {
      return false;
    }
    @Step() run() {}
  }
  @UseCase()
  class Invalid {
    @Attribute() readonly missing!: string;
    @Step() run() {}
  }

  it.each([
    ['a failure', Refuse],
    ['a throw', Throw],
    ['a throw of undefined', oneStep('Odd', throwing(undefined))],
    ['a safe throw', flow([Throw], { safe: true })],
    ["a later member's pre-condition", Forbidden],
    ["a later member's validation", Invalid],
  ])('takes back the completed steps, last first, after %s', async (_, last) => {
    const [a, b, c] = ['a', 'b', 'c'].map((name) => logged(log, name));
    await Promise.allSettled([execute(flow([flow([a, flow([b])]), flow([c, last])]))]);
    expect(log).toEqual(['a', 'b', 'c', 'undo c', 'undo b', 'undo a']);
  });

  it('leaves alone a success, and the step that failed', () => {
    executeSync(flow([logged(log, 'a')]));
    executeSync(flow([logged(log, 'b', () => failure('no'))]));
    expect(log).toEqual(['a', 'b']);
  });

  it("calls a command's undo and a named method on their own instances, with the step's result", () => {
    class Reserve {
      #mine = 'command';
      execute() {
        return 'reservation';
      }
      undo(value: unknown, context: unknown) {
        log.push([this.#mine, value, context]);
      }
    }
    @UseCase()
    class Order {
      #mine = 'use case';
      @Step() reserve!: Reserve;
      @Step({ undo: 'note' }) charge() {
        return 'payment';
      }
      @Step({ undo: 'note' }) quiet() {}
      @Step({ undo: 'note', builder: (fed) => `built ${fed}` }) built() {}
      @Validate(() => [{ path: '', code: 'no', message: 'no' }])
      @Step({ undo: 'note' })
      neverRuns() {}

      protected note(value: unknown, context: unknown) {
        log.push([this.#mine, value, context]);
      }
    }
    const context = { user: 1 };
    executeSync(Order, {}, context);
    expect(log).toEqual([
      ['use case', 'built payment', context],
      ['use case', 'payment', context],
      ['use case', 'payment', context],
      ['command', 'reservation', context],
    ]);
  });

  it('takes back a step that finished early', () => {
    executeSync(flow([logged(log, 'a', () => finish('early')), Refuse]));
    expect(log).toEqual(['a', 'undo a']);
  });

  it('takes back a use-case step by its named method, and then the steps inside it', () => {
    const Inner = logged(log, 'inner', () => 'value');
    @UseCase()
    class Outer {
      @Step(Inner, { undo: 'revert' }) inner!: Runner<any>;
      @Step(Refuse) refuse!: Runner<any>;
      protected revert(value: unknown) {
        log.push(`revert ${value}`);
      }
    }
    executeSync(Outer);
    expect(log).toEqual(['inner', 'revert value', 'undo inner']);
  });

  it('waits for each undo before the next, and before the call ends', async () => {
    const slow = (name: string) =>
      oneStep(name, () => 1, { undo: async () => (log.push(name), await tick(), log.push(`${name} done`)) });
    await execute(flow([slow('a'), slow('b'), Refuse]));
    expect(log).toEqual(['b', 'b done', 'a', 'a done']);
  });

  it('adds no transition', () => {
    expect(executeSync(flow([logged(log, 'a'), Refuse])).transitions).toHaveLength(2);
  });

  it('refuses, before anything runs, a name that is no method', () => {
    @UseCase()
    class Typo {
      @Step({ undo: 'refnud' }) charge() {
        log.push('charge');
      }
    }
    expect(() => executeSync(Typo)).toThrow(/Typo\.charge.*refnud/);
    expect(log).toEqual([]);
  });

  it('runs under executeSync when a later member turns out to be async', () => {
    expect(() => executeSync(flow([logged(log, 'a'), oneStep('Late', async () => 1)]))).toThrow(/Late\.run/);
    expect(log).toEqual(['a', 'undo a']);
  });
});

describe('an undo that throws', () => {
  const [first, second] = [new Error('first'), new Error('second')];

  it('stops no other, and gives one UndoError with the first ending as its cause', async () => {
    const error = await rejectionOf(execute(flow([logged(log, 'a'), stuck(second), flow([stuck(first), Refuse])])));
    expect(error).toBeInstanceOf(UndoError);
    expect(error.errors).toEqual([first, second]);
    expect(error.cause).toMatchObject({ status: 'failure', type: 'no', useCase: Refuse });
    expect(error.message).toContain('2 of its steps');
    expect(log).toEqual(['a', 'undo a']);
  });

  it('has what was thrown as its cause', async () => {
    expect((await rejectionOf(execute(flow([stuck(first), Throw])))).cause).toBe(boom);
  });

  it('is thrown through any number of safe use cases', async () => {
    const Safe = flow([flow([stuck(first), Throw], { safe: true })], { safe: true });
    const error = await rejectionOf(execute(Safe));
    expect(error).toBeInstanceOf(UndoError);
    expect(error.cause.value.exception).toBe(boom);
  });

  it('shows no secret when it is logged', async () => {
    @UseCase()
    class LogIn {
      @Attribute({ secret: true }) readonly password!: string;
      @Step() run() {
        return failure('wrong', { password: this.password });
      }
    }
    const error = await rejectionOf(execute(flow([stuck(first), LogIn]), { password: 'hunter' + 22 }));
    expect(inspect(error, { depth: 9 })).not.toContain('hunter22');
  });

  it.each([
    ['a failed outcome', () => execute(Refuse)],
    ['a failure', () => failure('refundRefused')],
  ])('includes one that returns %s', async (_, undo) => {
    const error = await rejectionOf(execute(flow([oneStep('Charge', () => 1, { undo }), Refuse])));
    expect(error).toBeInstanceOf(UndoError);
  });
});
