import { explain, type Class, type Explanation } from '../index';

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
    const explanation = explain(useCase);
    identity = {
      name: explanation.name,
      readsInput: explanation.input !== 'untouched',
      secretNames: new Set(secretsOf(explanation)),
      members: new Map(explanation.classes.useCases.map((member) => [explain(member).name, member])),
    };
    identities.set(useCase, identity);
  }
  return identity;
}

function secretsOf({ attributes, steps }: Explanation): string[] {
  return [...secretsAmong(attributes), ...steps.flatMap(({ useCase }) => (useCase ? secretsOf(useCase) : []))];
}

function secretsAmong(attributes: Explanation['attributes'] = []): string[] {
  return attributes.flatMap(({ name, key, secret, attributes }) => [
    ...(secret ? [name, key] : []),
    ...secretsAmong(attributes),
  ]);
}
