import { forwardRef, Inject, type ForwardReference } from '@nestjs/common';
import { DefinitionError, type Class } from '../index';

/** The application's engine, and the options that it was made with. */
export const ENGINE = Symbol('CaseworkModule engine');
export const OPTIONS = Symbol('CaseworkModule options');
/** The options that say how outcomes are answered. */
export const ANSWERS = Symbol('CaseworkModule answers');

/** Gives one symbol for each class. Two classes may share a name, so the name only describes it. */
export function tokensFor(role: string): (type: Class) => symbol {
  const tokens = new WeakMap<Class, symbol>();
  return (type) => {
    if (!tokens.has(type)) tokens.set(type, Symbol(`${role}<${type.name}>`));
    return tokens.get(type) as symbol;
  };
}

const runnerToken = tokensFor('Runner');

/**
 * The token of a use case's `Runner`, for `exports` and for tests.
 *
 * @example
 * @Module({ providers: provideUseCases(SignUp), exports: [getRunnerToken(SignUp)] })
 */
export function getRunnerToken(useCase: Class): symbol {
  if (typeof useCase === 'function') return runnerToken(useCase);
  throw new DefinitionError(
    `A runner is asked for by its use case's class, but got ${useCase === undefined ? 'undefined' : 'no class'}. Across an import cycle, write @InjectUseCase(forwardRef(() => TheUseCase)).`,
  );
}

/**
 * Injects the `Runner` of a use case that `provideUseCases` lists.
 *
 * @example
 * constructor(@InjectUseCase(SignUp) private readonly signUp: Runner<SignUp>) {}
 */
export function InjectUseCase(useCase: Class | ForwardReference<() => Class>): PropertyDecorator & ParameterDecorator {
  return useCase && 'forwardRef' in useCase
    ? Inject(forwardRef(() => getRunnerToken(useCase.forwardRef())))
    : Inject(getRunnerToken(useCase));
}
