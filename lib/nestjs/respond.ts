import type { Observable } from 'rxjs';
import { assertResponses, type Responses } from '../http/responses';
import { DefinitionError, type Ending } from '../index';
import { answerOutcomesOf, RESPONSES } from './answering';

type Emitted<T> = T extends Observable<infer Value> ? Value : T;
type ResultOf<Handler> = Handler extends (...args: never[]) => infer Result ? Emitted<Awaited<Result>> : never;
type KeysOf<Returned> = Returned extends Ending ? Returned['status'] | Returned['type'] : never;

/** The keys that no outcome of the handler has. One that returns `unknown` or `any` is let through. */
type Strays<Keys, Returned> = unknown extends Returned ? never : Exclude<Keys, KeysOf<Returned>>;

/** Remove these keys from `@Respond`, or mend their spelling. */
interface HandlerNeverEndsWith<Keys> {
  readonly handlerNeverEndsWith: Keys;
}

/** Stands for the method's name, where the compile error is shortest. */
type Fits<Stray> = [Stray] extends [never] ? string | symbol : HandlerNeverEndsWith<Stray>;

interface RespondDecorator<Keys> {
  <Handler>(
    target: object,
    key: Fits<Strays<Keys, ResultOf<Handler>>>,
    descriptor: TypedPropertyDescriptor<Handler>,
  ): void;
  /** Never chosen. Only an overloaded generic function passes for a `MethodDecorator`, as `applyDecorators` needs. */
  (a: never, b: never, c: never, d: never): void;
}

/**
 * What a route answers for each ending of the outcome that it returns, by type or by status.
 * A key that the outcome cannot have does not compile.
 *
 * @example
 * @Post() @Respond({ userRequired: 401, nameTaken: { status: 409, expose: true } })
 * post(@Body() body: unknown) { return this.create.execute(body); }
 */
export function Respond<const Given extends Responses>(responses: Given): RespondDecorator<keyof Given> {
  return (target: object, key: unknown, descriptor?: PropertyDescriptor) => {
    const place = typeof target === 'function' ? target.name : `${target.constructor.name}.${String(key)}`;
    const handler: unknown = descriptor?.value;
    if (typeof handler !== 'function') throw new DefinitionError(`${place}: @Respond goes on a route's method.`);
    assertResponses(responses, `@Respond on ${place}`);
    Reflect.defineMetadata(RESPONSES, { ...responses, ...Reflect.getMetadata(RESPONSES, handler) }, handler);
    answerOutcomesOf(handler);
  };
}
