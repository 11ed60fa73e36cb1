import { Attribute, Engine, Input, Step, success, UseCase, type Issue } from 'casework';

// These tests run under several compilers (see jest.config.ts and tsx.spec.ts). So they name every type,
// unless inference is their subject, and use no `jest` object.

class Probe {
  @Attribute(String) field!: string;
}

export const emitsMetadata = Reflect.hasMetadata('design:type', Probe.prototype, 'field');
export const definesFields = 'field' in new Probe();

export interface Taken {
  input?: any;
  errors: readonly Issue[];
}

/** Runs a use case whose only step hands back its input. */
export function run(useCase, given, engine = new Engine()): Taken {
  const outcome: any = engine.executeSync(useCase, given);
  if (outcome.type === 'validationFailed') return { errors: outcome.value.errors };
  return { input: outcome.unwrap(), errors: [] };
}

/** The base of use cases that hand back their input. */
export class Echo {
  @Step()
  echo(input) {
    return success('taken', input);
  }
}

/** A use case with an input class or a schema. */
export function taking(source, options = {}) {
  @UseCase(options)
  class Taking extends Echo {
    @Input(source) input;
  }
  return Taking;
}

/** A use case with one attribute, `value`. */
export function withAttribute(type, options = {}, ...decorators: PropertyDecorator[]) {
  @UseCase()
  class One extends Echo {}
  for (const decorate of [...decorators, Attribute(type, options)]) decorate(One.prototype, 'value');
  return One;
}

/** What an attribute makes of a value. Throws if it refuses it. */
export function converted(type, value, options = {}) {
  return accepted(withAttribute(type, options), { value }).value;
}

/** The one error that an attribute gives for a value. */
export function refusal(type, value, options = {}): Issue {
  const { errors, input } = run(withAttribute(type, options), { value });
  expect({ input, errors: errors.length }).toEqual({ input: undefined, errors: 1 });
  return errors[0];
}

export function accepted(useCase, given, engine?: Engine) {
  const { input, errors } = run(useCase, given, engine);
  expect(errors).toEqual([]);
  return input;
}

/** Each error as `path:code`. */
export function faults(useCase, given, engine?: Engine): string[] {
  return brief(run(useCase, given, engine).errors);
}

export function brief(errors: readonly Issue[]): string[] {
  return errors.map(({ path, code }) => `${path}:${code}`);
}

/** A table for `it.each` from single values, which may be lists themselves. */
export function each(...values: unknown[]): [unknown][] {
  return values.map((value) => [value]);
}

export function thrownBy(work: () => unknown): any {
  try {
    work();
  } catch (error) {
    return error;
  }
  throw new Error('Nothing was thrown.');
}
