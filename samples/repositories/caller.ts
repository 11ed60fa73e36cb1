import type { User } from './projects';

/** The context of every call. */
export interface Caller {
  readonly user: User | undefined;
}

/** A pre-condition that any use case can name. */
export class UserRequired {
  satisfied(_input: unknown, { user }: Caller): boolean {
    return user !== undefined;
  }
}
