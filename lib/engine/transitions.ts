import { conceal } from '../secrets/conceal';
import type { Result } from '../outcome/outcome';
import type { Secrets } from '../secrets/secrets';
import type { Transition } from '../outcome/types';
import type { Data } from './data';

/** The result of one member, with just enough to make a transition of it if anyone asks. */
export interface Note extends Result {
  readonly input: unknown;
  readonly data: Data | undefined;
  /** How many layers `data` had before the member ran. */
  readonly layers: number;
}

export function transitionsOf(notes: readonly Note[], secrets: Secrets): readonly Transition[] {
  // One step's value is the next one's input, so they are masked in one go.
  const shown = conceal(
    notes.map(({ input, value }) => [input, value]),
    secrets,
    'mask',
  ) as [unknown, unknown][];
  const transitions = notes.map(({ useCase, member, status, type, data, layers }, index) => {
    const [input, value] = shown[index] ?? [];
    return Object.freeze({ useCase, member, input, status, type, value, available: data?.keysAt(layers) ?? [] });
  });
  return Object.freeze(transitions);
}
