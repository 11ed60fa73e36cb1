import { createParamDecorator, Injectable, type CanActivate, type ExecutionContext } from '@nestjs/common';
import type { Request } from 'express';
import { Users, type User } from './users';

/** The context of every call. */
export interface Caller {
  readonly user?: User;
}

/** Finds out who is calling, and refuses nobody: that is for each use case's pre-conditions. */
@Injectable()
export class Authentication implements CanActivate {
  constructor(private readonly users: Users) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const request = context.switchToHttp().getRequest<Request>();
    const token = /^Bearer (\S+)$/i.exec(request.headers.authorization ?? '')?.[1];
    Object.assign(request, { user: token && (await this.users.withToken(token)) });
    return true;
  }
}

export const CurrentCaller = createParamDecorator((_data: unknown, context: ExecutionContext): Caller => ({
  user: context.switchToHttp().getRequest<Caller>().user,
}));

export class UserRequired {
  satisfied(_input: unknown, { user }: Caller): boolean {
    return user !== undefined;
  }
}

export class OrganiserRequired {
  satisfied(_input: unknown, { user }: Caller): boolean {
    return user?.role === 'organiser';
  }
}
