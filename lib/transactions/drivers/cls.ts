import { DefinitionError } from '../../index';
import { adapterFor, type TransactionAdapter } from '../adapter';
import type { Check, Connection, Options } from '../driver';
import { hasMethods, needs, readOptions } from '../options';
import { drizzleConnection } from './drizzle';
import { kyselyConnection } from './kysely';
import { pgConnection } from './pg';
import { prismaConnection } from './prisma';
import { typeOrmConnection } from './typeorm';

interface Host {
  withTransaction(propagation: 'REQUIRES_NEW', options: Options, work: () => Promise<unknown>): Promise<unknown>;
  withoutTransaction(work: () => Promise<unknown>): Promise<unknown>;
  setTxInstance(tx: unknown): void;
  readonly cls: { run<T>(options: { ifNested: 'inherit' }, work: () => T): T };
  readonly _options: { readonly defaultTxOptions?: Options };
}

/** The host does not say which library it drives, so its transaction is told by its shape. */
async function connectionOf<Handle>(tx: never, options: Options, check: Check): Promise<Connection<Handle>> {
  if (hasMethods(tx, '$queryRawUnsafe')) return prismaConnection(tx, options.timeout, check);
  if (hasMethods(tx, 'executeQuery', 'withoutPlugins')) return kyselyConnection(tx, check);
  if (hasMethods(Object(tx).queryRunner, 'query')) return typeOrmConnection(tx, check);
  if (hasMethods(Object(tx).session, 'prepareQuery')) return drizzleConnection(tx, check);
  if (hasMethods(tx, 'query', 'escapeLiteral')) return pgConnection(tx, check);
  throw new DefinitionError(
    'forCls works over TypeORM, Prisma, Drizzle, Kysely and node-postgres. For another library, give the engine a function: (work) => host.withTransaction(Propagation.RequiresNew, () => work(host.tx)).',
  );
}

/**
 * Transactions through the `TransactionHost` of `@nestjs-cls/transactional`. Repositories that read `host.tx`, and methods
 * with `@Transactional()`, join the use case's transaction.
 *
 * @example
 * CaseworkModule.forRootAsync({
 *   inject: [TransactionHost],
 *   useFactory: (host: TransactionHost) => ({ transaction: forCls(host) }),
 * });
 */
export function forCls<Handle>(host: {
  readonly tx: Handle;
  isTransactionActive(): boolean;
}): TransactionAdapter<Handle> {
  needs(
    'forCls',
    'a TransactionHost',
    hasMethods(host, 'withTransaction', 'withoutTransaction', 'isTransactionActive'),
  );
  const source = host as unknown as Host;
  return adapterFor(host, {
    database: () => host.tx,
    ambient: {
      active: () => (host.isTransactionActive() ? (host.tx as object) : undefined),
      leave<T>(work: () => T): T {
        let result: T | undefined; // Not through the promise, which executeSync cannot wait for.
        void source.withoutTransaction(() => ((result = work()), Promise.resolve()));
        return result as T;
      },
    },
    transact(work, options, check) {
      // The options are the host's, and go to it as they are.
      readOptions('forCls', { isolationLevel: options.isolationLevel });
      return source.withTransaction('REQUIRES_NEW', options, async () => {
        const all = { ...source._options.defaultTxOptions, ...options };
        const connection = await connectionOf<Handle>(host.tx as never, all, check);
        // In a copy of the store: the host clears its own at the end, and work that outlives the transaction
        // would then get the database from `host.tx`.
        return source.cls.run(
          { ifNested: 'inherit' },
          () => (source.setTxInstance(connection.handle), work(connection)),
        );
      });
    },
  });
}
