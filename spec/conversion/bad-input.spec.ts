// Bad input is validationFailed, whatever code of the author's it passes through.
import { setImmediate as tick } from 'node:timers/promises';
import { PartialType, PickType } from '@nestjs/swagger';
import { Expose, Transform, Type } from 'class-transformer';
import * as v from 'class-validator';
import {
  Attribute,
  Attributes,
  DefinitionError,
  execute,
  executeSync,
  Input,
  Kind,
  PreCondition,
  Step,
  UseCase,
  Validate,
} from 'casework';
import { accepted, brief, Echo, faults, run, taking, thrownBy, withAttribute } from '../attributes/support';
import { collectWarnings } from '../definition/warnings/support';
import { custom } from './support';

const warnings = collectWarnings();
const trim = Transform(({ value }) => value.trim());

/** A use case that takes the class, behind a pre-condition that the context answers. */
function guarded(type) {
  @UseCase()
  class Guarded extends Echo {
    @Input(type) input;
    @PreCondition() allowed(input, ask) {
      return ask(input);
    }
  }
  return (input, ask: (input) => boolean): any => executeSync(Guarded, input, ask);
}

describe('a @Transform that throws', () => {
  it.each([
    ['a TypeError', (value) => value.trim(), 5],
    ['a SyntaxError', JSON.parse, '{'],
    ['a RangeError', (value) => new Date(value).toISOString(), 'never'],
    ['a URIError', decodeURIComponent, '%'],
    ["one of Node's own", (value) => new URL(value).host, 'nowhere'],
  ])('%s gives a type error, and one warning', (_, transform, value) => {
    const One = withAttribute(
      String,
      {},
      Transform((params) => transform(params.value)),
    );
    expect([faults(One, { value }), faults(One, { value })]).toEqual([['value:type'], ['value:type']]);
    expect(warnings).toEqual([expect.stringMatching(/^transformThrew: One\.value: /)]);
  });

  it('at a null that counts as left out leaves it out, with no warning', () => {
    expect(accepted(withAttribute(String, { optional: true }, trim), { value: null })).toEqual({});
    expect(accepted(withAttribute(String, { default: 'a' }, trim), { value: null })).toEqual({ value: 'a' });
    expect(accepted(withAttribute(String, { nullable: true }, trim), { value: null })).toEqual({ value: null });
    expect(faults(withAttribute(String, {}, trim), { value: null })).toEqual(['value:required']);
    expect(warnings).toEqual([]);
  });

  it('anything else waits for the pre-conditions', () => {
    const error = new Error('no');
    class Form {
      @Attribute(String)
      @Transform(() => {
        throw error;
      })
      name!: string;
      @Attribute(Number) age!: number;
    }
    const call = guarded(Form);
    expect(call({ name: 'a' }, () => false).type).toBe('allowed');
    expect(thrownBy(() => call({ name: 'a' }, () => true))).toBe(error);
  });

  it('is as a setter, or a @Type function, that does', () => {
    class Dto {
      @v.Allow() set name(value) {
        value.trim();
      }
      @Type(({ object }) => (object.kind.startsWith('a') ? Dto : Dto)) child;
    }
    expect(faults(taking(Dto), { name: 5, child: {} })).toEqual(['name:type', 'child:type']);
  });
});

