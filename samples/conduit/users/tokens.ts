import { Injectable } from '@nestjs/common';
import { sign, verify } from 'jsonwebtoken';
import { createSecretKey, randomBytes } from 'node:crypto';
import type { User } from './users';

export type UserWithToken = User & { readonly token: string };

@Injectable()
export class Tokens {
  /** Without JWT_SECRET, a restart signs everybody out. */
  private readonly key = createSecretKey(
    process.env.JWT_SECRET ? Buffer.from(process.env.JWT_SECRET) : randomBytes(32),
  );

  signIn(user: User): UserWithToken {
    return { ...user, token: sign({}, this.key, { subject: String(user.id), expiresIn: '7d' }) };
  }

  /** Gives nothing for a token that is not ours, or has expired. */
  userIdIn(token: string): number | undefined {
    try {
      return Number(verify(token, this.key, { algorithms: ['HS256'] }).sub);
    } catch {
      return undefined;
    }
  }
}
