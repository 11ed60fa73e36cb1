import { join } from 'node:path';
import ts from 'typescript';

const prelude = `
  import { Attribute, execute, executeSync, failure, Input, PreCondition, Runner, Step, UseCase, type Failure } from 'casework';
  declare const chance: boolean;
  class Open { satisfied() { return true; } }
  class Send { execute() {} }
  @UseCase() class Ping { @Step() ping() {} }
  @UseCase() class Pay {
    @Attribute() amount!: number;
    @PreCondition() userRequired!: Open;
    @Step() pay() { return chance ? failure('declined') : 1; }
  }
  const outcome = executeSync(Pay, { amount: 1 });`;

const member = (source) => `class Wrong { ${source} }`;

// prettier-ignore
const mistakes: [source: string, printed: RegExp | string][] = [
  [`outcome.when('success', String).when('failure', String).exhaustive()`, 'Unhandled<"userRequired">'],
  [`outcome.when('ok', String).exhaustive()`, /Unhandled<(?=.*"userRequired")(?=.*"declined")(?=.*"validationFailed")(?!.*"exception")/],
  [`execute(Pay, { amount: 1 }).when(['ok', 'userRequired', 'validationFailed'], String).exhaustive()`, 'Unhandled<"declined">'],
  [`outcome.when('declind', String)`, /"declind".* not assignable to .*"declined"/],
  [`execute(Pay, { amonut: 1 })`, /'amonut' does not exist in type .*amount/],
  [`execute(Pay, {})`, /'amount' is missing/],
  [`failure(String(1))`, 'must be a string literal'],
  [`failure('exception')`, 'this name is reserved'],

  [member(`@Step() private act() {}`), 'must be public'],
  [member(`@PreCondition() protected open!: Open`), 'must be public'],
  [member(`@Attribute() private name!: string`), 'must be public'],
  [member(`@Input() private input!: Send`), 'must be public'],
  [member(`@PreCondition() open() { return 1; }`), 'a pre-condition must return a boolean'],
  [member(`@PreCondition() open!: Send`), 'a field whose class has satisfied()'],
  [member(`@PreCondition() success!: Open`), 'this name is reserved'],
  [member(`@Step() act() { return chance; }`), "write success('ok', flag)"],
  [member(`@Step() act() { return [1].find(Boolean); }`), 'return null or a failure() for a miss'],
  [member(`@Step() act(): Failure { return failure('late'); }`), 'remove the annotation that widens it'],
  [member(`@Step() act!: Open`), 'use @PreCondition'],
  [member(`@Step(Ping) act!: Ping`), 'Runner<OtherUseCase>'],
  [member(`@Step() act!: Runner<Ping>`), 'name the use case'],
  [member(`@Step(Ping) act!: Runner<Pay>`), 'is not the one in Runner'],
  [member(`@Step(Open) act!: Send`), 'disagrees with the type of the field'],
  [member(`@Input() form!: Send`), /must be named \\?"input/],
  [member(`@Attribute(Number) name!: string`), 'disagrees with the type of the field'],
  [member(`@Attribute() name?: string`), 'add { optional: true }'],
  [member(`@Attribute({ optional: true }) name!: string`), /add a \\?"\?/],
  [member(`@Attribute(String) name!: string | null`), 'add { nullable: true }'],
  [member(`@Attribute({ nullable: true }) name!: string`), /add \\?"\| null/],
  [member(`@Attribute(String, { optinal: true }) name!: string`), /no option \\?"optinal/],
];

/** What the compiler prints, with its usual truncation, for each line of a file. */
function errorsByLine(source, overrides = {}) {
  const path = join(__dirname, 'mistakes.ts');
  const { options } = ts.getParsedCommandLineOfConfigFile(
    join(__dirname, '../../tsconfig.json'),
    { types: [], ...overrides },
    ts.sys as any,
  );
  const host = ts.createCompilerHost(options);
  const { readFile } = host;
  host.readFile = (name) => (join(name) === path ? source : readFile(name));
  const program = ts.createProgram([path], options, host);
  const file = program.getSourceFile(path);
  const errors = source.split('\n').map(() => '');
  for (const { start, messageText } of program.getSemanticDiagnostics(file))
    errors[file.getLineAndCharacterOfPosition(start).line] += ts.flattenDiagnosticMessageText(messageText, '\n');
  return errors;
}

describe('a compile error says what to mend', () => {
  const errors = errorsByLine([prelude, ...mistakes.map(([source]) => `{ ${source} }`)].join('\n'));
  const printed = errors.splice(-mistakes.length);

  it('and there is none in the sound part of the file', () => {
    expect(errors.join('')).toBe('');
  });

  it.each(mistakes.map(([source, advice], index) => [source, advice, printed[index]]))('%s', (_, advice, message) => {
    expect(message).toMatch(advice);
    expect(message.length).toBeLessThan(700);
  });
});

describe('with other compiler options', () => {
  it('compiles a right use case without strict', () => {
    expect(errorsByLine(prelude, { strict: false }).join('')).toBe('');
  });

  it('names experimentalDecorators when it is off', () => {
    const decorated = [
      `@Attribute() name!: string`,
      `@Input() input!: Send`,
      `@PreCondition() open!: Open`,
      `@Step() act() {}`,
    ];
    const source = [prelude, ...decorated.map((each) => `{ ${member(each)} }`)].join('\n');
    const errors = errorsByLine(source, { experimentalDecorators: false, emitDecoratorMetadata: false });
    for (const printed of errors.slice(-decorated.length)) expect(printed).toContain('experimentalDecorators');
  });
});
