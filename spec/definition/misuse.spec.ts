import { IsEmail, Validate as ConstraintRule, ValidatorConstraint } from 'class-validator';
import ts from 'typescript';
import * as casework from 'casework';
import { Attribute, DefinitionError, execute, Input, PreCondition, Runner, Step, UseCase, Validate } from 'casework';

const ran = jest.fn();
beforeEach(() => ran.mockClear());

@UseCase()
class Base {
  @Step() run() {
    ran();
  }
}

class Helper {
  help() {}
}

@ValidatorConstraint()
class IsFree {
  validate() {
    return true;
  }
}

interface Port {
  execute(): void;
}

/** Whether it is thrown when the class is defined or when it is first called, it comes before any step. */
async function faultOf(define) {
  const error = await (async () => execute(define(), {}))().catch((error) => error);
  expect(error).toBeInstanceOf(DefinitionError);
  expect(ran).not.toHaveBeenCalled();
  return error.message;
}

// prettier-ignore
const misuses: [what: string, place: string, fix: string, define: () => unknown][] = [
  ['no @UseCase', 'Wrong', 'Put @UseCase() on the class', () => { class Wrong { @Step() run() {} } return Wrong; }],
  ['a subclass with no @UseCase', 'Wrong', 'a subclass needs its own', () => class Wrong extends Base {}],
  ['@UseCase with no parentheses', 'Wrong', 'write @UseCase()', () => { @UseCase class Wrong {} return Wrong; }],
  ['no step', 'Wrong', 'Put @Step() on a public method', () => { @UseCase() class Wrong {} return Wrong; }],
  ['an instance', 'The use case', 'Pass the class itself', () => new Base()],
  ['a missing import', 'The use case is undefined', 'import cycle', () => undefined],
  ['a misspelt option', 'Wrong: there is no option "save"', 'name, safe', () => { @UseCase({ save: true }) class Wrong extends Base {} return Wrong; }],
  ['a wrong unknownKeys', 'Wrong', "'strip' or 'reject'", () => { @UseCase({ unknownKeys: 'deny' }) class Wrong extends Base {} return Wrong; }],

  ['@UseCase on a member', 'Wrong.act', 'Move it to the class', () => { class Wrong { @UseCase() act() {} } return Wrong; }],
  ['@Step on a class', 'Wrong', 'Move it to a public instance member', () => { @Step() class Wrong {} return Wrong; }],
  ['@Step on a static', 'Wrong.act', 'public instance member', () => { class Wrong { @Step() static act() {} } return Wrong; }],
  ['@PreCondition on a getter', 'Wrong.open', 'public instance member', () => { class Wrong { @PreCondition() get open() { return true; } } return Wrong; }],
  ['@Attribute on a parameter', 'Wrong.act', 'public instance member', () => { class Wrong { act(@Attribute() _name: string) {} } return Wrong; }],
  ['@Attribute on a method', 'Wrong.act', 'field', () => { @UseCase() class Wrong extends Base { @Attribute(String) act() {} } return Wrong; }],
  ['@Step with no parentheses', 'Wrong.act', '@Step()', () => { @UseCase() class Wrong extends Base { @Step act() {} } return Wrong; }],
  ['@PreCondition with no parentheses', 'Wrong.open', '@PreCondition()', () => { @UseCase() class Wrong extends Base { @PreCondition open() { return false; } } return Wrong; }],
  ['@PreCondition with no parentheses, on a field', 'Wrong.open', '@PreCondition()', () => { @UseCase() class Wrong extends Base { @PreCondition open!: Helper; } return Wrong; }],
  ['@Attribute with no parentheses', 'Wrong.name', '@Attribute()', () => { @UseCase() class Wrong extends Base { @Attribute name!: string; } return Wrong; }],
  ['@Input with no parentheses', 'Wrong.input', '@Input()', () => { @UseCase() class Wrong extends Base { @Input input!: Helper; } return Wrong; }],
  ['@Validate with no parentheses', 'Wrong.act', '@Validate()', () => { @UseCase() class Wrong extends Base { @Validate @Step() act() {} } return Wrong; }],
  ['two roles', 'Wrong.act', 'Keep one', () => { @UseCase() class Wrong { @PreCondition() @Step() act() {} } return Wrong; }],
  ['an attribute with a role', 'Wrong.act', 'Keep one', () => { @UseCase() class Wrong extends Base { @Attribute() @Step() act!: Helper; } return Wrong; }],
  ['a class given to a method', 'Wrong.act', 'Write @Step()', () => { @UseCase() class Wrong { @Step(Helper) act() {} } return Wrong; }],
  ['a step written as an arrow function', 'Wrong.act', 'method', () => { @UseCase() class Wrong { @Step() act = () => 1; } return Wrong; }],
  ['a rule with no @Attribute', 'Wrong.email', 'Add @Attribute()', () => { @UseCase() class Wrong extends Base { @IsEmail() email!: string; } return Wrong; }],

  ['@Validate with no @Step', 'Wrong.act', 'Add @Step()', () => { @UseCase() class Wrong extends Base { @Validate() act() {} } return Wrong; }],
  ["Casework's Validate on an attribute", 'Wrong.name', "import Validate from 'class-validator'", () => { @UseCase() class Wrong extends Base { @Attribute() @Validate(IsFree) name!: string; } return Wrong; }],
  ["class-validator's Validate on a step", 'Wrong.act', "import Validate from 'casework'", () => { @UseCase() class Wrong { @ConstraintRule(IsFree) @Step() act() {} } return Wrong; }],
  ['a constraint as a validator', 'Wrong.act', 'Put it on an attribute', () => { @UseCase() class Wrong { @Validate(IsFree) @Step() act() {} } return Wrong; }],
  ['a validator that is undefined', 'Wrong.act', 'Pass a class, a function', () => { @UseCase() class Wrong { @Validate(undefined) @Step() act() {} } return Wrong; }],
  ['a validator with no rule and no validate()', 'Wrong.act: Helper has no validate()', 'Add one', () => { @UseCase() class Wrong extends Base { @Validate(Helper) @Step() act() {} } return Wrong; }],

  ['an attribute of type Object', 'Wrong.filter', '@Attribute(', () => { @UseCase() class Wrong extends Base { @Attribute() filter!: Port; } return Wrong; }],
  ['a bare Array', 'Wrong.ids', '@Attribute([', () => { @UseCase() class Wrong extends Base { @Attribute() ids!: number[]; } return Wrong; }],
  ['a command typed by an interface', 'Wrong.act', '@Step(TheClass)', () => { @UseCase() class Wrong { @Step() act!: Port; } return Wrong; }],
  ['a pre-condition typed by an interface', 'Wrong.open', '@PreCondition(TheClass)', () => { @UseCase() class Wrong extends Base { @PreCondition() open!: Port; } return Wrong; }],
  ['an input typed by an interface', 'Wrong.input', '@Input(TheClass)', () => { @UseCase() class Wrong extends Base { @Input() input!: Port; } return Wrong; }],
  ['a Runner with no use case', 'Wrong.act', '@Step(TheClass)', () => { @UseCase() class Wrong { @Step() act!: Runner<Base>; } return Wrong; }],

  ['a class with no satisfied()', 'Wrong.open: Helper has no satisfied()', 'Add one', () => { @UseCase() class Wrong extends Base { @PreCondition() open!: Helper; } return Wrong; }],
  ['a class with no execute()', 'Wrong.act: Helper has no execute()', 'Add one', () => { @UseCase() class Wrong extends Base { @Step() act!: Helper; } return Wrong; }],
  ['a builder with no build()', 'Wrong.act: Helper has no build()', 'Add one', () => { @UseCase() class Wrong extends Base { @Step({ builder: Helper }) act() {} } return Wrong; }],
  ['a builder that is undefined', 'Wrong.act', 'Pass a function, or a class with build()', () => { @UseCase() class Wrong { @Step({ builder: undefined }) act() {} } return Wrong; }],
  ['a misspelt undo', 'Wrong.act: there is no method "revert"', 'Add a private method', () => { @UseCase() class Wrong { @Step({ undo: 'revert' }) act() {} } return Wrong; }],
  ['"with" on a method', 'Wrong.act', 'use a builder', () => { @UseCase() class Wrong { @Step({ with: {} }) act() {} } return Wrong; }],
  ['a misspelt option of a step', 'Wrong.act: there is no option "build"', 'builder, undo, with', () => { @UseCase() class Wrong { @Step({ build: String }) act() {} } return Wrong; }],
  ['a use case that contains itself', 'Wrong.again: Wrong contains itself', 'Remove that step', () => { @UseCase() class Wrong extends Base { @Step(() => Wrong) again; } return Wrong; }],

  ['@Input beside attributes', 'Wrong.input', 'Move the attributes', () => { @UseCase() class Wrong extends Base { @Attribute() name!: string; @Input() input!: Helper; } return Wrong; }],
  ['@Input under another name', 'Wrong.form', 'named "input"', () => { @UseCase() class Wrong extends Base { @Input() form!: Helper; } return Wrong; }],
];

