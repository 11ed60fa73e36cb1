import { DefinitionError, type Class, type StepCall } from '../index';

/** A `call` for a step that a test calls by itself. It keeps what the step holds back, and runs none of it. */
export interface TestCall<Transaction = unknown, Input = unknown> extends StepCall<Transaction, Input> {
  /** What was given to `afterCommit`, in order: a function, or a use case with its input. */
  readonly effects: readonly ((() => unknown) | { readonly useCase: Class; readonly input: unknown })[];
  /** What was given to `defer`, in order. */
  readonly deferred: readonly (() => unknown)[];
}

/**
 * The third argument of a step, for a test that calls the step without an engine.
 *
 * @example
 * await new ChargeCard(payments).charge(order, {}, testCall({ key: 'key-1' }));
 */
export function testCall<Transaction = undefined, Input = unknown>(
  overrides: Partial<StepCall<Transaction, Input>> = {},
): TestCall<Transaction, Input> {
  const effects: TestCall['effects'][number][] = [];
  const deferred: (() => unknown)[] = [];
  const { input = {} } = overrides;
  const call = {
    input,
    data: { ...input },
    signal: undefined,
    transaction: undefined,
    key: crypto.randomUUID(),
    defer: (cleanUp: () => unknown) => void deferred.push(cleanUp),
    afterCommit: (effect: Class | (() => unknown), given?: unknown) =>
      void effects.push(isClass(effect) ? { useCase: effect, input: given } : effect),
  };
  const unknown = Object.keys(overrides).find((key) => !Object.hasOwn(call, key));
  if (unknown !== undefined)
    throw new DefinitionError(`testCall: a call has no "${unknown}". Use one of: ${Object.keys(call).join(', ')}.`);
  return { ...call, ...overrides, effects, deferred } as TestCall<Transaction, Input>;
}

function isClass(value: unknown): value is Class {
  return Object.getOwnPropertyDescriptor(value, 'prototype')?.writable === false;
}
