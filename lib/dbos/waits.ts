import {
  DefinitionError,
  Input,
  Step,
  UseCase,
  type Class,
  type CommonEndings,
  type Failure,
  type Flow,
  type Nothing,
  type Success,
} from '../index';
import { recordOf, refuseUnknownOptions, type ClassRecord, type Definition, type SureKeys } from '../internal';

export type Wait = NonNullable<ClassRecord['wait']>;

/** A Standard Schema, as far as its output goes. */
interface Schema<Output> {
  readonly '~standard': { readonly types?: { readonly output: Output } | undefined };
}

/** The fields of an event, as they join `data`. */
export type EventOf<Source> =
  Source extends Class<infer Event>
    ? { -readonly [K in keyof Event as Event[K] extends (...args: never[]) => unknown ? never : K]: Event[K] }
    : Source extends Schema<infer Event>
      ? Event
      : never;

/** A member of a flow that takes no input, and ends in one of these ways. */
export type Waiting<Endings, Gives> = Flow<{
  input: unknown;
  context: unknown;
  endings: Endings | CommonEndings;
  gives: Gives;
  open: false;
}>;

/**
 * A member of a durable flow that lets time pass. It holds no connection, and a restart does not lengthen it.
 *
 * @example
 * const Welcome = flow([CreateUser, pauseFor(86_400_000), SendTips]);
 */
export function pauseFor(milliseconds: number): Waiting<Nothing, never> {
  if (!Number.isFinite(milliseconds) || milliseconds < 0)
    throw new DefinitionError(`pauseFor(${String(milliseconds)}): give it a number of milliseconds, from 0.`);
  return waiting(`pauseFor(${milliseconds})`, { event: undefined, milliseconds });
}

/**
 * A member of a durable flow that waits for `run.send(name, event)`. The event is validated, and joins `data`.
 * With none in time, it ends as the failure `'timedOut'`.
 *
 * @example
 * const Publish = flow([Submit, waitFor('approval', Approval, { timeout: 86_400_000 }), GoLive]);
 */
export function waitFor<Source extends Class | Schema<object>>(
  name: string,
  input: Source,
  options: { readonly timeout?: number } = {},
): Waiting<
  Success<'ok', EventOf<Source>> | Failure<'timedOut', { readonly event: string }>,
  SureKeys<EventOf<Source>>
> {
  if (typeof name !== 'string' || name === '')
    throw new DefinitionError("waitFor() takes the event's name first: write waitFor('approval', Approval).");
  const place = `waitFor(${name})`;
  if (typeof input !== 'function' && !('~standard' in Object(input)))
    throw new DefinitionError(`${place}: give it the class of the event, or a Standard Schema.`);
  refuseUnknownOptions(place, options, ['timeout']);
  const { timeout = Infinity } = options;
  if (typeof timeout !== 'number' || !(timeout >= 0))
    throw new DefinitionError(`${place}: "timeout" is ${String(timeout)}. Give it milliseconds, or leave it out.`);
  return waiting(place, { event: name, milliseconds: timeout }, input);
}

/** A durable run puts the waiting in the place of this use case's body. */
function waiting(name: string, wait: Wait, input?: unknown): never {
  class Waits {
    wait(): never {
      throw new DefinitionError(`${name} must be a member of a durable flow. A step cannot start it.`);
    }
  }
  Object.defineProperty(Waits, 'name', { value: name });
  if (input) (Input(input as never) as PropertyDecorator)(Waits.prototype, 'input');
  (Step() as MethodDecorator)(Waits.prototype, 'wait', { value: Waits.prototype.wait });
  UseCase()(Waits);
  recordOf(Waits).wait = wait;
  return Waits as never;
}

export function waitOf({ type }: Definition): Wait | undefined {
  return recordOf(type).wait;
}
