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

/** One open transaction. */
export interface Connection<Handle> {
  readonly handle: Handle;
  query(sql: string, values?: readonly unknown[]): Promise<Row[]>;
  /** The driver's client, where the library lets us at it. node-postgres's tells of a lost connection. */
  readonly client?: unknown;
  /** The milliseconds after which the library ends the transaction without a word. */
  readonly timeout?: number | undefined;
  /** For a library that must be told which statements belong to a savepoint. */
  readonly nest?: (<T>(savepoint: () => Promise<T>) => Promise<T>) | undefined;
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
