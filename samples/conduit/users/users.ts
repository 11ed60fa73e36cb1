import { Injectable } from '@nestjs/common';
import { failure, type Failure } from 'casework';
import { Database } from '../database';

export interface User {
  readonly id: number;
  readonly email: string;
  readonly username: string;
  readonly passwordHash: string;
  readonly bio: string;
  readonly image: string;
}

export type Taken = Failure<'emailTaken'> | Failure<'usernameTaken'>;

const COLUMNS = 'id, email, username, password_hash as "passwordHash", bio, image';

@Injectable()
export class Users {
  constructor(private readonly database: Database) {}

  byId(id: number): Promise<User | undefined> {
    return this.database.first(`select ${COLUMNS} from users where id = $1`, id);
  }

  byEmail(email: string): Promise<User | undefined> {
    return this.database.first(`select ${COLUMNS} from users where lower(email) = lower($1)`, email);
  }

  add({ email, username, passwordHash }: Pick<User, 'email' | 'username' | 'passwordHash'>): Promise<User | Taken> {
    const sql = `insert into users (email, username, password_hash) values ($1, $2, $3) returning ${COLUMNS}`;
    return this.database.one<User>(sql, email, username, passwordHash).catch(taken);
  }

  update({ id }: User, { email, username, passwordHash, bio, image }: Partial<User>): Promise<User | Taken> {
    const sql = `
      update users set email = coalesce($2, email), username = coalesce($3, username),
        password_hash = coalesce($4, password_hash), bio = coalesce($5, bio), image = coalesce($6, image)
      where id = $1 returning ${COLUMNS}`;
    return this.database.one<User>(sql, id, email, username, passwordHash, bio, image).catch(taken);
  }
}

/** Only the unique index can tell, since two people may ask for a name at the same moment. */
function taken(error: Error & { constraint?: string }): Taken {
  if (error.constraint === 'users_email') return failure('emailTaken');
  if (error.constraint === 'users_username') return failure('usernameTaken');
  throw error;
}
