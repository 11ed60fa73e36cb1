/** Statements that are sent together are one transaction, so the lock lets several servers start at once. */
export const SCHEMA = `
  select pg_advisory_xact_lock(hashtext('conduit'));

  create table if not exists users (
    id serial primary key,
    email text not null,
    username text not null,
    password_hash text not null,
    bio text not null default '',
    image text not null default ''
  );
  create unique index if not exists users_email on users (lower(email));
  create unique index if not exists users_username on users (lower(username));

  create table if not exists follows (
    follower_id integer references users,
    followed_id integer references users,
    primary key (follower_id, followed_id)
  );

  create table if not exists articles (
    id serial primary key,
    author_id integer not null references users,
    stem text not null,
    slug text generated always as (stem || '-' || id::text) stored unique,
    title text not null,
    description text not null,
    body text not null,
    created_at timestamptz not null default now(),
    updated_at timestamptz not null default now()
  );
  create index if not exists articles_author on articles (author_id);

  create table if not exists tags (
    article_id integer references articles on delete cascade,
    tag text,
    primary key (article_id, tag)
  );
  create index if not exists tags_tag on tags (tag);

  create table if not exists favorites (
    article_id integer references articles on delete cascade,
    user_id integer references users,
    primary key (article_id, user_id)
  );

  create table if not exists comments (
    id serial primary key,
    article_id integer not null references articles on delete cascade,
    author_id integer not null references users,
    body text not null,
    created_at timestamptz not null default now(),
    updated_at timestamptz not null default now()
  );
  create index if not exists comments_article on comments (article_id);`;
