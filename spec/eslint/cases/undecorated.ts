import { EventEmitter } from 'node:events';
import { applyDecorators, Inject, Injectable, SetMetadata } from '@nestjs/common';
import * as casework from 'casework';
import { Attribute, Attributes, Input, PreCondition, Step, UseCase, Validate, type Runner } from 'casework';
import { IsEmail, registerDecorator } from 'class-validator';
import { Compiled, ConcreteParent, FaultyParent, Guarded, Loads, Operation, Stage } from './parents';

class Mailer { send() {} }
class Admin { satisfied() { return true; } }
class Announce { execute() {} }
const IsSlug = () => (target: object, propertyName: string) =>
  registerDecorator({ target: target.constructor, propertyName, validator: { validate: () => true } });

@UseCase()
export class Forgetful {
  // reported: Forgetful.title is public and has no decorator, so Casework passes it by. Add @Attribute()
  readonly title!: string;
  // reported: Forgetful.email
  @IsEmail() readonly email!: string;
  // reported: Forgetful.slug
  @IsSlug() readonly slug!: string;
  // reported: Forgetful.injected
  @Inject(Mailer) injected!: Mailer;
  // reported: Add @PreCondition()
  admin!: Admin;
  // reported: Add @PreCondition()
  byHand = new Admin();
  // reported: Add @Step()
  announce!: Announce;
  // reported: Add @Step()
  inner!: Runner<Tidy>;
  // reported: Forgetful.result has no decorator
  readonly result!: undefined;
  // reported: Forgetful.arrow is public, so the compiler
  arrow = () => true;
  // reported: Forgetful.mailer is public, so the compiler takes it for part of the contract. Make it private.
  constructor(readonly mailer: Mailer, notAMember: Mailer) { notAMember.send(); }
  set size(_size: number) {}
  // reported: Forgetful.size is public, so
  get size() { return 1; }
  // reported: Forgetful.authorRequired is public and has no decorator, so it never runs. Add @PreCondition()
  async authorRequired() { return this.title === ''; }
  // reported: Add @Step()
  save() {}
  // reported: Forgetful.validated
  @Validate() validated() {}
  // reported: Forgetful.quoted name
  'quoted name'() {}
  @Step({ undo: 'refund' }) charge() {}
  // reported: Forgetful.refund is public, so the compiler
  refund() {}
}

@UseCase()
export class Tidy {
  static readonly limit = 1;
  static create() {}
  declare readonly result: number;
  @Attribute() readonly title!: string;
  private state = 0;
  #secret = 1;
  constructor(private readonly mailer: Mailer, protected readonly other: Mailer) {}
  @Step() run() { return [1].map(this.helper, this).length; }
  private helper() { return this.#secret; }
  protected get size() { return 1; }
  @SetMetadata('cron', '* * * * *') nightly() {}
  onModuleInit() {}
  onApplicationShutdown() {}
  toJSON() { return {}; }
  [Symbol.iterator]() {}
}

@UseCase()
export class Overloaded {
  run(value: string): void;
  run(value: number): void;
  @Step() run(_value: unknown) {}
}

// However the decorators are named
@Operation()
export class Renamed {
  @Stage() run() {}
  @casework.PreCondition() allowed() { return true; }
  // reported: Renamed.forgotten
  forgotten() {}
}

const Email = () => applyDecorators(Attribute(String) as PropertyDecorator, IsEmail());
const Guard = PreCondition();
function Service() { return (target: casework.Class) => UseCase()(target); }

@UseCase()
export class Wrapped {
  @Email() readonly email!: string;
  @Guard allowed() { return true; }
  @Step() run(_input: { email: string }) {}
}

@Service()
export class WrappedClass {
  // reported: WrappedClass.forgotten
  forgotten() {}
  @Step() run() {}
}

export class ByCall { @Step() run() {} }
UseCase()(ByCall);

// Inheritance
@UseCase()
// reported: Guarded.ownerRequired is public
export class Inherits extends Guarded { @Step() run() {} }

@UseCase()
export class Mends extends Guarded {
  override userRequired() { return false; }
  @PreCondition() override ownerRequired() { return true; }
  @Step() run() {}
}

@UseCase()
export class ReportedAtItsParent extends FaultyParent {}

@UseCase()
export class OverridesAStep extends Loads {
  override load() { return { id: this.helper() }; }
}

abstract class Shared {
  // reported: Shared.once is public
  once() { return true; }
  abstract decoratedBelow(): boolean;
}
@UseCase()
export class First extends Shared { @PreCondition() decoratedBelow() { return true; } @Step() run() {} }
@UseCase()
export class Second extends Shared { @PreCondition() decoratedBelow() { return true; } @Step() run() {} }

@UseCase()
export class OfCompiled extends Compiled {
  override check() { return true; }
  @Step() run(_loaded: { id: number }) {}
  // reported: OfCompiled.own
  own() {}
}

@UseCase()
export class Emits extends EventEmitter { @Step() run() {} }

function Audited<T extends new (...args: any[]) => object>(Base: T) {
  class WithAudit extends Base {
    @Step() audit() { this.note(); }
    protected note() {}
    // reported: WithAudit.auditorRequired
    auditorRequired() { return true; }
  }
  return WithAudit;
}

@UseCase()
export class Mixed extends Audited(ConcreteParent) {
  override audit() {}
  override first() {}
}

// Classes
// reported: NoUseCase has steps but is no use case
export class NoUseCase { @Step() run() {} }

@Injectable()
// reported: OnlyInjectable has steps
export class OnlyInjectable { @Step() run() {} }

// reported: Subclass has steps
export class Subclass extends Overloaded {}

export class Unrelated { name = ''; run() {} }

// Input classes
export class Form {
  @Attribute() readonly name!: string;
  @IsEmail() readonly email!: string;
  // reported: Form.note has no decorator, so it is never filled
  readonly note?: string;
  readonly kind = 'form';
  cached?: string;
  label() { return (this.cached ??= this.name); }
}

export class Money extends Attributes {
  @Attribute() readonly cents!: number;
  // reported: Money.currency
  readonly currency!: string;
  get euros() { return this.cents / 100; }
}

class BareDto {
  // reported: BareDto.name
  name!: string;
}

@UseCase()
export class TakesBare {
  @Input(BareDto) readonly input!: BareDto;
  @Step() run() {}
}

@UseCase()
export class ForgotInput {
  // reported: Add @Input()
  readonly input!: Form;
  @Step() run() {}
}