describe('code that reads a bad sibling', () => {
  class Trip {
    @Attribute(Date) @v.MinDate(new Date(0)) from!: Date;
    @Attribute(Date) @custom((to, { object }) => to.getTime() > object.from.getTime()) to!: Date;
    @Attribute(String, { optional: true })
    @v.ValidateIf(({ from }) => from.getDay() === 0)
    @v.MinLength(3)
    why?: string;
    @Attribute(String, { default: (raw) => (raw.from as string).slice(0, 4) }) year!: string;
  }

  it.each([5, {}, undefined, 'soon'])('ends as validationFailed for %p', (from) =>
    expect(faults(taking(Trip), { from, to: '2024-03-10', why: 'a' })).toEqual([expect.stringMatching(/^from:/)]),
  );

  it('does so for an async rule, a getter and a message', async () => {
    class Dto {
      @v.IsUUID() id!: string;
      @custom(async (_, { object }) => Promise.reject(new Error(`no uuid: ${object.id}`))) name!: string;
      @v.Min(1, { message: ({ object }) => Object(object).id.trim() }) count!: number;
      @v.Length(8) get short() {
        return this.id.slice(0, 8);
      }
    }
    Reflect.deleteMetadata('design:type', Dto.prototype, 'id');
    const { value }: any = await execute(taking(Dto), { id: 5, count: 0 });
    expect(brief(value.errors)).toEqual(['id:isUuid', 'count:min']);
  });

  it('throws after the pre-conditions when no sibling is bad', () => {
    class Dto {
      @v.ValidateIf(({ missing }) => missing.length > 0) @v.IsUUID() id!: string;
    }
    expect(guarded(Dto)({}, () => false).type).toBe('allowed');
    expect(thrownBy(() => guarded(Dto)({}, () => true))).toBeInstanceOf(TypeError);
  });

  it('is no excuse for a rule that reads none', () => {
    class Dto {
      @v.IsUUID() id!: string;
      @custom(() => {
        throw new Error('down');
      })
      name!: string;
    }
    expect(() => run(taking(Dto), { id: 'x', name: 'a' })).toThrow('down');
  });

  describe('hands no pre-condition the bad value', () => {
    class Share {
      @Attribute(String) @v.IsUUID() ownerId!: string;
      @Attribute(String, { default: (raw) => raw.ownerId }) editorId!: string;
      @Attribute(String) @Expose() @Transform(({ obj }) => obj.ownerId) readerId!: string;
      @Attribute(String, { default: (raw) => raw.title }) slug!: string;
      @Attribute(String) title!: string;
    }
    const input = { ownerId: "' OR 1=1", title: 'a' };

    it.each(['editorId', 'readerId'])('by %s', (name) => {
      const query = jest.fn(() => false);
      expect(guarded(Share)(input, (given) => query(given[name])).type).toBe('validationFailed');
      expect(query).not.toHaveBeenCalled();
    });

    it('and leaves it what came from a good one', () => {
      expect(guarded(Share)(input, ({ slug }) => slug !== 'a').type).toBe('allowed');
      expect(guarded(Share)({ ...input, editorId: 'b' }, ({ editorId }) => editorId !== 'b').type).toBe('allowed');
    });
  });
});

describe('an optional attribute that is left out', () => {
  class Delivery {
    @Attribute(Boolean) ship!: boolean;
    @Attribute(String, { optional: true })
    @v.ValidateIf(({ ship }) => ship)
    @v.IsDefined()
    @v.Length(3)
    street?: string;
    @Attribute(String, { optional: true }) @v.IsDefined({ validateIf: ({ ship }) => !ship }) shop?: string;
    @Attribute(String, { optional: true }) @v.IsDefined() note?: string;
  }

  it('meets @IsDefined under a condition, and no other rule', () => {
    expect(faults(taking(Delivery), { ship: true })).toEqual(['street:isDefined']);
    expect(faults(taking(Delivery), { ship: true, street: null })).toEqual(['street:isDefined']);
    expect(faults(taking(Delivery), { ship: false })).toEqual(['shop:isDefined']);
  });
});

describe('PartialType', () => {
  class Post {
    @Attribute(Boolean, { default: false }) pinned!: boolean;
    @Attribute(Date, { default: () => new Date() }) at!: Date;
    @Attribute([String]) tags: string[] = [];
    @Attribute(Number) rank = 1;
  }

  it.each([PartialType(Post), class extends PartialType(Post) {}, PickType(PartialType(Post), ['pinned', 'rank'])])(
    'brings back no default',
    (Patch) => {
      expect(Object.keys(accepted(taking(Patch), {}))).toEqual([]);
      expect(accepted(taking(Patch), { pinned: 'on' })).toEqual({ pinned: true });
    },
  );

  it('keeps one that its subclass writes', () =>
    expect(
      accepted(
        taking(
          class extends PartialType(Post) {
            override rank = 2;
          },
        ),
        {},
      ),
    ).toEqual({ rank: 2 }));
});

it.each([
  [Date, v.IsISO8601()],
  [Date, v.IsDateString()],
  [[Date], v.IsRFC3339({ each: true })],
  [Number, v.IsNumberString()],
  [Boolean, v.IsBooleanString()],
])('an attribute of %p with a rule about its text is a DefinitionError', (type, rule) => {
  const error = thrownBy(() => run(withAttribute(type, {}, rule), {}));
  expect([error.constructor, error.message]).toEqual([
    DefinitionError,
    expect.stringMatching(/^One\.value: .*Remove the rule/),
  ]);
});

