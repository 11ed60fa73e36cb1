// What would make the types lie does not compile. definition/compile-errors.spec.ts checks the advice that the compiler prints.
import { IsIn, IsNotEmpty } from 'class-validator';
import { z } from 'zod';
import {
  Attribute,
  failure,
  finish,
  Input,
  Kind,
  PreCondition,
  Runner,
  Step,
  success,
  UseCase,
  Validate,
} from 'casework';
import type { Call, Failure, Issue } from 'casework';

declare const chance: boolean;
declare const text: string;

interface Order {
  total: number;
}
class Open {
  async satisfied() {
    return true;
  }
}
class Vague {
  satisfied() {
    return chance ? true : undefined;
  }
}
interface Sender {
  execute(order: Order): Promise<void>;
}
class Send implements Sender {
  async execute(_order: Order) {}
}
class Exists {
  execute() {
    return chance;
  }
}
class Count {
  execute() {
    return 1;
  }
}
class Form {
  @IsNotEmpty() title!: string;
}
enum Role {
  Admin = 'admin',
  Guest = 'guest',
}

@UseCase()
class Other {
  @Step() other() {}
}
@UseCase()
class Another {
  @Step() another() {}
}

@UseCase({
  name: 'fits',
  safe: true,
  validate: false,
  unknownKeys: 'reject',
  transaction: { isolation: 'serializable' },
})
export class Fits {
  @Attribute() name!: string;
  @Attribute() count = 5;
  @Attribute(String, { nullable: true, optional: true }) note?: string | null;
  @Attribute([Kind.Integer]) ids!: readonly number[];
  @Attribute(Kind.oneOf(Role)) role!: Role;
  @Attribute() @IsIn(['a', 'b']) letter!: 'a' | 'b';
  @Attribute(() => Form) form!: Form;
  @Attribute(String) anything: any;

  @PreCondition() field!: Open;
  @PreCondition(() => Open) readonly lazy!: Open;
  @PreCondition() guard(input: unknown): input is Order {
    return input !== null;
  }
  @PreCondition() async later(_input: unknown, _context: unknown, { signal }: Call) {
    return signal === undefined;
  }
  @PreCondition() untypedAnswer(): any {}

  @Step(Send) byInterface!: Sender;
  @Step(Other, { with: { a: 1 } }) inner!: Runner<Other>;
  @Step(() => Other) lazyInner!: Runner<Other>;
  @Step(Send) untypedField: any;
  @Step() untypedResult(): any {}
  @Step() unknownResult(): unknown {
    return 1;
  }
  @Step() miss() {
    return chance ? { total: 1 } : null;
  }
  @Step() refuseOrNothing() {
    if (chance) return failure('late');
  }
  @Step() annotated(): Order | Failure<'late'> {
    return chance ? { total: 1 } : failure('late');
  }
  @Step() throws(): never {
    throw new Error();
  }
  @Step({ builder: (order: Order, _context: { user: string }) => order.total, undo: 'revert' }) built() {}
  @Step() inTransaction(_order: Order, _context: unknown, { transaction }: Call<{ query(): number }>) {
    return transaction.query();
  }

  @Validate()
  @Validate(Form, z.object({}), { groups: ['publish'] })
  @Validate((order: Order) => (order.total > 0 ? [] : [{ path: 'total', code: 'empty', message: 'is empty' }]))
  @Validate(async (_order: Order, _context: { user: string }): Promise<Issue[] | undefined> => undefined)
  @Step()
  validated() {}

  private revert() {}
}

export class Private {
  // @ts-expect-error private
  @Attribute() private name!: string;
  // @ts-expect-error protected
  @PreCondition() protected open!: Open;
  // @ts-expect-error private
  @Step() private act() {}
  // @ts-expect-error private
  @Input() private input!: Form;
}

export class PreConditions {
  // @ts-expect-error returns nothing
  @PreCondition() silent() {}
  // @ts-expect-error may return undefined
  @PreCondition() async optionalChain(_input: unknown, { user }: { user?: { admin: boolean } }) {
    return user?.admin;
  }
  // @ts-expect-error satisfied may return undefined
  @PreCondition() vague!: Vague;
  // @ts-expect-error no satisfied
  @PreCondition() command!: Send;
  // @ts-expect-error another class than the field's
  @PreCondition(Send) disagrees!: Open;
  // @ts-expect-error reserved
  @PreCondition() validationFailed!: Open;
  // @ts-expect-error reserved
  @PreCondition() failure!: Open;
}

export class Steps {
  // @ts-expect-error a bare boolean
  @Step() flag() {
    return chance;
  }
  // @ts-expect-error a bare boolean, or a failure
  @Step() async flagOrFailure() {
    return chance ? true : failure('late');
  }
  // @ts-expect-error a command's bare boolean
  @Step() exists!: Exists;
  // @ts-expect-error a value or undefined
  @Step() async find() {
    return [1].find(Boolean);
  }
  // @ts-expect-error the annotation hides the type
  @Step() widened(): Failure {
    return failure('late');
  }
  // @ts-expect-error no execute
  @Step() form!: Form;
  // @ts-expect-error a pre-condition
  @Step() open!: Open;
  // @ts-expect-error another class than the field's
  @Step(Count) disagrees!: Send;
  // @ts-expect-error a use case needs Runner<…>
  @Step(Other) bare!: Other;
  // @ts-expect-error the use case is not named
  @Step() unnamed!: Runner<Other>;
  // @ts-expect-error another use case
  @Step(Another) mixedUp!: Runner<Other>;
  // @ts-expect-error no such option
  @Step({ build: String }) misspelt() {}
  // @ts-expect-error a builder needs build
  @Step({ builder: Form }) unbuilt() {}
  // @ts-expect-error a validator returns a list, not a boolean
  @Validate((order: Order) => order.total > 0) @Step() predicate() {}
}

export class Attributes {
  // @ts-expect-error the type disagrees
  @Attribute(Number) name!: string;
  // @ts-expect-error a list disagrees
  @Attribute([String]) tag!: string;
  // @ts-expect-error any text would get in
  @Attribute(String) state!: 'draft' | 'live';
  // @ts-expect-error the field lacks a value
  @Attribute(Kind.oneOf('draft', 'live')) draft!: 'draft';
  // @ts-expect-error the field is optional
  @Attribute() note?: string;
  // @ts-expect-error the attribute is optional
  @Attribute({ optional: true }) title!: string;
  // @ts-expect-error the field is nullable
  @Attribute(String) body!: string | null;
  // @ts-expect-error the attribute is nullable
  @Attribute({ nullable: true }) author!: string;
  // @ts-expect-error no such option
  @Attribute(String, { optinal: true }) misspelt!: string;
}

export class MisnamedInput {
  // @ts-expect-error must be named input
  @Input() form!: Form;
}
export class WrongInputClass {
  // @ts-expect-error another class than the field's
  @Input(Open) input!: Form;
}
export class WrongSchema {
  // @ts-expect-error the output disagrees
  @Input(z.object({ title: z.number() })) input!: Form;
}

// @ts-expect-error no such option
@UseCase({ save: true })
export class Misspelt {}

// @ts-expect-error no literal
failure(text);
// @ts-expect-error no literal
success(`was-${text}`, 1);
// @ts-expect-error reserved
failure('validationFailed', {});
// @ts-expect-error reserved
finish(chance ? 'success' : 'done');
// @ts-expect-error a value that is no object needs a type
success(1);
