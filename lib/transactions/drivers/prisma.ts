import { adapterFor, type TransactionAdapter } from '../adapter';
import type { Connection, Row } from '../driver';
import { hasMethods, needs, readOptions } from '../options';

export interface PrismaTransaction {
  $queryRawUnsafe(sql: string, ...values: unknown[]): PromiseLike<Row[]>;
  readonly _engineConfig?: { readonly transactionOptions?: { readonly timeout?: number } };
}

/** Prisma ends a transaction after 5 seconds, unless the client or the transaction says otherwise. */
export function prismaConnection<Handle>(tx: PrismaTransaction, timeout: unknown): Connection<Handle> {
  return {
    handle: tx as Handle,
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
  return adapterFor<Prisma>({
    database: () => prisma,
    transact(work, options) {
      const read = readOptions('forPrisma', options, ['timeout', 'maxWait']);
      const isolationLevel = read.isolationLevel?.replace(/(?:^| )(\w)/g, (_, first: string) => first.toUpperCase());
      return source.$transaction((tx) => work(prismaConnection(tx, read.timeout)), {
        ...read,
        isolationLevel,
      });
    },
  });
}
