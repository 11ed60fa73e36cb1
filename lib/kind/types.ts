/** Any class, abstract ones included, whose instances are `T`. */
export type Class<T = unknown> = abstract new (...args: never[]) => T;

export type AnyFunction = (...args: never[]) => unknown;

export type IsAny<T> = 0 extends 1 & T ? true : false;

/** Without `strictNullChecks`, every type may be `null` or `undefined`, and nothing can be said of either. */
export type IsStrict = undefined extends string ? false : true;

/** No value has this type, so the compiler refuses the code and prints `Advice`. */
export interface Fix<Advice extends string> {
  readonly fix: Advice;
}
