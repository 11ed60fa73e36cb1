import { definitionsWithin, type Definition } from '../definition/definition';
import { definitionOf } from '../definition/read';
import { DefinitionError, Faults } from '../outcome/definition-error';
import type { Container, Settings } from './options';
import { resolve, resolveCollaborator, sharedInstance } from './resolve';
import { Wiring } from './wiring';

const verifiedWith = new WeakMap<Container, WeakMap<object, Definition>>();

/** The use case's definition, once it is known that this container can serve it and every use case inside it. */
export function verified(useCase: unknown, container: Container): Definition {
  const known = verifiedWith.get(container)?.get(useCase as object);
  if (known) return known;

  const definition = definitionOf(useCase);
  if (typeof Object(container).resolve !== 'function')
    throw new DefinitionError(`${definition.name}: "container" must have a resolve(Class) method.`);
  const faults = new Faults();
  const definitions = definitionsWithin(definition);
  checkWiring(definitions, container, faults);
  faults.throwIfAny();
  // The method may be an instance's own, or a registered subclass's; only an instance can tell.
  const doubtful = definitions
    .flatMap(({ collaborators }) => collaborators)
    .filter(({ type, method }) => !(method in type.prototype));
  faults.map(doubtful, (collaborator) => resolveCollaborator(container, collaborator));
  faults.throwIfAny();

  verifiedWith.set(container, (verifiedWith.get(container) ?? new WeakMap()).set(definition.type, definition));
  return definition;
}

function checkWiring(definitions: readonly Definition[], container: Container, faults: Faults): void {
  const wiring = Wiring.of(container, faults);
  for (const { type, name, isFlow, collaborators, constraints } of wiring ? definitions : []) {
    for (const each of isFlow ? constraints : [type, ...constraints]) wiring?.check(each, name);
    for (const collaborator of collaborators) wiring?.check(collaborator.type, collaborator.place);
  }
}

export function assertTransactionFunction({ transactional }: Definition, { transaction }: Settings): void {
  if (transactional === undefined || transaction !== undefined) return;
  throw new DefinitionError(
    `${transactional} needs a transaction, but the engine has no "transaction" function. Run it on new Engine({ transaction: (work) => db.transaction(work) }).`,
  );
}

/** Finds all that a call would find wrong. It builds every class, and calls no member. */
export function verify(useCases: readonly unknown[], settings: Settings): void {
  const { container } = settings;
  const faults = new Faults();
  const definitions = faults.map(useCases, (useCase) => definitionOf(useCase));
  faults.map(definitions, (definition) => assertTransactionFunction(definition, settings));

  faults.map(new Set(definitions.flatMap(definitionsWithin)), (definition) => {
    const { type, name, isFlow, collaborators, constraints } = definition;
    const wiring = new Faults();
    checkWiring([definition], container, wiring);
    wiring.throwIfAny(); // Building what is wired wrongly would only repeat the fault, or take seconds.
    faults.map(collaborators, (collaborator) => resolveCollaborator(container, collaborator));
    faults.map(constraints, (constraint) => resolve(container, constraint, name));
    if (!isFlow && resolve(container, type, name) === resolve(container, type, name)) throw sharedInstance(definition);
  });
  faults.throwIfAny();
}
