import 'reflect-metadata';
import { IsEmail, IsInt, Min } from 'class-validator';
import { container } from 'tsyringe';
import * as v from 'valibot';
import { z } from 'zod';
import { Attribute, execute, executeSync, explain, Input, Kind, PreCondition, Step, UseCase } from 'casework';

const faults = ({ value }) => value.errors.map(({ path, code }) => `${path} ${code}`);

function taking(source, options = {}) {
  @UseCase(options)
  class Take {
    @Input(source) input;
    @Step() take(input, _context, call) {
      expect([this.input, call.input].map((each) => each === input)).toEqual([true, true]);
      return input;
    }
  }
  return Take;
}

describe('decorators', () => {
  it('only record: nothing is built or looked up, and the methods stay as written', () => {
    const [built, lookedUp] = [jest.fn(), jest.fn()];
    @UseCase()
    class Add {
      @Attribute(() => lookedUp()) amount = built();
      @PreCondition(() => lookedUp()) allowed;
      @Step() add(a, b) {
        return a + b;
      }
    }
    expect([built.mock.calls, lookedUp.mock.calls]).toEqual([[], []]);
    expect(Object.getPrototypeOf(Add.prototype)).toBe(Object.prototype);
    expect(new Add().add(1, 2)).toBe(3);
  });

  it('are read once, however many calls follow', () => {
    class Command {
      execute() {}
    }
    const lookUp = jest.fn(() => Command);
    @UseCase()
    class Run {
      @Step(() => lookUp()) command;
    }
    for (let call = 0; call < 3; call++) executeSync(Run).unwrap();
    expect(lookUp).toHaveBeenCalledTimes(1);
  });

  it("take a field's class from the argument before the emitted type", () => {
    class Mail {
      execute() {
        return 'mail';
      }
    }
    class Text extends Mail {
      override execute() {
        return 'text';
      }
    }
    @UseCase()
    class Notify {
      @Step() first!: Mail;
      @Step(Text) second!: Mail;
      @Step(() => Later) third!: Mail;
    }
    class Later {
      execute = () => 'later';
    }
    expect(executeSync(Notify).transitions.map(({ value }) => value)).toEqual(['mail', 'text', 'later']);
  });

  it("take an attribute's type from a default or an initialiser", () => {
    @UseCase()
    class List {
      @Attribute({ default: 1 }) page;
      @Attribute() archived = false;
      @Step() list(input) {
        return input;
      }
    }
    expect(executeSync(List, { page: '2', archived: 'yes' }).value).toEqual({ page: 2, archived: true });
    expect(executeSync(List).value).toEqual({ page: 1, archived: false });
  });
});

describe('@UseCase', () => {
  class Line {
    @Attribute(Kind.Integer) @Min(1) quantity!: number;
  }
  class Order {
    @Attribute() @IsEmail() email!: string;
    @Attribute([Line]) lines!: Line[];
  }
  const extra = { email: 'a@example.com', role: 'admin', lines: [{ quantity: 1, price: 0 }] };

  it('makes the class injectable', () => {
    class Clock {}
    @UseCase()
    class Stamp {
      constructor(readonly clock: Clock) {}
    }
    expect(container.resolve(Stamp).clock).toBeInstanceOf(Clock);
  });

  it('is named after its class unless it is given a name', () => {
    expect([explain(taking(Order)).name, explain(taking(Order, { name: 'orders.take' })).name]).toEqual([
      'Take',
      'orders.take',
    ]);
  });

  it('validate: false skips the rules at any depth, and still enforces the types', () => {
    const Lax = taking(Order, { validate: false });
    const input = { email: 'nobody', lines: [{ quantity: '0' }] };
    expect(faults(executeSync(taking(Order), input))).toEqual(['email isEmail', 'lines.0.quantity min']);
    expect(executeSync(Lax, input).value).toEqual({ email: 'nobody', lines: [{ quantity: 0 }] });
    expect(faults(executeSync(Lax, { lines: [{ quantity: 'x' }] }))).toEqual([
      'email required',
      'lines.0.quantity type',
    ]);
  });

  it('strips unknown keys at every depth', () => {
    expect(executeSync(taking(Order), extra).value).toEqual({ email: 'a@example.com', lines: [{ quantity: 1 }] });
  });

  it("unknownKeys: 'reject' reports them at every depth", () => {
    const outcome = executeSync(taking(Order, { unknownKeys: 'reject' }), extra);
    expect(faults(outcome).sort()).toEqual(['lines.0.price unknown', 'role unknown']);
  });

  it('lets no input overwrite a dependency, a step or a pre-condition', () => {
    @UseCase()
    class Guarded {
      @Attribute() name!: string;
      private limit = 1;
      @PreCondition() allowed() {
        return this.limit > 1;
      }
      @Step() run() {}
    }
    expect(executeSync(Guarded, { name: 'a', limit: 2, allowed: () => true }).type).toBe('allowed');
  });
});

describe('@Input', () => {
  class WithAttributes {
    @Attribute(Kind.Integer) @Min(18) age!: number;
  }
  class ExistingDto {
    @IsInt() @Min(18) age!: number;
  }

  it.each([WithAttributes, ExistingDto])('gives a frozen instance of the class %p', (type) => {
    const { value } = executeSync(taking(type), { age: '20', role: 'admin' });
    expect(value).toBeInstanceOf(type);
    expect(Object.entries(value)).toEqual([['age', 20]]);
    expect(Object.isFrozen(value)).toBe(true);
    expect(faults(executeSync(taking(type), { age: '17' }))).toEqual(['age min']);
  });

  it.each([
    ['zod', z.object({ tags: z.array(z.string().transform((tag) => tag.length)) })],
    [
      'valibot',
      v.object({
        tags: v.array(
          v.pipe(
            v.string(),
            v.transform((tag) => tag.length),
          ),
        ),
      }),
    ],
  ])('gives the output of a %s schema', (_, schema) => {
    expect(executeSync(taking(schema), { tags: ['abc'], role: 'admin' }).value).toEqual({ tags: [3] });
    expect(faults(executeSync(taking(schema), { tags: ['a', 1] }))).toEqual(['tags.1 rejected']);
  });

  it('awaits an async schema', async () => {
    const Take = taking(z.object({ name: z.string().refine(async (name) => name !== 'root', 'is taken') }));
    expect((await execute(Take, { name: 'ada' })).value).toEqual({ name: 'ada' });
    expect((await execute(Take, { name: 'root' })).value).toEqual({
      errors: [{ path: 'name', code: 'rejected', message: 'is taken' }],
    });
  });

  it('takes a schema of a value that is no object', () => {
    expect(executeSync(taking(z.coerce.number()), '42').value).toBe(42);
  });

  it.each([[{ any: 'key' }], [new Map()], [[1]], ['text'], [0], [null]])(
    'with neither @Input nor attributes, %p is passed on untouched',
    (input) => {
      @UseCase()
      class Echo {
        @Step() echo(input) {
          return [input];
        }
      }
      expect(executeSync(Echo, input).value[0]).toBe(input);
      expect(Object.isFrozen(Object(input))).toBe(false);
    },
  );
});
