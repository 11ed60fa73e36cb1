import { randomUUID } from 'node:crypto';
import Ajv from 'ajv/dist/2020';
import addFormats from 'ajv-formats';
import {
  all,
  Attribute,
  Attributes,
  DefinitionError,
  execute,
  firstOf,
  flow,
  Input,
  Kind,
  Step,
  toJsonSchema,
  UseCase,
} from 'casework';
import { Expose, Transform, Type } from 'class-transformer';
import {
  ArrayUnique,
  Equals,
  IsEmail,
  IsInt,
  IsOptional,
  IsString,
  Length,
  Matches,
  Min,
  ValidateNested,
} from 'class-validator';
import * as valibot from 'valibot';
import { z } from 'zod';

function taking(source: any, options = {}) {
  @UseCase(options)
  class Taking {
    @Input(source) input!: any;
    @Step() run() {}
  }
  return Taking;
}

/** The engine's verdict and the schema's must both be the expected one. */
async function expectVerdicts(useCase: any, accepted: object[], refused: object[]) {
  const validate = addFormats(new Ajv({ strictTypes: true })).compile(toJsonSchema(useCase));
  for (const input of [...accepted, ...refused]) {
    const verdict = accepted.includes(input);
    const engine = (await execute<any, any>(useCase, input)).isSuccess();
    expect({ input, engine, schema: validate(input) }).toEqual({ input, engine: verdict, schema: verdict });
  }
}

describe('attributes', () => {
  it('gives types, rules, wire names and defaults', () => {
    @UseCase({ name: 'Search', unknownKeys: 'reject' })
    class Search {
      @Attribute() @Matches(/^\w+$/) term!: string;
      @Attribute(Kind.Integer) @Expose({ name: 'per_page' }) @Min(1) perPage = 20;
      @Attribute(Kind.oneOf('asc', 'desc'), { default: 'asc' }) order!: string;
      @Attribute([String], { optional: true }) @ArrayUnique() tags?: string[];
      @Attribute(String) requestId: string = randomUUID();
      @Step() run() {}
    }
    expect(toJsonSchema(Search)).toEqual({
      $schema: 'https://json-schema.org/draft/2020-12/schema',
      title: 'Search',
      type: 'object',
      properties: {
        term: { type: 'string', pattern: '^\\w+$' },
        per_page: { type: ['integer', 'null'], minimum: 1, default: 20 },
        order: { type: ['string', 'null'], enum: ['asc', 'desc', null], default: 'asc' },
        tags: { type: ['array', 'null'], items: { type: 'string' }, uniqueItems: true },
        requestId: { type: ['string', 'null'] },
      },
      required: ['term'],
      additionalProperties: false,
    });
  });

  it('counts characters, trims and reads addresses as the engine does', async () => {
    class Form {
      @Attribute({ trim: true }) @Length(1, 2) name!: string;
      @Attribute({ optional: true }) @IsEmail() email?: string;
    }
    await expectVerdicts(
      taking(Form),
      [{ name: '❤️❤️' }, { name: '😀😀' }, { name: '  ab  ' }, { name: 'a', email: 'zoë@example.com' }],
      [{ name: 'abc' }, { name: '😀😀😀' }, { name: '  ' }, { name: 'a', email: 'zoe' }],
    );
  });

  it('leaves to a transform what it may be given', async () => {
    class Form {
      @Attribute([Number]) @Transform(({ value }) => value.split(',')) ids!: number[];
    }
    await expectVerdicts(taking(Form), [{ ids: '1,2' }], [{}]);
  });

  it('marks secrets, and shows no value of theirs', () => {
    class Login {
      @Attribute({ default: 'hunter1' }) user!: string;
    }
    class Form {
      @Attribute({ secret: true, default: 'hunter2' }) password!: string;
      @Attribute({ secret: true }) @Equals('hunter3') token!: string;
      @Attribute(Login, { secret: true }) login!: Login;
      @Attribute(Kind.Object, { default: { password: 'hunter4' } }) settings!: object;
    }
    const schema = toJsonSchema(Form);
    expect(schema.properties?.token).toEqual({ type: 'string', writeOnly: true });
    expect(JSON.stringify(schema)).not.toContain('hunter');
  });

  it('refuses a class with no input, and what is no class', () => {
    expect(() => toJsonSchema(class Bare {})).toThrow('Bare has no input to describe');
    expect(() => toJsonSchema(undefined as never)).toThrow(DefinitionError);
  });
});

