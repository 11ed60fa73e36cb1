import { isPlainObject, sortOf } from '../kind/guards';
import { DefinitionError } from '../outcome/definition-error';

/** Types only: the key under which a grant names its values. */
export declare const granted: unique symbol;
/** Types only: the key under which a refusal names its data. */
export declare const refused: unique symbol;

/** What `grant()` returns. */
export interface Grant<Values = object> {
  /** Types only. */
  readonly [granted]: Values;
}

/** What `refuse()` returns. */
export interface Refusal<Data = object> {
  /** Types only. */
  readonly [refused]: Data;
}

/** What a grant or a refusal is at run time. */
export class Verdict {
  constructor(
    readonly verb: 'grant' | 'refuse',
    readonly values: object,
  ) {
    if (!isPlainObject(values))
      throw new DefinitionError(`${verb}() takes a plain object, not ${sortOf(values)}. Write ${verb}({ someName }).`);
  }
}

/**
 * Passes a pre-condition, and hands on what it has found: later members find these values in their context.
 * That is then a view of the caller's object, which may be frozen: the grant is never written to it, though what a member
 * writes is. Its getters and methods run on the object itself, and so do not see the grant.
 *
 * @example
 * return article ? grant({ article }) : false;
 */
export function grant<Values extends object>(values: Values): Grant<Values>;
export function grant(values: object): unknown {
  return new Verdict('grant', values);
}

/**
 * Fails a pre-condition under its own name, and says more: the outcome's value is `{ ...data, name }`.
 *
 * @example
 * return left > 0 || refuse({ retryAfter: 60 });
 */
export function refuse<Data extends object>(data: Data): Refusal<Data>;
export function refuse(data: object): unknown {
  return new Verdict('refuse', data);
}
