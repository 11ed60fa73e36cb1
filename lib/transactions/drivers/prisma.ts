import { adapterFor, type TransactionAdapter } from '../adapter';
import type { Check, Connection, Row } from '../driver';
import { hasMethods, needs, readOptions } from '../options';

export interface PrismaTransaction {
  $queryRawUnsafe(sql: string, ...values: unknown[]): PromiseLike<Row[]>;
  readonly _engineConfig?: { readonly transactionOptions?: { readonly timeout?: number } };
}

/** A model, or a method; not what a logger or `await` asks of any object. */
function isQuery(key: string | symbol): boolean {
  return typeof key === 'string' && key !== 'then' && key !== 'toJSON' && key !== 'constructor' && !key.startsWith('_');
}

/** Prisma ends a transaction after 5 seconds, unless the client or the transaction says otherwise. */
export function prismaConnection<Handle>(tx: PrismaTransaction, timeout: unknown, check: Check): Connection<Handle> {
  return {
    // Prisma has no place to stop a statement, so a kept handle is stopped when a model is taken from it.
    handle: new Proxy(tx, { get: (target, key) => (isQuery(key) && check(), Reflect.get(target, key)) }) as Handle,
    timeout: (timeout as number | undefined) ?? tx._engineConfig?.transactionOptions?.timeout ?? 5000,
    query: async (sql, values = []) => tx.$queryRawUnsafe(sql, ...values),
  };
}

/**
 * Transactions on a `PrismaClient`, an extended one too.
 *
 * @example
 * const database = forPrisma(prisma);
 * await database.current.session.delete({ where: { id } });
 */
export function forPrisma<Prisma extends Record<'$transaction' | '$connect', (...args: never[]) => unknown>>(
  prisma: Prisma,
): TransactionAdapter<Omit<Prisma, '$connect' | '$disconnect' | '$on' | '$use' | '$extends'>> {
  needs('forPrisma', 'the PrismaClient, not a transaction', hasMethods(prisma, '$transaction', '$connect'));
  const source = prisma as unknown as {
    $transaction(work: (tx: PrismaTransaction) => unknown, options: object): Promise<unknown>;
  };
  return adapterFor<Prisma>(prisma, {
    database: () => prisma,
    transact(work, options, check) {
      const read = readOptions('forPrisma', options, ['timeout', 'maxWait']);
      const isolationLevel = read.isolationLevel?.replace(/(?:^| )(\w)/g, (_, first: string) => first.toUpperCase());
      return source.$transaction((tx) => work(prismaConnection(tx, read.timeout, check)), {
        ...read,
        isolationLevel,
      });
    },
  });
}