describe('nested classes', () => {
  it('describes a class that contains itself', async () => {
    class Tree extends Attributes {
      @Attribute() @Min(0) size!: number;
      @Attribute([() => Tree], { optional: true }) children?: Tree[];
    }
    const tree = (size: number) => ({ size: 1, children: [{ size: 1, children: [{ size }] }] });
    expect(Object.keys(toJsonSchema(Tree).$defs ?? {})).toEqual(['Tree']);
    await expectVerdicts(taking(Tree), [tree(0)], [tree(-1)]);
  });

  it('keeps two classes of one name apart', async () => {
    const [First, Second] = [Number, Boolean].map((type) => {
      class Item {
        @Attribute(type) value!: any;
      }
      return Item;
    });
    class Form {
      @Attribute(First) first!: any;
      @Attribute(Second) second!: any;
    }
    expect(Object.keys(toJsonSchema(Form).$defs ?? {})).toEqual(['Item', 'Item2']);
    await expectVerdicts(
      taking(Form),
      [{ first: { value: 5 }, second: { value: true } }],
      [{ first: { value: 5 }, second: { value: 5 } }],
    );
  });

  it('follows a DTO, its discriminator and its Map', async () => {
    class Card {
      @IsString() number!: string;
    }
    class Credit {
      @IsInt() amount!: number;
    }
    const subTypes = [
      { name: 'card', value: Card },
      { name: 'credit', value: Credit },
    ];
    class Order {
      @ValidateNested() @Type(() => Object, { discriminator: { property: 'by', subTypes } }) payment!: Credit;
      @IsOptional() @Type(() => Credit) extras?: Map<string, Credit>;
    }
    await expectVerdicts(
      taking(Order, { unknownKeys: 'reject' }),
      [
        {},
        { payment: { by: 'card', number: '1' } },
        { payment: { by: 'credit', amount: 1 }, extras: { a: { amount: 1 } } },
      ],
      [{ payment: { by: 'card', amount: 1 } }, { payment: { by: 'cash' } }, { extras: { a: {} } }, { payment: null }],
    );
  });
});

describe('flows', () => {
  @UseCase({ unknownKeys: 'reject' })
  class Create {
    @Attribute() @Min(18) age!: number;
    @Step() run() {
      return { userId: 7 };
    }
  }
  @UseCase()
  class Greet {
    @Attribute() @Min(1) userId!: number;
    @Attribute({ optional: true }) greeting?: string;
    @Step() run() {}
  }

  it('asks only for what no step can supply, and lists the rest', async () => {
    const SignUp = flow([flow([Create]), Greet]);
    expect(Object.keys(toJsonSchema(SignUp).properties ?? {})).toEqual(['age', 'userId', 'greeting']);
    await expectVerdicts(
      SignUp,
      [{ age: 18 }, { age: 18, userId: 0, stray: 1 }],
      [{}, { age: 17 }, { age: 18, greeting: {} }],
    );
  });

  it('leaves out the values that a step is given', async () => {
    await expectVerdicts(flow([[Create, { age: 20 }], Greet]), [{}, { age: 1 }], [{ greeting: {} }]);
  });

  it('takes what any member of firstOf takes, and asks nothing for all', async () => {
    await expectVerdicts(firstOf([Create, Greet]), [{ age: 18 }, { age: 1, userId: 1 }], [{}, { age: 1, userId: 0 }]);
    await expectVerdicts(all([Create, Greet]), [{}, { age: 1 }], []);
  });

  it('describes the whitelist alone when there is one', () => {
    class Form {
      @Attribute() age!: number;
    }
    expect(toJsonSchema(flow([Create, Greet], { input: Form })).properties).toEqual({ age: { type: 'number' } });
  });
});

describe('Standard Schemas', () => {
  const Node: z.ZodType = z.object({
    size: z.number().min(0),
    at: z.coerce.date().optional(),
    next: z.lazy(() => Node).optional(),
  });
  const cases: [object[], object[]] = [
    [{ size: 1, at: '2024-03-10', next: { size: 0 } }],
    [{ size: 1, next: { size: -1 } }],
  ];

  it('lets a schema describe itself', () => expectVerdicts(taking(Node), ...cases));

  it('keeps its references right inside a flow', () => expectVerdicts(flow([taking(Node)]), ...cases));

  it('accepts anything for a schema that cannot', () => {
    expect(Object.keys(toJsonSchema(taking(valibot.object({ a: valibot.string() }))))).toEqual(['$schema', 'title']);
  });
});