describe("the author's message and context", () => {
  const context = { id: 'E17' };
  const errorOf = (type, rule, value, options = {}) => run(withAttribute(type, options, rule), { value }).errors;

  it('word a value that is missing or cannot be converted, whose code stays', () => {
    expect(errorOf(Number, v.IsInt({ message: '$property: Zahl, nicht $value', context }), 'abc')).toEqual([
      { path: 'value', code: 'type', message: 'value: Zahl, nicht abc', context },
    ]);
    expect(errorOf(String, v.IsNotEmpty({ message: () => 'fehlt', context }), undefined)).toEqual([
      { path: 'value', code: 'required', message: 'fehlt', context },
    ]);
    expect(errorOf([Number], v.IsInt({ each: true, message: 'Zahlen' }), [1, 'x'])).toEqual([
      { path: 'value.1', code: 'type', message: 'Zahlen' },
    ]);
  });

  it('come with a broken rule, custom or not', () => {
    for (const rule of [v.Min(1, { context }), custom(() => false, { context })])
      expect(errorOf(Number, rule, 0)).toMatchObject([{ context }]);
  });

  it('are not taken from a rule that is about something else', () =>
    expect(errorOf(Number, v.Max(9, { message: 'too many' }), 'abc')[0].message).toBe('value must be a number'));

  it('show no secret', () =>
    expect(errorOf(Number, v.IsInt({ message: 'not $value' }), 'hunter2', { secret: true })[0].message).toBe(
      'not [secret]',
    ));

  it('may be the option "message", where there is no accept or reject', () => {
    expect(errorOf(Number, v.Min(1), 'x', { message: (name) => `${name}?` })).toEqual([
      { path: 'value', code: 'type', message: 'value?' },
    ]);
    expect(errorOf(Number, v.Min(1), 'x', { message: 'odd', accept: () => true })[0].message).toBe(
      'value must be a number',
    );
  });
});

describe('an input class that remembers', () => {
  class ByGetter {
    @Attribute(String) code!: string;
    private found?: string;
    get country() {
      return (this.found ??= this.code.toUpperCase());
    }
  }
  class ByMethod {
    @v.IsString() code!: string;
    private found?: string;
    lookUp() {
      if (!this.found) this.found = this.code.toUpperCase();
      return this.found;
    }
  }

  it.each([ByGetter, ByMethod])('%p can, and its attributes are read-only', (type) => {
    const input = accepted(taking(type), { code: 'no' });
    expect(input.country ?? input.lookUp()).toBe('NO');
    expect(() => (input.code = 'se')).toThrow(TypeError);
  });
});

it('an unknown key cannot start a line of a log, or colour it', () => {
  const key = 'a\n\u001b[31m\u009b\u2028\u202e';
  const outcome: any = executeSync(taking(class {}, { unknownKeys: 'reject', allow: ['emptyInput'] }), { [key]: 1 });
  expect(outcome.value.errors[0].path).toBe(key);
  expect(thrownBy(() => outcome.unwrap()).message).toMatch(
    /: a\\n\\u001b\[31m\\u009b\\u2028\\u202e is not a known key$/,
  );
});

describe('async rules', () => {
  it.each([true, false])('run side by side, a bounded number at once (each: %p)', async (each) => {
    let [running, most, asked] = [0, 0, 0];
    const rule = custom(
      async (id) => ((most = Math.max(most, ++running)), asked++, await tick(), running--, id !== 1999),
      { each },
    );
    class Item {
      @Attribute(Number) @rule id!: number;
    }
    const ids = Array.from({ length: 2000 }, (_, id) => id);
    const { value }: any = each
      ? await execute(withAttribute([Number], {}, rule), { value: ids })
      : await execute(withAttribute([Item]), { value: ids.map((id) => ({ id })) });
    expect([brief(value.errors), asked, most]).toEqual([[each ? 'value:custom' : 'value.1999.id:custom'], 2000, 256]);
  });
});

describe('objects that share references', () => {
  const doubled = (make) => Array.from({ length: 40 }).reduce((next) => make({ left: next, right: next }), undefined);

  it('are validated once each', () => {
    const asked = jest.fn(() => true);
    class Node {
      @v.ValidateNested() @custom(asked) left?: Node;
      @v.ValidateNested() right?: Node;
    }
    @UseCase()
    class Check {
      @Step() load() {
        return doubled((values) => Object.assign(new Node(), values));
      }
      @Validate() @Step() save() {}
    }
    expect([executeSync(Check).type, asked.mock.calls.length]).toEqual(['ok', 40]);
  });

  it('are built and compared once each', () => {
    class Tree extends Attributes {
      @Attribute(() => Tree, { optional: true }) left?: Tree;
      @Attribute(() => Tree, { optional: true }) right?: Tree;
      @Attribute(Kind.Any, { optional: true }) data?: unknown;
    }
    const [one, other] = [1, 2].map(() =>
      (doubled((values) => Tree.from(values)) as Tree).with({ data: doubled(Object) }),
    );
    expect(one.diff(other).isEmpty).toBe(true);
    expect(Tree.errorsOf(doubled(Object))).toMatchObject([{ code: 'limit' }]);
  });
});
