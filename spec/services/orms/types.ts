// Compiled beside the libraries, outside the checkout.
import type { MikroORM, EntityManager } from '@mikro-orm/postgresql';
import type { TransactionalAdapter, TransactionHost } from '@nestjs-cls/transactional';
import type { NodePgDatabase, drizzle } from 'drizzle-orm/node-postgres';
import { integer, pgTable } from 'drizzle-orm/pg-core';
import type { Sequelize, Transaction } from 'sequelize';
import * as adapters from 'casework/transactions';
import type { Prisma, PrismaClient } from './generated';

/** Compiles only if `current` is a `Wanted`, and is not `any`. */
declare function gives<Wanted>(): <Handle extends Wanted>(
  adapter: { current: Handle },
  ...notAny: 0 extends 1 & Handle ? [never] : []
) => void;

const notes = pgTable('notes', { id: integer().primaryKey() });
declare const db: ReturnType<typeof drizzle<{ notes: typeof notes }>>;
const overDrizzle = adapters.forDrizzle(db);
gives<NodePgDatabase<{ notes: typeof notes }>>()(overDrizzle);
void overDrizzle.current.insert(notes).values({ id: 1 });
void overDrizzle.current.query.notes.findMany();
// @ts-expect-error The column is a number.
void overDrizzle.current.insert(notes).values({ id: 'one' });

declare const prisma: PrismaClient;
gives<Prisma.TransactionClient>()(adapters.forPrisma(prisma));
void adapters.forPrisma(prisma.$extends({})).current.notes.create({ data: { id: 1 } });
// @ts-expect-error There is no such model.
void adapters.forPrisma(prisma).current.users;

declare const sequelize: Sequelize;
gives<Transaction | undefined>()(adapters.forSequelize(sequelize));
void sequelize.query('select 1', { transaction: adapters.forSequelize(sequelize).current });

declare const orm: MikroORM;
gives<EntityManager>()(adapters.forMikroOrm(orm));
gives<EntityManager>()(adapters.forMikroOrm(orm.em));

declare const host: TransactionHost<TransactionalAdapter<PrismaClient, Prisma.TransactionClient, object>>;
gives<Prisma.TransactionClient>()(adapters.forCls(host));
