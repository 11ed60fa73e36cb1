/** A success's value does not fit the declared output. It is the author's bug, and is thrown before the commit. */
export class OutputError extends Error {
  override readonly name = 'OutputError';

  constructor(
    useCase: string,
    /** Where in the value, such as `articles.3.author`. It is empty for the value as a whole. */
    readonly path: string,
    complaint: string,
    options?: { readonly cause?: unknown },
  ) {
    const what = path === '' ? 'it' : JSON.stringify(path);
    super(
      `${useCase}: the result does not fit its output: ${what} ${complaint}. Mend the step or the output.`,
      options,
    );
  }
}

/** Thrown by a reader. Each object and list that it leaves adds its key. */
export class Misfit {
  readonly path: (string | number)[] = [];

  constructor(
    readonly complaint: string,
    readonly options?: { readonly cause: unknown },
  ) {}

  /** Whatever else is thrown came from a getter or a transform. */
  static from(thrown: unknown): Misfit {
    return thrown instanceof Misfit ? thrown : new Misfit('could not be read', { cause: thrown });
  }

  static at(key: string | number, thrown: unknown): Misfit {
    const misfit = Misfit.from(thrown);
    misfit.path.unshift(key);
    return misfit;
  }
}
