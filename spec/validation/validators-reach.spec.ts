// Places where a check that was asked for could be skipped, or applied twice, in silence.
import {
  Attribute,
  Attributes,
  executeSync,
  flow,
  Input,
  IsKind,
  Kind,
  PreCondition,
  Runner,
  Step,
  UseCase,
  Validate,
} from 'casework';
import { Min, MinLength, ValidateBy, ValidateNested } from 'class-validator';
import { z } from 'zod';

const faults = ({ value }: any) => value?.errors?.map(({ path, code }) => `${path} ${code}`);

it('holds a value to the types of a validator that has attributes, not only to its rules', () => {
  class Person extends Attributes {
    @Attribute() name!: string;
    @Attribute(Kind.Integer) @Min(0) age!: number;
  }
  @UseCase()
  class Greet {
    @Validate(Person) @Step() greet() {}
  }
  expect(faults(executeSync(Greet, { age: 'abc' }))).toEqual(['name required', 'age type']);
  expect(faults(executeSync(Greet, { name: 'Ada', age: -1 }))).toEqual(['age min']);
  expect(executeSync(Greet, { name: 'Ada', age: 36 }).type).toBe('ok');
});

it("applies a group of the attributes' rules before a step that is a use case", () => {
  @UseCase()
  class Save {
    @Step() save() {}
  }
  @UseCase()
  class Publish {
    @Attribute() @MinLength(5, { groups: ['publish'] }) title!: string;
    @Validate({ groups: ['publish'] }) @Step(Save) save!: Runner<Save>;
  }
  expect(faults(executeSync(Publish, { title: 'Hi' }))).toEqual(['title minLength']);
  expect(executeSync(Publish, { title: 'Hello' }).type).toBe('ok');
});

it('validates an entity that is taken by reference when @ValidateNested asks for it', () => {
  class Account {
    @Min(0) balance: number;
    constructor(balance: number) {
      this.balance = balance;
    }
  }
  @UseCase()
  class Close {
    @Attribute([Account]) @ValidateNested() accounts!: Account[];
    @Step() close() {
      return this.accounts[0];
    }
  }
  const good = new Account(1);
  expect(faults(executeSync(Close, { accounts: [good, new Account(-1)] }))).toEqual(['accounts.1.balance min']);
  expect(executeSync(Close, { accounts: [good] }).value).toBe(good);
});

it('keeps a value that fails @IsKind from pre-conditions and custom rules', () => {
  const query = jest.fn((_id: unknown) => true);
  class Form {
    @IsKind(Kind.String) @ValidateBy({ name: 'exists', validator: { validate: query } }) id: unknown;
  }
  @UseCase()
  class Find {
    @Input() input!: Form;
    @Step() find() {}
  }
  @UseCase()
  class FindOwn extends Find {
    @PreCondition() owned() {
      return query(this.input.id);
    }
  }
  for (const useCase of [Find, FindOwn])
    expect(faults(executeSync(useCase, { id: { $ne: null } }))).toEqual(['id isKind']);
  expect(query).not.toHaveBeenCalled();
});

it('converts once when a flow and its member have the same schema', () => {
  const schema = z.object({ price: z.coerce.number().transform((euros) => euros * 100), note: z.string().optional() });
  @UseCase()
  class Charge {
    @Input(schema) input!: z.infer<typeof schema>;
    @Step() charge() {
      return this.input;
    }
  }
  const noted = flow([[Charge, { note: 'first' }], flow([Charge])], { input: schema });
  expect(executeSync(noted, { price: '2' }).value).toEqual({ price: 200, note: 'first' });
});
