import { validateSync } from 'class-validator';
import { Attribute, Attributes, DefinitionError, IsKind, Kind, KindError } from 'casework';

class Mailer {
  send() {}
}
class SmtpMailer extends Mailer {}

function holder(...rule: Parameters<typeof IsKind>) {
  class Job extends Attributes {
    @IsKind(...rule) value: unknown;
  }
  return Job;
}

/** Casework and class-validator itself must agree. */
function messages(type, value): string[] {
  const own = type.errorsOf({ value }).map(({ message }) => message);
  const errors = validateSync(Object.assign(new type(), { value }));
  expect(errors.flatMap(({ constraints }) => Object.values(constraints))).toEqual(own);
  return own;
}

describe('@IsKind', () => {
  it.each([
    ['of', Kind.of(Mailer), new SmtpMailer(), {}],
    ['of any of several', Kind.union(Kind.String, Kind.Integer), 1, 1.5],
    ['is', Kind.subclassOf(Mailer), SmtpMailer, new Mailer()],
    ['instance_of', Kind.exactly(Mailer), new Mailer(), new SmtpMailer()],
    ['respond_to', Kind.respondingTo('send'), { send() {} }, { send: 1 }],
    ['array_of', Kind.arrayOf(Kind.String), ['a'], ['a', 1]],
    ['array_with', Kind.arrayOf(Kind.oneOf(1, 2)), [2, 1], [1, 3]],
  ])('covers the strategy "%s"', (_, kind, good, bad) => {
    expect(messages(holder(kind), good)).toEqual([]);
    expect(messages(holder(kind), bad)).toEqual([`value must be of kind ${kind.name}`]);
  });

  it('never converts, and has the code isKind', () =>
    expect(holder(Kind.Integer).errorsOf({ value: '1' })).toEqual([
      { path: 'value', code: 'isKind', message: 'value must be of kind Integer', params: ['Integer'] },
    ]));

  it.each([null, undefined])('lets %p pass only when optional', (value) => {
    expect(messages(holder(Kind.String), value)).toHaveLength(1);
    expect(messages(holder(Kind.String, { optional: true, strict: true }), value)).toEqual([]);
  });

  it('throws when strict', () => {
    const Strict = holder(Kind.String, { strict: true });
    expect(() => Strict.errorsOf({ value: 1 })).toThrow(KindError);
    expect(() => validateSync(Object.assign(new Strict(), { value: 1 }))).toThrow(
      'value must be of kind String, but is a number.',
    );
  });

  it("takes class-validator's each, message and groups", () => {
    expect(messages(holder(Kind.String, { each: true }), ['a', 1])).toEqual([
      'each value in value must be of kind String',
    ]);
    expect(messages(holder(Kind.String, { message: '$property: text only' }), 1)).toEqual(['value: text only']);
    expect(holder(Kind.String, { groups: ['admin'] }).errorsOf({ value: 1 })).toEqual([]);
  });

  it("sees an attribute's converted value", () => {
    class Size extends Attributes {
      @Attribute(Number) @IsKind(Kind.Integer) value!: number;
    }
    expect(['1', '1.5'].map((value) => Size.errorsOf({ value }).length)).toEqual([0, 1]);
  });

  it('says what to write in place of a class', () => {
    expect(() => IsKind(Mailer as never)).toThrow(DefinitionError);
    expect(() => IsKind(Mailer as never)).toThrow(/Kind\.of\(TheClass\)/);
  });
});
