import { PGlite } from '@electric-sql/pglite';
import { Injectable } from '@nestjs/common';
import { createHash, randomBytes, scrypt, timingSafeEqual } from 'node:crypto';
import { promisify } from 'node:util';

export interface User {
  readonly id: number;
  readonly email: string;
  readonly role: 'organiser' | 'member';
}

const derive = (password: string, salt: string): Promise<Buffer> =>
  promisify(scrypt)(password, salt, 32) as Promise<Buffer>;
const digest = (token: string): string => createHash('sha256').update(token).digest('hex');

@Injectable()
export class Users {
  constructor(private readonly db: PGlite) {}

  /** Gives nothing when the address is taken. */
  async add(email: string, password: string, role: User['role']): Promise<User | undefined> {
    const salt = randomBytes(16).toString('hex');
    const hash = `${salt}:${(await derive(password, salt)).toString('hex')}`;
    const { rows } = await this.db.sql<User>`
      insert into users (email, password_hash, role) values (lower(${email}), ${hash}, ${role})
      on conflict do nothing returning id, email, role`;
    return rows[0];
  }

  async withPassword(email: string, password: string): Promise<User | undefined> {
    const { rows } = await this.db.sql<User & { hash: string }>`
      select id, email, role, password_hash as hash from users where email = lower(${email})`;
    const [salt = '', hash] = rows[0]?.hash.split(':') ?? [];
    // An unknown address costs as much time as a wrong password.
    const given = await derive(password, salt);
    if (!rows[0] || !hash || !timingSafeEqual(given, Buffer.from(hash, 'hex'))) return undefined;
    return { id: rows[0].id, email: rows[0].email, role: rows[0].role };
  }

  async startSession({ id }: User): Promise<string> {
    const token = randomBytes(32).toString('base64url');
    await this.db.sql`insert into sessions values (${digest(token)}, ${id}, now() + interval '1 day')`;
    return token;
  }

  async withToken(token: string): Promise<User | undefined> {
    const { rows } = await this.db.sql<User>`
      select id, email, role from users join sessions on user_id = id
      where token_hash = ${digest(token)} and expires_at > now()`;
    return rows[0];
  }
}
