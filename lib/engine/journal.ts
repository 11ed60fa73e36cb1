import { conceal } from '../outcome/conceal';
import type { Result } from '../outcome/outcome';
import type { Secrets } from '../outcome/secrets';
import type { Transition } from '../outcome/types';
import type { Data } from './data';

/** The ending of one member, with just enough to make a transition of it if anyone asks. */
export interface Entry extends Result {
  readonly input: unknown;
  readonly data: Data | undefined;
  /** How many layers `data` had before the member ran. */
  readonly layers: number;
}

export function transitionsOf(entries: readonly Entry[], secrets: Secrets): readonly Transition[] {
  // One step's value is the next one's input, so they are masked in one go.
  const shown = conceal(
    entries.map(({ input, value }) => [input, value]),
    secrets,
    'mask',
  ) as [unknown, unknown][];
  const transitions = entries.map(({ useCase, member, status, type, data, layers }, index) => {
    const [input, value] = shown[index] ?? [];
    return Object.freeze({ useCase, member, input, status, type, value, available: data?.keysAt(layers) ?? [] });
  });
  return Object.freeze(transitions);
}
