import { explain, type Class } from '../index';
import { definitionOf } from '../internal';

/** What a queue needs to know of a use case. */
export interface Identity {
  readonly name: string;
  /** The names and keys of its secret attributes, at any depth. */
  readonly secretNames: ReadonlySet<string>;
  /** Whether it reads its input, and does not hand it to its steps as it came. */
  readonly readsInput: boolean;
  /** The use cases inside it, by name. */
  readonly members: ReadonlyMap<string, Class>;
}

const identities = new WeakMap<Class, Identity>();

/** Throws a `DefinitionError` if the use case is faulty. */
export function identityOf(useCase: Class): Identity {
  let identity = identities.get(useCase);
  if (identity === undefined) {
    const { name, input, secrets } = definitionOf(useCase);
    const members = new Map(explain(useCase).classes.useCases.map((member) => [definitionOf(member).name, member]));
    identity = { name, secretNames: secrets, readsInput: input.form !== 'untouched', members };
    identities.set(useCase, identity);
  }
  return identity;
}
