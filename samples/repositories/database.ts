import { PGlite } from '@electric-sql/pglite';

/** An embedded PostgreSQL in memory, with two users and two projects. */
export async function openDatabase(): Promise<PGlite> {
  const database = await PGlite.create();
  await database.exec(`
    create table users (id serial primary key, login text not null unique);
    create table projects (id serial primary key, name text not null);
    create table admins (project_id int references projects, user_id int references users, primary key (project_id, user_id));
    create table repositories (
      id serial primary key,
      project_id int not null references projects,
      name text not null,
      description text,
      private boolean not null
    );
    create unique index on repositories (project_id, lower(name));
    create table activity (id serial primary key, text text not null);

    insert into users (login) values ('ada'), ('grace');
    insert into projects (name) values ('engines'), ('compilers');
    insert into admins values (1, 1), (2, 2);
  `);
  return database;
}
