// How a value is stored. Stored values outlive a deployment, so a change needs a new version, and the old ones must still open.
import type { CloneRecord } from './records';

/** Version 1 holds plain data. Version 2 adds binary data and instances. */
export type Version = 1 | 2;

export type Packed =
  /** What JSON can hold stays JSON, so that a dashboard shows it. `undefined` is `{}`. */
  | { readonly json?: unknown }
  | { readonly clone: readonly CloneRecord[] }
  /** Version 2: a clone of `[value, Map<stand-in, Recipe>]`, and the binary data in base64. */
  | { readonly rebuild: readonly CloneRecord[]; readonly bytes: readonly string[] };

/** What a plain object in the value stands in for. */
export type Recipe = InstanceRecipe | BinaryRecipe;

/** The stand-in holds the instance's fields. */
export interface InstanceRecipe {
  readonly class: string;
  /** An attribute that has the class as its type, such as `PlaceOrder.lines.price`. */
  readonly place: string;
  readonly frozen: boolean;
}

export interface BinaryRecipe {
  /** `Buffer`, `Float64Array`, `File` and so on. */
  readonly binary: string;
  /** A position in `bytes`. */
  readonly index: number;
  readonly type?: string;
  readonly name?: string;
  readonly lastModified?: number;
}

/** Says which part of a value cannot be stored or rebuilt, and never what it holds. */
export class CannotTravel extends Error {
  override readonly name = 'CannotTravel';
}
