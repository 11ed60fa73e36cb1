import { createParamDecorator, Injectable, type CanActivate, type ExecutionContext } from '@nestjs/common';
import { grant, type Grant } from 'casework';
import type { Request } from 'express';
import { Tokens } from './tokens';
import { Users, type User } from './users';

/** The context of every call. */
export interface Caller {
  readonly user?: User;
}

/** The context after `UserRequired`. */
export interface SignedIn {
  readonly user: User;
}

export class UserRequired {
  satisfied(_input: unknown, { user }: Caller): Grant<SignedIn> | false {
    return user ? grant({ user }) : false;
  }
}

/** Finds out who is calling, and refuses nobody: that is for each use case's pre-conditions. */
@Injectable()
export class Authentication implements CanActivate {
  constructor(
    private readonly tokens: Tokens,
    private readonly users: Users,
  ) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const request = context.switchToHttp().getRequest<Request>();
    const token = /^(?:Token|Bearer) +(\S+)$/i.exec(request.headers.authorization ?? '')?.[1];
    const id = token && this.tokens.userIdIn(token);
    if (id) Object.assign(request, { user: await this.users.byId(id) });
    return true;
  }
}

export const CurrentCaller = createParamDecorator((_data: unknown, context: ExecutionContext): Caller => ({
  user: context.switchToHttp().getRequest<Caller>().user,
}));
