import { adapterFor, type TransactionAdapter } from '../adapter';
import type { Row } from '../driver';
import { fenced } from '../fence';
import { hasMethods, needs, readOptions } from '../options';

/** What `Sequelize.useCLS` was given. */
interface Namespace {
  get(key: string): object | null | undefined;
  set(key: string, value: unknown): void;
  run(work: () => void): unknown;
}

interface Sequelize<Transaction> {
  readonly constructor: { readonly _cls?: Namespace };
  transaction(options: object, work: (transaction: Transaction) => unknown): Promise<unknown>;
  query(sql: string, options: object): Promise<Row[]>;
}

/**
 * Transactions on Sequelize. Its queries take the transaction as an option, so outside one `current` is `undefined`.
 *
 * @example
 * const database = forSequelize(sequelize);
 * await Session.destroy({ where: { id }, transaction: database.current });
 */
export function forSequelize<Transaction>(sequelize: {
  transaction(options?: never): Promise<Transaction>;
  getDialect(): string;
}): TransactionAdapter<Transaction | undefined> {
  needs('forSequelize', 'a Sequelize instance', hasMethods(sequelize, 'transaction', 'query', 'getDialect'));
  const source = sequelize as unknown as Sequelize<Transaction & { connection: object }>;

  /** Runs `work` so that, under `useCLS`, queries with no `transaction` option get this one. */
  function within<T>(transaction: unknown, work: () => T): T {
    const namespace = source.constructor._cls;
    if (!namespace) return work();
    let result: T | undefined;
    namespace.run(() => {
      namespace.set('transaction', transaction);
      result = work();
    });
    return result as T;
  }

  return adapterFor<Transaction | undefined>(sequelize, {
    database: () => undefined,
    ambient: {
      active: () => source.constructor._cls?.get('transaction') ?? undefined,
      leave: (work) => within(null, work),
    },
    transact(work, options, check) {
      const { isolationLevel, ...others } = readOptions('forSequelize', options, ['readOnly', 'logging']);
      const own = isolationLevel ? { ...others, isolationLevel: isolationLevel.toUpperCase() } : others;
      return source.transaction(own, async (transaction) => {
        const client = transaction.connection;
        const query = (sql: string, values?: readonly unknown[]): Promise<Row[]> =>
          source.query(sql, { transaction, type: 'SELECT', raw: true, bind: values?.length ? values : undefined });
        transaction.connection = fenced(client, check);
        try {
          // Sequelize clears its own entry at the end, and work that outlives the transaction would then write without one.
          await within(transaction, () => work({ handle: transaction, client, query }));
        } finally {
          transaction.connection = client; // The pool knows it by its identity.
        }
      });
    },
  });
}
