import type { Dictionary } from '../../kind/guards';
import { claim } from '../../kind/stamp';
import { reportSubclass } from '../checks/warnings';
import { build, buildCollaborator, sharedInstance, type Methods } from '../container';
import type { Run } from '../run';

/** Builds the use case and all that its members name, and fills its fields. */
export function resolve(run: Run): void {
  run.begin('input', undefined);
  const { definition, execution } = run;
  const { container, runtime } = execution;
  if (definition.isFlow) return;
  const instance = build(container, definition.type, definition.name) as Dictionary;
  if (!claim(instance)) throw sharedInstance(definition);
  if (instance.constructor !== definition.type) reportSubclass(definition, instance, runtime.settings);

  run.instance = instance;
  if (definition.collaborators.length > 0) run.collaborators = new Array<Methods>(definition.collaborators.length);
  for (const collaborator of definition.collaborators) {
    const built = (run.collaborators[collaborator.slot] = buildCollaborator(container, collaborator, instance));
    if (collaborator.field !== undefined) instance[collaborator.field] = built;
  }
  for (const { name, inner } of definition.steps) if (inner) instance[name] = runtime.runnerOf(inner.type, container);
}
