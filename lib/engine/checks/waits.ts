import { definitionsWithin, type Definition } from '../../definition/definition';
import { recordOf } from '../../definition/records';
import { DefinitionError } from '../../outcome/definition-error';

/** A call cannot outlive its process, so one that would have to is refused before its first step. */
export function refuseWaits(definition: Definition): void {
  const wait = definitionsWithin(definition).find(({ type }) => recordOf(type).wait);
  if (wait)
    throw new DefinitionError(
      `${definition.name}: ${wait.name} needs a durable run. Call durable.start() in place of execute(); in a test, use testDurable().`,
    );
}
