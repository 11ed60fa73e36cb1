// Which fields of a use case or a command an undo needs. The container gives the others again.
import { isDeepStrictEqual, types } from 'node:util';
import { Kind } from '../../index';
import { resolve, Run, type Definition } from '../../internal';
import type { Values } from './codec';

/** Compares an instance that has been at work with one that has just been built. */
export class Fields {
  private readonly unused = new WeakMap<Definition, Run>();
  private readonly before = new WeakMap<object, Values>();

  /** Notes what the objects hold before any step, to see which dependency a step has replaced. */
  watch({ instance, collaborators }: Run): void {
    for (const target of [instance, ...(collaborators ?? [])]) this.before.set(target, { ...target });
  }

  /** Of the use case, or of the collaborator in that slot. */
  changed(run: Run, slot: number | undefined): Values {
    const target = targetIn(run, slot);
    const unused = targetIn(this.unusedLike(run), slot);
    const before = this.before.get(target) ?? target;
    const named = new Set(slot === undefined ? run.definition.collaborators.map(({ field }) => field) : []);
    const isChanged = ([key, value]: [string, unknown]): boolean => {
      const built = unused[key];
      if (Object.is(value, built) || named.has(key)) return false;
      if (isData(value)) return !isDeepStrictEqual(value, built);
      // A dependency that is built for each use case.
      return value !== before[key] || Object(value).constructor !== Object(built).constructor || isInput(run, key);
    };
    return Object.fromEntries(Object.entries(target).filter(isChanged));
  }

  private unusedLike({ definition, execution }: Run): Run {
    let run = this.unused.get(definition);
    if (run === undefined) {
      // It must not keep the call alive.
      const { runtime, container } = execution;
      run = new Run(definition, { runtime, container } as never, undefined, undefined, false, undefined);
      resolve(run);
      this.unused.set(definition, run);
    }
    return run;
  }
}

export function targetIn({ instance, collaborators }: Run, slot: number | undefined): Values {
  return slot === undefined ? instance : (collaborators[slot] as Values);
}

function isData(value: unknown): boolean {
  if (Object(value) !== value || Array.isArray(value)) return true;
  if (Kind.Object.is(value)) return !Object.values(value as object).some((each) => typeof each === 'function');
  return types.isMap(value) || types.isSet(value) || types.isDate(value) || ArrayBuffer.isView(value);
}

/** An attribute's default may be of the same class as its value. */
function isInput({ definition, input }: Run, key: string): boolean {
  return definition.input.form === 'attributes' && key in Object(input);
}
