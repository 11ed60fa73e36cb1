import type { Observable } from 'rxjs';
import { assertResponses, type Responses } from '../http/responses';
import { DefinitionError, type Ending } from '../index';
import { answerOutcomesOf, RESPONSES } from './answering';

type Emitted<T> = T extends Observable<infer Value> ? Value : T;
type KeysOf<Returned> = Returned extends Ending ? Returned['status'] | Returned['type'] : never;

/** The keys that no outcome of the handler has. One that returns `unknown` or `any` is let through. */
type Strays<Keys, Returned> = unknown extends Returned ? never : Exclude<Keys, KeysOf<Returned>>;

/** Remove these keys from `@Respond`, or mend their spelling. */
interface HandlerNeverEndsWith<Keys> {
  readonly handlerNeverEndsWith: Keys;
}

type Fits<Stray> = [Stray] extends [never] ? unknown : HandlerNeverEndsWith<Stray>;

type RespondDecorator<Keys> = <Handler extends (...args: never[]) => unknown>(
  target: object,
  key: string | symbol,
  descriptor: TypedPropertyDescriptor<Handler> & Fits<Strays<Keys, Emitted<Awaited<ReturnType<Handler>>>>>,
) => void;

/**
 * What a route answers for each ending of the outcome that it returns, by type or by status.
 * A key that the outcome cannot have does not compile.
 *
 * @example
 * @Post() @Respond({ userRequired: 401, nameTaken: { status: 409, expose: true } })
 * post(@Body() body: unknown) { return this.create.execute(body); }
 */
export function Respond<const Given extends Responses>(responses: Given): RespondDecorator<keyof Given> {
  return (target, key, descriptor) => {
    const place = typeof target === 'function' ? target.name : `${target.constructor.name}.${String(key)}`;
    const handler = descriptor?.value;
    if (typeof handler !== 'function') throw new DefinitionError(`${place}: @Respond goes on a route's method.`);
    assertResponses(responses, `@Respond on ${place}`);
    Reflect.defineMetadata(RESPONSES, { ...responses, ...Reflect.getMetadata(RESPONSES, handler) }, handler);
    answerOutcomesOf(handler);
  };
}