describe('a misuse names the class, the member and the fix', () => {
  it.each(misuses)('%s', async (_, place, fix, define) => {
    const message = await faultOf(define);
    expect(message).toContain(place);
    expect(message).toContain(fix);
  });

  it.each([
    ...['input', 'result'].map((name) => [name, 'attribute', Attribute(String)]),
    ...['success', 'failure', 'preConditionFailed', 'exception', 'validationFailed'].map((name) => [
      name,
      'pre-condition',
      PreCondition(Helper),
    ]),
  ])('the reserved name %s', async (name, role, decorate: any) => {
    @UseCase()
    class Wrong extends Base {}
    decorate(Wrong.prototype, name);
    expect(await faultOf(() => Wrong)).toBe(`Wrong.${name}: "${name}" is a reserved name. Give the ${role} another.`);
  });

  it('a cycle through another use case', async () => {
    @UseCase()
    class Ping {
      @Step(() => Pong) pong;
    }
    @UseCase()
    class Pong {
      @Step(Ping) ping;
    }
    expect(await faultOf(() => Ping)).toContain('Pong.ping: Ping contains itself (Ping → Pong → Ping)');
  });

  it.each([
    ['@UseCase on Wrong', '@UseCase() class Wrong {}'],
    ['@Attribute on name', 'class Wrong { @Attribute(String) name }'],
    ['@Input on input', 'class Wrong { @Input(Date) input }'],
    ['@PreCondition on open', 'class Wrong { @PreCondition() open() {} }'],
    ['@Step on act', 'class Wrong { @Step() act() {} }'],
    ['@Validate on act', 'class Wrong { @Validate() act() {} }'],
  ])('%s, compiled as a standard decorator', async (place, source) => {
    const { outputText } = ts.transpileModule(source, { compilerOptions: { target: ts.ScriptTarget.ES2022 } });
    const message = await faultOf(() => new Function(...Object.keys(casework), outputText)(...Object.values(casework)));
    expect(message).toContain(place);
    expect(message).toContain('"experimentalDecorators": true');
  });
});

it('reports all the faults of a class at once, and again on the next call', async () => {
  @UseCase()
  class Wrong {
    @Attribute() ids!: number[];
    @Attribute() filter!: Port;
    @PreCondition() open!: Port;
  }
  const message = await faultOf(() => Wrong);
  for (const fault of ['Found 4 faults', 'Wrong has no step', 'Wrong.ids', 'Wrong.filter', 'Wrong.open'])
    expect(message).toContain(fault);
  expect(await faultOf(() => Wrong)).toBe(message);
});
