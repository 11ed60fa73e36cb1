import * as rules from 'class-validator';
import {
  IsEmail,
  IsIn,
  IsInt,
  IsNotEmpty,
  IsOptional,
  Length,
  Matches,
  Min,
  ValidateBy,
  ValidateIf,
} from 'class-validator';
import { Attribute, execute, executeSync, Kind, PreCondition, UseCase } from 'casework';
import { brief, Echo, faults, run, taking, withAttribute } from '../attributes/support';

const custom = (name: string, validate, options?) => ValidateBy({ name, validator: { validate } }, options);

describe('the rules of an input', () => {
  it('are all reported at once, beside the faults of conversion, in the order of the attributes', () => {
    @UseCase()
    class SignUp extends Echo {
      @Attribute() @IsEmail() email!: string;
      @Attribute(Kind.Integer) @Min(18) age!: number;
      @Attribute() @Matches(/^\w+$/) @Length(3, 9) login!: string;
      @Attribute() @Length(1, 9) name!: string;
    }
    expect(faults(SignUp, { email: 'x', age: 'old', login: '!' })).toEqual([
      'email:isEmail',
      'age:type',
      'login:isLength',
      'login:matches',
      'name:required',
    ]);
  });

  it('may be none', () => expect(faults(withAttribute(String), { value: 'a' })).toEqual([]));

  it.each([/^a+$/g, /a+/y])('give the same answer each time for %p', (pattern) => {
    const Matching = withAttribute(String, {}, Matches(pattern));
    expect(['aa', 'aa', 'b', 'aa'].map((value) => faults(Matching, { value }).length)).toEqual([0, 0, 1, 0]);
  });

  it('carry their plain arguments as params', () => {
    const paramsOf = (rule) => run(withAttribute(String, {}, rule), { value: '' }).errors[0].params;
    expect([Length(1, 64), IsIn(['a', 'b']), IsEmail(), Matches(/a/)].map(paramsOf)).toEqual([
      [1, 64],
      [['a', 'b']],
      undefined,
      undefined,
    ]);
  });

  it('are worded by their own message, in which a value stays text', () => {
    const messageOf = (message, value) =>
      run(withAttribute(String, {}, Length(20, 30, { message })), { value }).errors[0].message;
    expect(messageOf('$property needs $constraint1, not "$value"', 'a')).toBe('value needs 20, not "a"');
    expect(messageOf(({ value, constraints }) => `${value} < ${constraints[0]}`, 'a')).toBe('a < 20');
    expect(messageOf('got $value', '$& $target')).toBe('got $& $target');
  });

  it('follow @ValidateIf and validateIf, which see converted values', () => {
    class Delivery {
      @Attribute(Boolean) ship!: boolean;
      @Attribute() @ValidateIf(({ ship }) => ship) @IsNotEmpty() address!: string;
      @Attribute() @IsNotEmpty({ validateIf: ({ ship }) => !ship }) shop!: string;
    }
    const given = { address: '', shop: '' };
    expect(faults(taking(Delivery), { ...given, ship: 'on' })).toEqual(['address:isNotEmpty']);
    expect(faults(taking(Delivery), { ...given, ship: 'off' })).toEqual(['shop:isNotEmpty']);
  });

  it('of a group do not run unless it is asked for, or they are marked always', () => {
    const Grouped = withAttribute(Number, {}, Min(5, { groups: ['big'] }), IsInt({ groups: ['big'], always: true }));
    expect(faults(Grouped, { value: 1.5 })).toEqual(['value:isInt']);
  });

  it('are read once, so that other classes in the process cost a call nothing', () => {
    const Checked = withAttribute(String, {}, IsEmail());
    faults(Checked, { value: 'a' });
    const storage = rules.getMetadataStorage();
    const scans = [
      jest.spyOn(storage, 'getTargetValidationMetadatas'),
      jest.spyOn(storage, 'getTargetValidatorConstraints'),
    ];
    expect(faults(Checked, { value: 'a' })).toEqual(['value:isEmail']);
    expect(scans.map(({ mock }) => mock.calls.length)).toEqual([0, 0]);
    jest.restoreAllMocks();
  });
});

describe("a subclass's rules", () => {
  class Draft {
    @IsOptional() @Length(1, 3) title?: string;
    @IsOptional() @IsEmail() email?: string;
  }
  class Published extends Draft {
    @IsNotEmpty() declare title: string;
  }

  it("replace those of the parent's that are of their sort, and keep the others, as in class-validator", () => {
    expect(faults(taking(Published), {})).toEqual([]);
    expect(faults(taking(Published), { title: '' })).toEqual(['title:isNotEmpty']);
    expect(faults(taking(Published), { title: 'longer', email: 'x' })).toEqual(['email:isEmail']);
  });

  it('leave the parent as it was', () => expect(faults(taking(Draft), {})).toEqual([]));
});

describe('a custom rule', () => {
  it('sees the converted value and the whole object', () => {
    class Range {
      @Attribute(Date) @custom('before', (from, { object }) => from < object.to) from!: Date;
      @Attribute(Date) to!: Date;
    }
    expect(faults(taking(Range), { from: '2024/3/9', to: '2024/3/10' })).toEqual([]);
    expect(run(taking(Range), { from: '2024/3/10', to: '2024/3/9' }).errors).toEqual([
      { path: 'from', code: 'before', message: 'from is not valid' },
    ]);
  });

  it('is not asked about a value of the wrong type', () => {
    const ask = jest.fn(() => true);
    class Lookup {
      @rules.IsUUID() @custom('exists', ask) id: unknown;
      @Attribute(Kind.Integer) @custom('exists', ask) count!: number;
    }
    expect(faults(taking(Lookup), { id: { $ne: null }, count: 'x' }).sort()).toEqual(['count:type', 'id:isUuid']);
    expect(ask).not.toHaveBeenCalled();
  });

  it('runs only once the pre-conditions have passed, even under the name of a built-in rule', () => {
    const ask = jest.fn(() => false);
    @UseCase()
    class Guarded extends withAttribute(String, {}, custom('isEmail', ask)) {
      @PreCondition() userRequired(_input, { user }) {
        return user !== undefined;
      }
    }
    expect(executeSync(Guarded, { value: 'a' }, {}).type).toBe('userRequired');
    expect(ask).not.toHaveBeenCalled();
    expect(executeSync(Guarded, { value: 'a@example.com' }, { user: 'Ada' }).type).toBe('validationFailed');
  });

  it('is awaited, for each item if it says so', async () => {
    const Free = withAttribute(
      [String],
      {},
      custom('free', async (name) => name !== 'taken', { each: true }),
    );
    const outcome: any = await execute(Free, { value: ['new', 'taken'] });
    expect(brief(outcome.value.errors)).toEqual(['value:free']);
    expect((await execute(Free, { value: ['new'] })).status).toBe('success');
  });

  it('that throws is no validation error', async () => {
    const error = new Error('down');
    await expect(
      execute(
        withAttribute(
          String,
          {},
          custom('free', () => Promise.reject(error)),
        ),
        { value: 'a' },
      ),
    ).rejects.toBe(error);
  });
});
