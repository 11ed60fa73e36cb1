import { expectTypeOf } from 'expect-type';
import { container } from 'tsyringe';
import { Attribute, Engine, execute, executeSync, failure, Kind, PreCondition, Runner, Step, UseCase } from 'casework';
import type { CallArguments, Class, ContextOf, EndingsOf, Outcome } from 'casework';

export interface Caller {
  user?: string;
  tenant: string;
}

export class Line {
  @Attribute(Kind.Integer) readonly quantity!: number;
}

@UseCase()
export class PlaceOrder {
  @Attribute([Line]) readonly lines!: Line[];
  @Attribute({ optional: true }) readonly due?: Date;
  @PreCondition() userRequired(_input: unknown, { user }: Caller) {
    return user !== undefined;
  }
  @Step() place() {
    return this.lines.length || failure('empty');
  }
}

@UseCase()
export class Greet {
  @Attribute() readonly name!: string;
  @Step() greet(_input: unknown, { polite }: { polite?: boolean }) {
    return polite ? `Dear ${this.name}` : this.name;
  }
}

@UseCase()
export class Ping {
  @Step() ping() {
    return 'pong';
  }
}

const caller: Caller = { tenant: 'acme' };
const order = { lines: [{ quantity: 1 }] };
const engine = new Engine({ container, transitions: false, limits: { depth: 8 } });

// Typed input is checked.

execute(PlaceOrder, order, caller);
execute(PlaceOrder, { lines: [{ quantity: '1' }, new Line()], due: '2024-03-10' }, caller);
execute(PlaceOrder, { lines: [{ quantity: 1 }], due: null } as const, caller);
// @ts-expect-error lines is missing
execute(PlaceOrder, {}, caller);
// @ts-expect-error misspelt
execute(PlaceOrder, { lines: [], deu: '2024-03-10' }, caller);
// @ts-expect-error a wrong type, at depth
executeSync(PlaceOrder, { lines: [{ quantity: true }] }, caller);
// @ts-expect-error no object
engine.execute(Greet, 'Ada');
// @ts-expect-error no input
engine.executeSync(Greet);
// @ts-expect-error no input
execute(Greet, undefined);
declare const perhaps: { name: string } | undefined;
// @ts-expect-error perhaps no input
execute(Greet, perhaps);

// Input whose keys are unknown is left to the engine, and the outcome keeps its type.

declare const [unknown, any, query]: [unknown, any, Record<string, string | string[] | undefined>];
expectTypeOf(executeSync(Greet, unknown).unwrap()).toBeString();
expectTypeOf(executeSync(Greet, any).unwrap()).toBeString();
expectTypeOf(executeSync(Greet, query).unwrap()).toBeString();
execute(Greet, new URLSearchParams('name=Ada'));
execute(Greet, new FormData());
execute(Greet, new Map([['name', 'Ada']]));
execute(PlaceOrder, { ...any, due: new Date() }, caller);
execute(Greet, { ...query, name: 'Ada' });
execute(Ping);
execute(Ping, 42, { any: 'context' });

// The context may be left out only when nothing in it is required, and may hold more.

execute(Greet, { name: 'Ada' });
execute(Greet, { name: 'Ada' }, undefined, { signal: AbortSignal.timeout(1) });
execute(PlaceOrder, order, { tenant: 'acme', requestId: 7 });
execute(Ping, {}, caller);
// @ts-expect-error no context
execute(PlaceOrder, order);
// @ts-expect-error no tenant
execute(PlaceOrder, order, { user: 'ada' });
// @ts-expect-error a wrong type
execute(Greet, { name: 'Ada' }, { polite: 'yes' });
// @ts-expect-error no such option
execute(Ping, {}, {}, { timeout: 1 });
// @ts-expect-error an instance
execute(new Ping());

execute(Ping, {}, {}, { container: container.createChildContainer() });
execute(Ping, {}, {}, { container: { resolve: (type) => new type() } });

// Runner

export const runner = engine.runner(PlaceOrder);
expectTypeOf(runner).toEqualTypeOf<Runner<PlaceOrder>>();
expectTypeOf(runner.execute(order, caller).unwrap()).toEqualTypeOf<Promise<number>>();
// @ts-expect-error no context
runner.execute(order);
// @ts-expect-error misspelt
runner.execute({ line: [] }, caller);
// @ts-expect-error the runner of another use case
export const mixedUp: Runner<Greet> = runner;

// check has the endings that come before the first step.

export const checked = engine.check(PlaceOrder, order, caller);
expectTypeOf<Awaited<typeof checked>['type']>().toEqualTypeOf<
  'ok' | 'userRequired' | 'validationFailed' | 'exception'
>();
expectTypeOf(checked.unwrap()).toEqualTypeOf<Promise<undefined>>();

engine.verify([PlaceOrder, Greet, Ping]);

// An application's own wrapper keeps the types.

export async function logged<U, Given = undefined, Context extends ContextOf<U> = ContextOf<U>>(
  useCase: Class<U>,
  ...args: CallArguments<U, Given, Context>
): Promise<Outcome<EndingsOf<U>, Context>> {
  const outcome = await engine.execute<U, Given, Context>(useCase, ...args);
  console.log(outcome.status, outcome.member);
  return outcome;
}
expectTypeOf(logged(Greet, unknown)).resolves.toExtend<Outcome<EndingsOf<Greet>>>();
logged(Greet, { name: 'Ada' }).then((outcome) => expectTypeOf(outcome.unwrap()).toBeString());
// @ts-expect-error misspelt
logged(Greet, { nmae: 'Ada' });

// A use case that is picked at run time.

export async function dispatch(useCases: Record<string, Class>, name: string) {
  const outcome = await execute(useCases[name]!, unknown, caller);
  expectTypeOf(outcome.type).toBeString();
  return outcome;
}
