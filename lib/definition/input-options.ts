import { shapesWithin, type Shape } from '../attributes/shape';
import type { PipeOptions } from '../conversion/pipe/options';
import { Pipe } from '../conversion/pipe/pipe';
import { isObject } from '../kind/guards';
import { DefinitionError, refuseUnknownOptions } from '../outcome/definition-error';
import type { ClassInput, InputDefinition } from './definition';
import type { UseCaseOptions } from './options';

/** The options of `@Input`. */
export interface InputOptions {
  /**
   * Has class-transformer and class-validator read the DTO, exactly as Nest's `ValidationPipe` does with these options.
   * `true` means `{ whitelist: true }`.
   */
  readonly pipe?: boolean | PipeOptions;
  /** The names of the secret fields, at any depth. They are treated as an attribute with `secret: true` is. */
  readonly secret?: readonly string[];
}

export function withInputOptions(
  plain: InputDefinition,
  options: InputOptions,
  useCase: UseCaseOptions,
  place: string,
): InputDefinition {
  refuseUnknownOptions(place, options, ['pipe', 'secret']);
  const { pipe = false, secret = [] } = options;
  if (typeof pipe !== 'boolean' && !isPlainOptions(pipe))
    throw new DefinitionError(`${place}: "pipe" takes true, or the options that you give to ValidationPipe.`);
  if (!Array.isArray(secret) || secret.some((name) => typeof name !== 'string'))
    throw new DefinitionError(`${place}: "secret" takes a list of names, as in { secret: ['password'] }.`);

  // A class that stands for a schema is read by it, so that one `pipe` can serve all of a team's DTOs.
  const input =
    pipe && plain.form === 'class'
      ? withPipes(plain, pipe === true ? { whitelist: true } : pipe, useCase, place)
      : plain;
  return secret.length > 0 ? { ...input, secrets: secret.flatMap((name) => namesFor(name, input, place)) } : input;
}

/** An instance of `ValidationPipe` has none of its options under their names, and would mean no whitelist. */
function isPlainOptions(pipe: unknown): boolean {
  return isObject(pipe) && typeof pipe.transform !== 'function';
}

function withPipes(input: ClassInput, given: PipeOptions, useCase: UseCaseOptions, place: string): ClassInput {
  if (useCase.validate === false)
    throw new DefinitionError(`${place}: "pipe" always validates, but the use case has validate: false. Keep one.`);
  const { type } = input.reader.shape;
  const options = useCase.unknownKeys === 'reject' ? { ...given, whitelist: true, forbidNonWhitelisted: true } : given;
  // Unknown keys are refused in a caller's input; `data` is bound to have some.
  const inner = new Pipe(type, { ...options, forbidNonWhitelisted: false });
  return { ...input, pipes: { outermost: new Pipe(type, options), inner } };
}

/** Secrets are known by name, so of `card.number` the last part counts. A misspelt one would mask nothing. */
function namesFor(path: string, input: InputDefinition, place: string): string[] {
  const wanted = path.slice(path.lastIndexOf('.') + 1);
  const fields = shapesOfInput(input).flatMap((shape) => shape.fields);
  const names = fields.flatMap(({ name, key }) => (name === wanted || key === wanted ? [name, key] : []));
  if (names.length > 0) return names;
  if (input.form !== 'class' || fields.some(mayHoldKeys) || input.pipes?.outermost.keepsUnknownKeys) return [wanted];
  throw new DefinitionError(
    `${place}: "secret" names "${path}", which is no field of ${input.reader.shape.type.name}. Use one of: ${fields.map(({ name }) => name).join(', ')}.`,
  );
}

/** Whether the field may be free-form data. */
function mayHoldKeys({ type, rules }: Shape['fields'][number]): boolean {
  const isObject = (code: string): boolean => /Object$|^isArray$|^nested/.test(code);
  if (type.form === 'nested') return type.choice !== undefined;
  return type.form === 'reference' && (rules.checks.length === 0 || rules.checks.some(({ code }) => isObject(code)));
}

export function shapesOfInput(input: InputDefinition): Shape[] {
  return 'reader' in input ? shapesWithin(input.reader.shape, { needsTypes: !('pipes' in input) }) : [];
}
