import { DefinitionError, Kind, type Ending } from '../index';
import { isHeaders, type HeaderValues } from './headers';

/** Where the value's type is not known, the function may name it. */
type FromValue<Value, Result> = unknown extends Value ? { of(value: Value): Result }['of'] : (value: Value) => Result;

/** What one ending answers: a status code, or an object that says more. */
export type Answer<Value = unknown> =
  | number
  | {
      /** The status code. */
      readonly status?: number;
      /** Sends a failure's value as `data`; under `validationFailed`, each rule's `context`. */
      readonly expose?: boolean;
      /** Such as `location` or `retry-after`. */
      readonly headers?: HeaderValues | FromValue<Value, HeaderValues>;
      /** The problem's `type`: a URI that names it. */
      readonly type?: string;
      /** The problem's `detail`: a sentence for a person. */
      readonly detail?: string | FromValue<Value, string | undefined>;
    };

/** The value of the endings that have this type or status. */
export type ValueFor<O, Key> = O extends Ending
  ? O['type'] extends 'exception'
    ? never
    : Key extends O['status'] | O['type']
      ? O['value']
      : never
  : never;

/**
 * The answers for an outcome, by type or by status. A type wins over a status.
 *
 * @example
 * { success: 201, userRequired: 401, nameTaken: { status: 409, expose: true } }
 */
export type Responses<O extends Ending = Ending> = {
  readonly [Key in Exclude<O['status'] | O['type'], 'exception'>]?: Answer<ValueFor<O, Key>>;
} & {
  /** Answers an exception with a problem that says nothing of it, in place of rethrowing it. */
  readonly exception?:
    | number
    | {
        readonly status: number;
        readonly expose?: never;
        readonly headers?: HeaderValues;
        readonly type?: string;
        readonly detail?: string;
      };
};

/** An answer in its long form. */
export type Declared = Exclude<Answer, number>;

const NOTHING: Declared = {};

/** The answer that is declared for an ending. Its status code is left open where none is. */
export function declaredFor({ status, type }: Pick<Ending, 'status' | 'type'>, responses: Responses): Declared {
  const own = entryOf(responses, type);
  // An exception answers only to its own name, so that an outage cannot pass for a refusal.
  if (type === 'exception') return { ...own, expose: false };
  const general = entryOf(responses, status);
  if (own === undefined) return type === 'validationFailed' ? { ...general, expose: false } : (general ?? NOTHING);
  return own.status === undefined ? { ...own, status: general?.status } : own;
}

/** A route's answers over those of its application. One that names no status code keeps the application's. */
export function overlay(shared: Responses, own: Responses): Responses {
  const entries = Object.keys(own).flatMap((key) => {
    const entry = entryOf(own, key);
    return entry ? [[key, { ...entry, status: entry.status ?? entryOf(shared, key)?.status }]] : [];
  });
  return { ...shared, ...Object.fromEntries(entries) };
}

/** The status code of a failure or a failed pre-condition for which none is declared. */
export function defaultRefusal(status: Ending['status']): number {
  return status === 'preConditionFailed' ? 403 : 422;
}

function entryOf(responses: Responses, key: string): Declared | undefined {
  const answer = Object.hasOwn(responses, key) ? responses[key] : undefined;
  return typeof answer === 'number' ? { status: answer } : answer;
}

const FIELDS = new Map<string, [isRight: (value: unknown) => boolean, wanted: string]>([
  ['status', [isStatusCode, 'a number from 200 to 599']],
  ['expose', [(value) => typeof value === 'boolean', 'true or false']],
  ['headers', [(value) => typeof value === 'function' || isHeaders(value), 'header names with texts, or a function']],
  ['type', [(value) => typeof value === 'string' && /^[!-~]+$/.test(value), 'a URI']],
  ['detail', [(value) => typeof value === 'function' || typeof value === 'string', 'a text, or a function']],
]);

/** Checks every entry, so that a wrong one shows before the rare ending that it is for. */
export function assertResponses(responses: Responses, place: string): void {
  if (!Kind.Object.is(responses))
    throw new DefinitionError(`${place}: the responses must be an object, such as { userRequired: 401 }.`);
  for (const key of Object.keys(responses)) {
    const fault = faultOf(responses[key]);
    if (fault === undefined) continue;
    const shape = `{ ${[...FIELDS.keys()].join(', ')} }`;
    throw new DefinitionError(`${place}: "${key}" must be a status code from 200 to 599, or ${shape}.${fault}`);
  }
}

function faultOf(answer: unknown): string | undefined {
  if (!Kind.Object.is(answer)) return answer === undefined || isStatusCode(answer) ? undefined : '';
  for (const [name, value] of Object.entries(answer)) {
    const field = FIELDS.get(name);
    if (field === undefined) return ` There is no "${name}".`;
    if (value !== undefined && !field[0](value)) return ` Its "${name}" must be ${field[1]}.`;
  }
  return undefined;
}

function isStatusCode(status: unknown): boolean {
  return Kind.Integer.is(status) && status >= 200 && status <= 599;
}
