// What the compiler reads from a use case with no annotation. All is exported, as `declaration: true` must be able to name it.
import { expectTypeOf } from 'expect-type';
import { Attribute, execute, executeSync, failure, finish, Kind, PreCondition, Step, success, UseCase } from 'casework';
import type { ContextOf, EndingsOf, InputOf, ValidationErrors } from 'casework';

export interface User {
  id: number;
}
export interface Repository {
  name: string;
}
declare const repository: Repository;
declare const chance: boolean;

type Types<U, Status> = Extract<EndingsOf<U>, { status: Status }>['type'];
type Value<U, Type> = Extract<EndingsOf<U>, { type: Type }>['value'];
type Result<U> = Extract<EndingsOf<U>, { status: 'success' }>['value'];

export class UserRequired {
  satisfied(_input: unknown, { user }: { user?: User }) {
    return user !== undefined;
  }
}
export class Announce {
  async execute(_repository: Repository, _context: { locale: string }) {}
}

@UseCase()
export class CreateRepository {
  @Attribute() readonly name!: string;
  @Attribute(Kind.Integer) readonly projectId!: number;
  @Attribute({ optional: true }) readonly description?: string;

  private attempts = 0;
  constructor(private readonly announcer: Announce) {}

  @PreCondition() userRequired!: UserRequired;
  @PreCondition() async adminRequired(_input: unknown, { tenant }: { tenant: string }) {
    return this.isOpen() && tenant !== '';
  }

  @Step() async create() {
    if (chance) return failure('nameTaken', { name: this.name });
    if (chance) return failure('quotaReached');
    if (chance) return failure({ reason: 'unknown' });
    if (chance) return failure(new RangeError());
    return repository;
  }
  @Step() announce!: Announce;

  private isOpen() {
    return this.attempts < 3;
  }
}

// Endings

expectTypeOf<Types<CreateRepository, 'success'>>().toEqualTypeOf<'ok'>();
expectTypeOf<Types<CreateRepository, 'failure'>>().toEqualTypeOf<
  'nameTaken' | 'quotaReached' | 'error' | 'validationFailed' | 'exception'
>();
expectTypeOf<Types<CreateRepository, 'preConditionFailed'>>().toEqualTypeOf<
  'userRequired' | 'adminRequired' | 'exception'
>();
expectTypeOf<Result<CreateRepository>>().toEqualTypeOf<Repository>();
expectTypeOf<Value<CreateRepository, 'nameTaken'>>().toEqualTypeOf<{ name: string }>();
expectTypeOf<Value<CreateRepository, 'quotaReached'>>().toEqualTypeOf<{ quotaReached: true }>();
expectTypeOf<Value<CreateRepository, 'error'>>().toEqualTypeOf<{ reason: string }>();
expectTypeOf<Value<CreateRepository, 'validationFailed'>>().toEqualTypeOf<ValidationErrors>();
expectTypeOf<Value<CreateRepository, 'exception'>['exception']>().toBeUnknown();
expectTypeOf<Value<CreateRepository, 'userRequired'>['condition']>().toEqualTypeOf<UserRequired>();
expectTypeOf<Value<CreateRepository, 'adminRequired'>>().toEqualTypeOf<{ readonly name: 'adminRequired' }>();
expectTypeOf<EndingsOf<typeof CreateRepository>>().toEqualTypeOf<EndingsOf<CreateRepository>>();

@UseCase()
export class Silent {
  @Step() log() {}
  @Step() refuse() {
    if (chance) return failure('late');
  }
}
expectTypeOf<Result<Silent>>().toBeUndefined();
expectTypeOf<Types<Silent, 'success'>>().toEqualTypeOf<'ok'>();

@UseCase()
export class Sometimes {
  @Step() act() {
    if (chance) return success('sent', 1);
  }
}
expectTypeOf<Result<Sometimes>>().toEqualTypeOf<number | undefined>();

@UseCase()
export class Find {
  @Step() find() {
    return chance ? repository : null;
  }
}
expectTypeOf<Result<Find>>().toEqualTypeOf<Repository | null>();

