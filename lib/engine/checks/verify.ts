import { definitionsWithin, type Definition } from '../../definition/definition';
import { definitionOf } from '../../definition/read';
import { emptyValidator } from '../../definition/warnings/idle-validators';
import type { Dictionary } from '../../kind/guards';
import { DefinitionError, Faults } from '../../outcome/definition-error';
import { warn } from '../../outcome/warning';
import { build, buildCollaborator, sharedInstance } from '../container';
import type { Container, Settings } from '../options';
import { assertTransactions } from './transactions';
import { reportSubclass, reportWarnings } from './warnings';
import { Wiring } from './wiring';

/** Throws unless the container can serve this use case and every one inside it. */
export function assertServes(container: Container, definition: Definition): void {
  if (typeof Object(container).resolve !== 'function')
    throw new DefinitionError(`${definition.name}: "container" must have a resolve(Class) method.`);
  const faults = new Faults();
  const definitions = definitionsWithin(definition);
  checkWiring(definitions, container, faults);
  faults.throwIfAny();
  // The method may be an instance's own, or a registered subclass's; only an instance can tell.
  const doubtful = definitions
    .flatMap(({ collaborators }) => collaborators)
    .filter(({ type, method, handBuilt }) => !handBuilt && !(method in type.prototype));
  faults.map(doubtful, (collaborator) => buildCollaborator(container, collaborator));
  faults.throwIfAny();
}

function checkWiring(definitions: readonly Definition[], container: Container, faults: Faults): void {
  const wiring = Wiring.of(container, faults);
  for (const { type, name, isFlow, collaborators, constraints } of wiring ? definitions : []) {
    for (const each of isFlow ? constraints : [type, ...constraints]) wiring?.check(each, name);
    for (const each of collaborators) if (!each.handBuilt) wiring?.check(each.type, each.place);
  }
}

/** Finds all that a call would find wrong. It builds every class, and calls no member. */
export function verify(useCases: readonly unknown[], settings: Settings): void {
  const { container } = settings;
  const faults = new Faults();
  const definitions = faults.map(useCases, (useCase) => definitionOf(useCase));
  faults.map(definitions, (definition) => assertTransactions(definition, settings));
  faults.map(definitions, (definition) => reportWarnings(definition, settings));

  faults.map(new Set(definitions.flatMap(definitionsWithin)), (definition) => {
    const { type, name, isFlow, collaborators, constraints } = definition;
    const wiring = new Faults();
    checkWiring([definition], container, wiring);
    wiring.throwIfAny(); // Building what is wired wrongly would only repeat the fault, or take seconds.
    faults.map(constraints, (constraint) => build(container, constraint, name));
    const instance = isFlow ? undefined : faults.attempt(() => build(container, type, name) as Dictionary);
    const buildable = collaborators.filter(({ handBuilt }) => instance || !handBuilt);
    faults.map(buildable, (collaborator) => {
      const built = buildCollaborator(container, collaborator, instance);
      if (!built[collaborator.method]) warn(type, emptyValidator(collaborator), settings.strict);
    });
    if (instance === undefined) return;
    if (instance === build(container, type, name)) throw sharedInstance(definition);
    reportSubclass(definition, instance, settings);
  });
  faults.throwIfAny();
}
