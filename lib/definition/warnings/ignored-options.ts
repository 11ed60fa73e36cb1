// Options that can have no effect where they are written.
import { repeatedAttributes } from '../../attributes/declarations';
import type { Field, Shape } from '../../attributes/shape';
import { unknownPipeOptions } from '../../conversion/pipe/options';
import { isObject, lineageOf, sortOf } from '../../kind/guards';
import type { Class } from '../../kind/types';
import type { Warning } from '../../outcome/warning';
import { definitionsWithin, type Definition, type InputDefinition, type StepDefinition } from '../definition';
import { membersOf, optionsOf, recordOf } from '../records';

const CYCLE = 'Check its import, and look for an import cycle; else leave the key out.';

export function ignoredOptions(
  type: Class,
  input: InputDefinition,
  steps: readonly StepDefinition[],
  shapes: readonly Shape[],
): Warning[] {
  return [
    ...ofUseCase(type, input),
    ...ofMembers(type),
    ...ofJoinedTransactions(type, steps),
    ...shapes.flatMap((shape) => shape.fields.flatMap(ofField)),
    ...shapes
      .flatMap((shape) => lineageOf(shape.type).flatMap(repeatedAttributes))
      .map((place) => `${place} has @Attribute twice, and only the upper one counts. Make them one.`),
  ].map((message) => ({ code: 'ignoredOption', message }));
}

function ofUseCase(type: Class, { form }: InputDefinition): string[] {
  const { name } = type;
  // A parent's options serve all its subclasses, and need not suit each.
  const { options: own = {}, repeated } = recordOf(type);
  const found = notBoolean(name, optionsOf(type), ['safe', 'validate']);
  const transaction: unknown = optionsOf(type).transaction;
  if (transaction && transaction !== true && transaction !== 'savepoint' && !isObject(transaction))
    found.push(
      `${name}: "transaction" is ${typeof transaction === 'string' ? `'${transaction}'` : sortOf(transaction)}, which counts as true. Write true, false, 'savepoint', or options such as { isolationLevel: 'serializable' }.`,
    );
  if (repeated) found.push(`${name} has @UseCase twice, and only the upper one counts. Make them one.`);
  if ('input' in own && own.input === undefined)
    found.push(`${name}: "input" is undefined, so any key reaches any member. ${CYCLE}`);
  if ('output' in own && own.output === undefined)
    found.push(`${name}: "output" is undefined, so a success holds all that the last member gives. ${CYCLE}`);
  if (form !== 'schema' && form !== 'untouched') return found;

  const why =
    form === 'schema'
      ? 'the schema alone checks the input. Say it in the schema'
      : 'no input is declared here. Declare the input';
  if (own.unknownKeys === 'reject')
    found.push(`${name}: unknownKeys has no effect, since ${why}, or remove the option.`);
  if (own.validate === false) found.push(`${name}: "validate" has no effect, since ${why}, or remove the option.`);
  return found;
}

function ofMembers(type: Class): string[] {
  return [...membersOf(type)].flatMap(([name, { marks, validators }]) => [
    ...marks
      .filter(({ surplus }) => surplus)
      .map(
        ({ decorator }) =>
          `${type.name}.${name}: ${decorator} does not read all its arguments. Give each class a member of its own, and remove the rest.`,
      ),
    ...marks
      .flatMap(({ options }) => (isObject(Object(options).pipe) ? unknownPipeOptions(Object(options).pipe) : []))
      .map((key) => `${type.name}.${name}: "pipe" has no option "${key}". Correct it, or remove it.`),
    ...validators
      .flatMap((each) =>
        Array.isArray(Object(each).groups) && typeof each === 'object' ? Object.keys(Object(each)) : [],
      )
      .filter((key) => key !== 'groups')
      .map((key) => `${type.name}.${name}: @Validate has no option "${key}". Remove it.`),
  ]);
}

/** A transaction that joins another runs as that one does, at its isolation level too. */
function ofJoinedTransactions(type: Class, steps: readonly StepDefinition[]): string[] {
  const { transaction: outer } = optionsOf(type);
  return (outer ? steps : [])
    .flatMap(({ inner }) => (inner ? definitionsWithin(inner) : []))
    .flatMap((inner) => lostOnJoining(inner, type.name, outer) ?? []);
}

export function lostOnJoining({ name, transaction }: Definition, owner: string, options: unknown): string | undefined {
  const differs = ([key, value]: [string, unknown]): boolean =>
    value !== undefined && (isObject(value) ? !isObject(Object(options)[key]) : value !== Object(options)[key]);
  if (!isObject(transaction) || !Object.entries(transaction).some(differs)) return undefined;
  return `${owner}: ${name} joins its transaction, so the options of its own have no effect. Give ${owner} the same options.`;
}

function ofField({ place, options }: Field): string[] {
  return [
    ...notBoolean(place, options, ['optional', 'nullable', 'trim', 'secret']),
    ...(['accept', 'reject'] as const)
      .filter((key) => key in options && options[key] === undefined)
      .map((key) => `${place}: "${key}" is undefined, so it checks nothing. ${CYCLE}`),
  ];
}

/** JavaScript lets `'false'` through, which counts as true. */
function notBoolean<Options extends object>(
  place: string,
  options: Options,
  keys: (keyof Options & string)[],
): string[] {
  return keys
    .filter((key) => options[key] !== undefined && typeof options[key] !== 'boolean')
    .map((key) => `${place}: "${key}" is ${sortOf(options[key])}. Write true or false.`);
}