@UseCase()
export class Flag {
  @Step() toggle() {
    return success('ok', chance);
  }
}
expectTypeOf<Result<Flag>>().toEqualTypeOf<boolean>();

// Data that looks like an ending is a value.
@UseCase()
export class LookAlike {
  @Step() read() {
    return { status: 'failure', type: 'declined', value: 1 } as const;
  }
}
expectTypeOf<Types<LookAlike, 'failure'>>().toEqualTypeOf<'validationFailed' | 'exception'>();

// Several steps that return values give a union; `result` narrows it, but never drops a finish.
@UseCase()
export class Several {
  @Step() load() {
    return chance ? finish('cached', 'text') : repository;
  }
  @Step() count({ name }: Repository) {
    return success('counted', name.length);
  }
}
@UseCase()
export class Narrowed extends Several {
  declare readonly result: number;
}
expectTypeOf<Result<Several>>().toEqualTypeOf<string | Repository | number>();
expectTypeOf<Result<Narrowed>>().toEqualTypeOf<string | number>();
expectTypeOf<Types<Narrowed, 'success'>>().toEqualTypeOf<'cached' | 'counted'>();
expectTypeOf<InputOf<Narrowed>>().toBeUnknown();

// A step that returns another call's outcome has all its endings.
@UseCase()
export class Fork {
  @Step() fork() {
    return execute(CreateRepository, { name: 'a', projectId: 1 }, { tenant: 'a', locale: 'en' });
  }
  @Step() log() {
    return executeSync(Silent);
  }
}
expectTypeOf<Result<Fork>>().toEqualTypeOf<Repository>();
expectTypeOf<EndingsOf<Fork>['type']>().toEqualTypeOf<EndingsOf<CreateRepository>['type'] | 'late'>();

// A union or an enum gives one ending for each name.
export enum Refusal {
  Expired = 'expired',
  Revoked = 'revoked',
}
@UseCase()
export class Redeem {
  @Step() check(refusal: Refusal) {
    return chance ? failure(refusal) : failure(chance ? 'used' : 'unknown', 1);
  }
}
expectTypeOf<Types<Redeem, 'failure'>>().toEqualTypeOf<
  Refusal | 'used' | 'unknown' | 'validationFailed' | 'exception'
>();

// A subclass has its parent's contract and its own, through a generic base too.
export abstract class Lookup<T extends object> {
  @Attribute(Kind.Integer) readonly id!: number;
  protected abstract load(): Promise<T | null>;
  @Step() async find() {
    const found = await this.load();
    return found ? success('found', found) : failure('notFound');
  }
}
@UseCase()
export class FindRepository extends Lookup<Repository> {
  @PreCondition() userRequired!: UserRequired;
  protected async load() {
    return repository;
  }
}
expectTypeOf<Result<FindRepository>>().toEqualTypeOf<Repository>();
expectTypeOf<EndingsOf<FindRepository>['type']>().toEqualTypeOf<
  'found' | 'notFound' | 'userRequired' | 'validationFailed' | 'exception'
>();

// An attribute stays one whatever its value can do.
@UseCase()
export class Schedule {
  @Attribute(Kind.Function) readonly filter!: (name: string) => boolean;
  @Attribute() readonly enabled!: boolean;
  @Step() schedule() {}
}
expectTypeOf<keyof InputOf<Schedule>>().toEqualTypeOf<'filter' | 'enabled'>();
expectTypeOf<Types<Schedule, 'preConditionFailed'>>().toEqualTypeOf<'exception'>();

// A step typed `any` is let through, and hides no other ending.
@UseCase()
export class Untyped {
  @PreCondition() async adminRequired(): Promise<boolean> {
    return JSON.parse('true');
  }
  @Step() read(): any {}
}
expectTypeOf<Result<Untyped>>().toBeAny();
expectTypeOf<Types<Untyped, 'preConditionFailed'>>().toEqualTypeOf<'adminRequired' | 'exception'>();

// Context: all that the members ask for.

expectTypeOf<ContextOf<CreateRepository>>().branded.toEqualTypeOf<{ user?: User; tenant: string; locale: string }>();
expectTypeOf<ContextOf<Silent>>().toBeUnknown();
