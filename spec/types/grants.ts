// What the compiler makes of grant() and refuse(). All is exported, as `declaration: true` must be able to name it.
import { expectTypeOf } from 'expect-type';
import { execute, flow, grant, PreCondition, refuse, Step, UseCase } from 'casework';
import type { ContextOf, EndingsOf, Grant, Refusal, Runner } from 'casework';

export interface User {
  id: number;
}
export interface Admin extends User {
  level: number;
}
export interface Article {
  authorId: number;
}
declare const article: Article;
declare const admin: Admin;
declare const chance: boolean;

type Unmet<U> = Exclude<Extract<EndingsOf<U>, { status: 'preConditionFailed' }>['type'], 'exception'>;
type Value<U, Type> = Extract<EndingsOf<U>, { type: Type }>['value'];

export class UserRequired {
  satisfied(_input: unknown, { user }: { user?: User }) {
    return user ? grant({ user }) : false;
  }
}

@UseCase()
export class Rename {
  @PreCondition() userRequired!: UserRequired;
  @PreCondition() async articleRequired() {
    return chance ? grant({ article }) : false;
  }
  @PreCondition() authorRequired(_input: unknown, { user, article }: { user: User; article: Article }) {
    return article.authorId === user.id;
  }
  @Step() rename(_input: unknown, { article }: { article: Article }) {
    return article;
  }
}
expectTypeOf<ContextOf<Rename>>().toEqualTypeOf<{ user?: User }>();
expectTypeOf<Unmet<Rename>>().toEqualTypeOf<'userRequired' | 'articleRequired' | 'authorRequired'>();
expectTypeOf<Value<Rename, 'ok'>>().toEqualTypeOf<Article>();
expectTypeOf<Value<Rename, 'articleRequired'>>().toEqualTypeOf<{ readonly name: 'articleRequired' }>();
void execute(Rename);
// @ts-expect-error The user is no text.
void execute(Rename, {}, { user: 'ada' });

// What is not granted is still asked of the caller.

@UseCase()
export class Partly {
  @PreCondition() userRequired!: UserRequired;
  @Step() run(_input: unknown, _context: { user: User; tenant: string; locale?: string }) {}
}
void execute(Partly, {}, { tenant: 'a' });
// @ts-expect-error The tenant is missing.
void execute(Partly, {}, { user: admin });
expectTypeOf<ContextOf<Partly>['locale']>().toEqualTypeOf<string | undefined>();

@UseCase()
export class OnOnePath {
  @PreCondition() maybe() {
    return chance ? grant({ article }) : true;
  }
  @Step() run(_input: unknown, _context: { article: Article }) {}
}
expectTypeOf<ContextOf<OnOnePath>>().toEqualTypeOf<{ article: Article }>();

@UseCase()
export class DifferentGrants {
  @PreCondition() either() {
    return chance ? grant({ article, user: admin }) : grant({ user: admin, guest: true });
  }
  @Step() run(_input: unknown, _context: { article: Article; user: User }) {}
}
expectTypeOf<ContextOf<DifferentGrants>>().toEqualTypeOf<{ article: Article }>();
expectTypeOf<Unmet<DifferentGrants>>().toBeNever();

@UseCase()
export class TooLittle {
  @PreCondition() userRequired!: UserRequired;
  @Step() run(_input: unknown, _context: { user: Admin }) {}
}
expectTypeOf<ContextOf<TooLittle>['user']>().toExtend<Admin>();

@UseCase()
export class MayBeUndefined {
  @PreCondition() load() {
    return grant({ article: chance ? article : undefined });
  }
  @Step() run(_input: unknown, _context: { article: Article }) {}
}
expectTypeOf<ContextOf<MayBeUndefined>>().toEqualTypeOf<{ article: Article }>();

// A member's own grant does not serve it, and two cannot serve each other.

@UseCase()
export class Narrowing {
  @PreCondition() userRequired!: UserRequired;
  @PreCondition() adminRequired(_input: unknown, _context: { user: User }) {
    return chance && grant({ user: admin });
  }
  @Step() run(_input: unknown, _context: { user: Admin }) {}
}
expectTypeOf<ContextOf<Narrowing>>().toEqualTypeOf<{ user?: User }>();

@UseCase()
export class Circular {
  @PreCondition() first(_input: unknown, { user }: { user: User }) {
    return chance && grant({ user });
  }
  @PreCondition() second(_input: unknown, { user }: { user: User }) {
    return chance && grant({ user });
  }
  @Step() run() {}
}
// @ts-expect-error The first of them needs the caller's user.
void execute(Circular, {}, {});

// A grant reaches the use cases that are steps, and does not leave its own.

@UseCase()
export class NeedsUser {
  @Step() run(_input: unknown, _context: { user: User }) {}
}
@UseCase()
export class Outer {
  @PreCondition() userRequired!: UserRequired;
  @Step(NeedsUser) inner!: Runner<NeedsUser>;
}
expectTypeOf<ContextOf<Outer>>().toEqualTypeOf<{ user?: User }>();
export const Both = flow([Outer, NeedsUser]);
// @ts-expect-error The second member is not a step of the first.
void execute(Both, {}, {});

// Refusals

export class PlanRequired {
  satisfied(): Grant<{ plan: string }> | Refusal<{ upgradeTo: string }> {
    return chance ? grant({ plan: 'pro' }) : refuse({ upgradeTo: 'pro' });
  }
}
@UseCase()
export class Limited {
  @PreCondition() quotaLeft() {
    return chance || refuse({ retryAfter: 60, name: 1 });
  }
  @PreCondition() async either() {
    return chance ? refuse({ reason: 'banned' }) : chance;
  }
  @PreCondition() planRequired!: PlanRequired;
  @Step() run() {}
}
expectTypeOf<Value<Limited, 'quotaLeft'>>().toEqualTypeOf<{ retryAfter: number; readonly name: 'quotaLeft' }>();
expectTypeOf<Value<Limited, 'either'>>().toEqualTypeOf<
  { readonly name: 'either' } | { reason: string; readonly name: 'either' }
>();
expectTypeOf<Value<Limited, 'planRequired'>['upgradeTo']>().toBeString();
expectTypeOf<Value<Limited, 'planRequired'>['condition']>().toEqualTypeOf<PlanRequired>();

@UseCase()
export class Misplaced {
  // @ts-expect-error A step cannot refuse.
  @Step() refuses() {
    return chance ? article : refuse({ why: 'no' });
  }
  // @ts-expect-error Nor can it grant.
  @Step() async grants() {
    return grant({ article });
  }
  // @ts-expect-error The values alone are no grant.
  @PreCondition() bare() {
    return chance && { article };
  }
}
// @ts-expect-error A grant has named values.
grant('ada');
