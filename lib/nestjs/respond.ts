import type { Observable } from 'rxjs';
import type { HeaderValues } from '../http/headers';
import { assertResponses, type Responses, type ValueFor } from '../http/responses';
import { DefinitionError, type Ending } from '../index';
import { answerOutcomesOf } from './answering/enhancers';
import { RESPONSES } from './answering/exchange';

type Emitted<T> = T extends Observable<infer Value> ? Value : T;
type ResultOf<Handler> = Handler extends (...args: never[]) => infer Result ? Emitted<Awaited<Result>> : never;
type KeysOf<Returned> = Returned extends Ending ? Returned['status'] | Returned['type'] : never;

/** The keys that no outcome of the handler has. One that returns `unknown` or `any` is let through. */
type Strays<Keys, Returned> = unknown extends Returned ? never : Exclude<Keys, KeysOf<Returned>>;

/** Remove these keys from `@Respond`, or mend their spelling. */
interface HandlerNeverEndsWith<Keys> {
  readonly handlerNeverEndsWith: Keys;
}

/** The keys whose `headers` or `detail` asks for more than that ending's value has. */
type Misfits<Given, Returned> = unknown extends Returned
  ? never
  : { [Key in keyof Given]: Given[Key] extends number | Taking<ValueFor<Returned, Key>> ? never : Key }[keyof Given];

type Taking<Value> = unknown extends Value
  ? unknown
  : object & {
      readonly status?: unknown;
      readonly expose?: unknown;
      readonly type?: unknown;
      readonly headers?: HeaderValues | ((value: Value) => unknown);
      readonly detail?: string | ((value: Value) => unknown);
    };

/** Mend the parameter's type in `headers` or `detail` of these keys. */
interface ValueDoesNotFit<Keys> {
  readonly valueDoesNotFit: Keys;
}

/** Stands for the method's name, where the compile error is shortest. */
type Fits<Stray, Misfit> = [Stray] extends [never]
  ? [Misfit] extends [never]
    ? string | symbol
    : ValueDoesNotFit<Misfit>
  : HandlerNeverEndsWith<Stray>;

interface RespondDecorator<Given> {
  <Handler>(
    target: object,
    key: Fits<Strays<keyof Given, ResultOf<Handler>>, Misfits<Given, ResultOf<Handler>>>,
    descriptor: TypedPropertyDescriptor<Handler>,
  ): void;
  /** Never chosen. Only an overloaded generic function passes for a `MethodDecorator`, as `applyDecorators` needs. */
  (a: never, b: never, c: never, d: never): void;
}

/**
 * What a route, a resolver or a message handler answers for each ending of the outcome that it returns, by type or by status.
 * A key that the outcome cannot have does not compile.
 *
 * @example
 * @Post() @Respond({ userRequired: 401, nameTaken: { status: 409, expose: true } })
 * post(@Body() body: unknown) { return this.create.execute(body); }
 */
export function Respond<const Given extends Responses>(responses: Given): RespondDecorator<Given> {
  return (target: object, key: unknown, descriptor?: PropertyDescriptor) => {
    const place = typeof target === 'function' ? target.name : `${target.constructor.name}.${String(key)}`;
    const handler: unknown = descriptor?.value;
    if (typeof handler !== 'function') throw new DefinitionError(`${place}: @Respond goes on a route's method.`);
    assertResponses(responses, `@Respond on ${place}`);
    Reflect.defineMetadata(RESPONSES, { ...responses, ...Reflect.getMetadata(RESPONSES, handler) }, handler);
    answerOutcomesOf(handler);
  };
}
