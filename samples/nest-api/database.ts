import { PGlite } from '@electric-sql/pglite';
import { Global, Module, type OnApplicationShutdown } from '@nestjs/common';

const SCHEMA = `
  create table if not exists users (
    id serial primary key,
    email text not null unique,
    password_hash text not null,
    role text not null check (role in ('organiser', 'member'))
  );
  create table if not exists sessions (
    token_hash text primary key,
    user_id integer not null references users,
    expires_at timestamptz not null
  );
  create table if not exists events (
    id serial primary key,
    title text not null,
    starts_at timestamptz not null,
    seats_left integer not null check (seats_left >= 0)
  );
  create table if not exists bookings (
    id serial primary key,
    event_id integer not null references events,
    user_id integer not null references users,
    seats integer not null,
    unique (event_id, user_id)
  );`;

/** PostgreSQL in this process: in the folder DATA_DIR, or else in memory. */
async function open(): Promise<PGlite> {
  const db = await PGlite.create(process.env.DATA_DIR);
  await db.exec(SCHEMA);
  return db;
}

@Global()
@Module({ providers: [{ provide: PGlite, useFactory: open }], exports: [PGlite] })
export class DatabaseModule implements OnApplicationShutdown {
  constructor(private readonly db: PGlite) {}

  onApplicationShutdown(): Promise<void> {
    return this.db.close();
  }
}
