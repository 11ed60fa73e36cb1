import { DefinitionError, flow, type Class } from '../index';
import { definitionOf, definitionsWithin, Faults, privateWrites, recordOf, type Definition } from '../internal';
import { waitOf } from './waits';

/** A flow's members are recorded one by one, unless it has a transaction. Anything else is one unit. */
export function isFollowed({ isFlow, transaction }: Definition): boolean {
  return isFlow && !transaction;
}

/** The use cases of one `launch`, and all inside them. What is stored names them, and can have no other class built. */
export class Catalog {
  readonly definitions: readonly Definition[];
  /** Holds them all, so that an instance of any of their attribute classes can be stored. */
  readonly scope: Class;
  private readonly byName = new Map<string, Definition>();

  /** Throws one `DefinitionError` with every reason why they cannot be durable. */
  constructor(readonly listed: readonly Class[]) {
    if (!Array.isArray(listed) || listed.length === 0)
      throw new DefinitionError('Durable.launch() takes a list of flows: write Durable.launch([Checkout], { … }).');
    const faults = new Faults();
    const roots = faults.map(new Set(listed), (useCase) => definitionOf(useCase));
    this.definitions = [...new Set([...roots, ...roots.flatMap(definitionsWithin)])];
    faults.map(this.definitions, (definition) => this.add(definition, roots));
    faults.map(this.definitions, refuseInnerWaits);
    faults.map(this.definitions, refuseHiddenFields);
    faults.map(roots, refuseTwoMeanings);
    faults.throwIfAny();
    this.scope = flow(listed as Class[], { name: 'durable' });
  }

  named(name: string): Definition | undefined {
    return this.byName.get(name);
  }

  nameOf(useCase: Class): string {
    return recordOf(useCase).options?.name ?? useCase.name;
  }

  /** Whether its name leads back to it. */
  has(definition: Definition): boolean {
    return this.byName.get(definition.name) === definition;
  }

  private add(definition: Definition, roots: readonly Definition[]): void {
    const { name } = definition;
    const other = this.byName.get(name);
    if (other === undefined) return void this.byName.set(name, definition);
    // An inner flow or a wait is known by where it stands.
    const isPlaced = (each: Definition): boolean => each.isFlow || waitOf(each) !== undefined;
    if (roots.includes(definition) || !isPlaced(definition) || !isPlaced(other))
      throw new DefinitionError(
        `Two use cases are called ${name}, and a stored run knows them by name alone. Give one the option "name".`,
      );
  }
}

function refuseInnerWaits(definition: Definition): void {
  const { name, isFlow, timeout } = definition;
  if (isFollowed(definition) && timeout === undefined) return;
  const wait = definitionsWithin(definition).slice(1).find(waitOf);
  if (wait === undefined) return;
  const fault = isFollowed(definition)
    ? 'has a "timeout", whose clock would start again with each process. Give the timeout to the wait or to the members'
    : isFlow
      ? 'has a transaction, which cannot stay open during a wait. Split it into a flow before the wait and one after'
      : 'is one unit, which cannot stop halfway. Make the wait a member of a flow';
  throw new DefinitionError(`${name} holds ${wait.name}, but ${fault}.`);
}

/** An event is validated when it is sent, which may be before it is known which wait will take it. */
function refuseTwoMeanings(root: Definition): void {
  const sources = new Map<string, unknown>();
  for (const definition of definitionsWithin(root)) {
    const { event } = waitOf(definition) ?? {};
    const { input } = definition;
    const source = 'reader' in input ? input.reader.shape.type : Object(input).schema;
    if (event === undefined) continue;
    if ((sources.get(event) ?? source) !== source)
      throw new DefinitionError(`${root.name} waits for '${event}' with two classes. Give the events different names.`);
    sources.set(event, source);
  }
}

/** An undo may run on a new instance, which is given the old one's fields. Nothing can copy a `#private` one. */
function refuseHiddenFields({ type, steps, preConditions }: Definition): void {
  const members = new Set([...steps, ...preConditions].map(({ name }) => name));
  const commands = steps.flatMap(({ collaborator, undo }) => (undo === undefined && collaborator?.type) || []);
  const undoers = [
    ...(steps.some(({ undo }) => undo) ? [type] : []),
    ...commands.filter((each) => 'undo' in each.prototype),
  ];
  for (const undoer of undoers) {
    const [field] = privateWrites(undoer, (method) => !(undoer === type ? members.has(method) : method === 'execute'));
    if (field)
      throw new DefinitionError(
        `${undoer.name} sets ${field}, which its undo would not see after a crash. Declare the field with "private", not with #.`,
      );
  }
}
