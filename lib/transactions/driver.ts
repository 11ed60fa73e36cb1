/** The object that a use case gives as its `transaction`. */
export type Options = Readonly<Record<string, unknown>>;

export type Row = Record<string, unknown>;

/** What differs from one database library to the next. The adapter adds all the rest. */
export interface Driver<Handle> {
  /** What `current` is outside a transaction. */
  database(): Handle;
  /** The library's own way: begins, calls `work`, and commits or rolls back as that resolves or rejects. */
  transact(work: (connection: Connection<Handle>) => Promise<void>, options: Options, check: Check): Promise<unknown>;
  /** Whether `transact` notices by itself that `commit` committed nothing, which saves a statement. */
  readonly checksCommit?: boolean;
  readonly ambient?: Ambient;
}

/** Throws if the code that calls it may not use the transaction now. */
export type Check = () => void;

/** Runs SQL in an open transaction. */
export interface Wire {
  query(sql: string, values?: readonly unknown[]): Promise<Row[]>;
  /** node-postgres's client, where the library lets us at it. It tells of a lost connection. */
  readonly client?: Emitter | undefined;
  /** The milliseconds after which the library ends the transaction without a word. */
  readonly timeout?: number | undefined;
}

export interface Emitter {
  on(event: 'error', listener: (error: unknown) => void): unknown;
  off(event: 'error', listener: (error: unknown) => void): unknown;
}

/** One open transaction. */
export interface Connection<Handle> extends Wire {
  readonly handle: Handle;
  /** For an ORM that keeps changes in memory. */
  readonly memory?: {
    flush(): Promise<unknown>;
    /** Gives a function that puts the ORM's objects back as they are now. */
    remember(): () => void;
  };
}

/** For a library that has a current transaction of its own, which follows async calls as ours does. */
export interface Ambient {
  /** The library's current transaction, if it has one. */
  active(): object | undefined;
  /** Runs `work` where the library has none. */
  leave<T>(work: () => T): T;
}
