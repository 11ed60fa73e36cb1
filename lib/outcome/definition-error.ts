/** A use case is written or wired wrongly. The message names the class, the member and the fix. */
export class DefinitionError extends Error {
  override readonly name = 'DefinitionError';

  /** Each fault on its own; the message lists them all. */
  readonly faults: readonly string[];

  constructor(faults: string | readonly string[], options?: { readonly cause?: unknown }) {
    const list = [...new Set([faults].flat())];
    super(list.length === 1 ? list[0] : [`Found ${list.length} faults:`, ...list].join('\n- '), options);
    this.faults = list;
  }
}

/** Goes on past a fault, so that one error can report them all. */
export class Faults {
  private readonly found: DefinitionError[] = [];

  add(fault: string): void {
    this.found.push(new DefinitionError(fault));
  }

  /** What `read` gives for each item that is not at fault. */
  map<T, R>(items: Iterable<T>, read: (item: T) => R): R[] {
    return [...items].flatMap((item) => {
      try {
        return [read(item)];
      } catch (error) {
        if (!(error instanceof DefinitionError)) throw error;
        this.found.push(error);
        return [];
      }
    });
  }

  attempt<R>(read: () => R): R | undefined {
    return this.map([undefined], read)[0];
  }

  throwIfAny(): void {
    if (this.found.length === 1) throw this.found[0];
    if (this.found.length > 1) throw new DefinitionError(this.found.flatMap(({ faults }) => faults));
  }
}

/** Options come from JavaScript too, where a misspelt one would be ignored in silence. */
export function refuseUnknownOptions(place: string, options: object, known: readonly string[], advice = ''): void {
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown === undefined) return;
  throw new DefinitionError(`${place}: there is no option "${unknown}". Use one of: ${known.join(', ')}.${advice}`);
}
