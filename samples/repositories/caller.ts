import { grant, type Grant } from 'casework';
import type { User } from './projects';

/** The context of every call. */
export interface Caller {
  readonly user: User | undefined;
}

/** The context after `UserRequired`. */
export interface SignedIn {
  readonly user: User;
}

/** A pre-condition that any use case can name. */
export class UserRequired {
  satisfied(_input: unknown, { user }: Caller): Grant<SignedIn> | false {
    return user ? grant({ user }) : false;
  }
}
