import { setImmediate as tick } from 'node:timers/promises';
import {
  Attribute,
  execute,
  executeSync,
  failure,
  finish,
  PreCondition,
  Step,
  success,
  UseCase,
  Validate,
} from 'casework';

/** A use case with one method step for each function. */
function stepsOf(...steps) {
  @UseCase()
  class Steps {}
  steps.forEach((step, index) => {
    Steps.prototype[`step${index + 1}`] = step;
    Step()(Steps.prototype, `step${index + 1}`);
  });
  return Steps;
}

describe.each([
  ['executeSync', (steps, input?) => executeSync(stepsOf(...steps), input)],
  [
    'execute, with async steps',
    (steps, input?) => execute(stepsOf(...steps.map((step) => async (value) => (await tick(), step(value)))), input),
  ],
])('steps under %s', (_, run) => {
  it('are each fed the last value that a step returned', async () => {
    const steps = [(n) => n + 1, (n) => success('doubled', n * 2), () => undefined, (n) => `${n}!`];
    expect({ ...(await run(steps, 1)) }).toEqual({ status: 'success', type: 'ok', value: '4!' });
  });

  it.each([null, 0, ''])('pass on %p as a value', async (value) => {
    expect((await run([() => value, (fed) => [fed]], 'input')).value).toEqual([value]);
  });

  it('end with the last step that returned something', async () => {
    const outcome = await run([() => 1, () => success('saved', 2), () => undefined]);
    expect(outcome).toMatchObject({ type: 'saved', value: 2, member: 'step2' });
  });

  it('end with undefined, never the input, when none did', async () => {
    expect({ ...(await run([() => undefined], { id: 1 })) }).toEqual({
      status: 'success',
      type: 'ok',
      value: undefined,
    });
  });

  it.each([
    ['finish', finish('cached', 1), 'success', 'cached'],
    ['failure', failure('taken', 1), 'failure', 'taken'],
  ])('stop at a %s', async (_, ending, status, type) => {
    const later = jest.fn();
    expect(await run([() => 0, () => ending, later])).toMatchObject({ status, type, value: 1, member: 'step2' });
    expect(later).not.toHaveBeenCalled();
  });

  it("take another call's outcome as their own ending", async () => {
    const [Fails, Succeeds, Finishes, Silent] = [
      failure('taken', 1),
      success('made', 2),
      finish('cached', 3),
      undefined,
    ].map((ending) => stepsOf(() => ending));
    const after = (inner) => run([() => executeSync(inner), (fed) => [fed]], 'input');
    expect(await after(Fails)).toMatchObject({ status: 'failure', type: 'taken', value: 1, useCase: Fails });
    expect((await after(Succeeds)).value).toEqual([2]);
    expect((await after(Finishes)).value).toEqual([3]);
    expect((await after(Silent)).value).toEqual(['input']);
    expect({ ...(await run([() => executeSync(Succeeds)])) }).toEqual({ status: 'success', type: 'made', value: 2 });
  });
});

it('takes a pending outcome, and any other thenable, as it takes a promise', async () => {
  const Inner = stepsOf(() => failure('taken'));
  expect((await execute(stepsOf(() => execute(Inner)))).type).toBe('taken');
  const then = jest.fn((resolve) => resolve('rows'));
  expect((await execute(stepsOf(() => ({ then })))).value).toBe('rows');
  expect(then).toHaveBeenCalledTimes(1);
});

it('feeds the first step the input: converted, frozen, and with the declared keys only', () => {
  @UseCase()
  class Page {
    @Attribute() page!: number;
    @Attribute({ optional: true }) query?: string;
    private state = 1;
    @Step() read(input) {
      return { input, page: this.page };
    }
  }
  const given = { page: '2', role: 'admin' };
  const { input, page }: any = executeSync(Page, given).value;
  expect([Reflect.ownKeys(input), input.page, page, Object.isFrozen(input)]).toEqual([['page'], 2, 2, true]);
  expect([given, Object.isFrozen(given)]).toEqual([{ page: '2', role: 'admin' }, false]);
});

it('calls every member in the order written, as (value, context, call)', async () => {
  const calls = [];
  const spy = (name, result?) => (value, context, call) => (calls.push({ name, value, context, call }), result);
  class Condition {
    satisfied = spy('satisfied', true);
  }
  class Command {
    execute = spy('execute', 'done');
    undo = spy('undo');
  }
  @UseCase()
  class Everything {
    @Attribute() id!: number;
    @Validate(spy('validator')) @Step({ builder: spy('builder', 'built') }) command!: Command;
    @Step() method(...args) {
      return spy('method', failure('late'))(...args);
    }
    @PreCondition() first(...args) {
      return spy('first', true)(...args);
    }
    @PreCondition() second!: Condition;
  }
  const context = { user: 'ada' };
  const { signal } = new AbortController();
  await execute(Everything, { id: '1' }, context, { signal });

  const input = { id: 1 };
  expect(calls.map(({ name, value }) => [name, value])).toEqual([
    ['first', input],
    ['satisfied', input],
    ['builder', input],
    ['validator', 'built'],
    ['execute', 'built'],
    ['method', 'done'],
    ['undo', 'done'],
  ]);
  for (const each of calls) {
    expect(each.context).toBe(context);
    expect(each.call.input).toEqual(input);
    expect(each.call.signal).toBe(each.name === 'undo' ? undefined : signal);
  }
  expect([Reflect.ownKeys(context), Object.isFrozen(context)]).toEqual([['user'], false]);
});

it('gives each call that has no context an empty one of its own', () => {
  const Count = stepsOf((_input, context) => Object.assign(context, { count: (context.count ?? 0) + 1 }));
  expect([executeSync(Count).value, executeSync(Count).value]).toEqual([{ count: 1 }, { count: 1 }]);
});

describe('a builder', () => {
  class Shout {
    private mark = '!';
    async build(text) {
      return text + this.mark;
    }
  }
  class Quote {
    private mark = '"';
    build(text) {
      return this.mark + text + this.mark;
    }
    execute(text) {
      return text;
    }
  }

  it("is a function, a class with build, or the command's own unless another is named", async () => {
    @UseCase()
    class Say {
      @Step({ builder: (text) => text.toUpperCase() }) byFunction(text) {
        return text;
      }
      @Step({ builder: Shout }) byClass(text) {
        return text;
      }
      @Step() byItself!: Quote;
      @Step(Quote, { builder: Shout }) byAnother!: Quote;
    }
    const { transitions } = await execute(Say, 'hi');
    expect(transitions.map(({ value }) => value)).toEqual(['HI', 'HI!', '"HI!"', '"HI!"!']);
  });

  it('does not reach the next step when its own returns nothing', async () => {
    @UseCase()
    class Say {
      @Step({ builder: Shout }) log() {}
      @Step() say(text) {
        return text;
      }
    }
    expect((await execute(Say, 'hi')).value).toBe('hi');
  });
});

it('lets an abort through even when safe, and runs no further step', async () => {
  const controller = new AbortController();
  const later = jest.fn();
  @UseCase({ safe: true })
  class Slow extends stepsOf(() => controller.abort('gave up'), later) {}
  await expect(execute(Slow, {}, {}, { signal: controller.signal })).rejects.toBe('gave up');
  expect(later).not.toHaveBeenCalled();
});
