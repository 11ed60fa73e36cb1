import type { Definition, StepDefinition } from '../definition/definition';
import type { Class } from '../kind/types';

/** One box of a diagram. */
export interface Box {
  readonly id: string;
  readonly shape: 'terminal' | 'preCondition' | 'input' | 'step' | 'output' | 'fork';
  readonly lines: readonly string[];
  /** The member that it stands for, as a transition names it. */
  readonly useCase?: Class;
  readonly member?: string;
}

/** Parts that run one after another; one with a title is a use case inside another, and gets a frame. */
export interface Sequence {
  readonly id: string;
  readonly title?: string;
  readonly parts: readonly Part[];
}

/** The members of a `firstOf` or an `all`. */
export interface Fork {
  readonly order: 'firstOf' | 'all';
  readonly head: Box;
  readonly parts: readonly Part[];
}

export type Part = Box | Sequence | Fork;

/** A definition as boxes, in the order they run. A use case that is used twice gets boxes for each use. */
export function chartOf(root: Definition): Sequence {
  let count = 0;
  const id = (): string => `n${++count}`;

  function partsOf(definition: Definition): Part[] {
    const { type: useCase, order, preConditions, input } = definition;
    const box = (shape: Box['shape'], member: string, ...details: string[]): Box => ({
      id: id(),
      shape,
      lines: [member, ...details],
      useCase,
      member,
    });

    const checks = preConditions.map(({ name }) => box('preCondition', name));
    if (input.form === 'schema') checks.push(box('input', 'input', `${input.schema['~standard'].vendor} schema`));
    if ('reader' in input) checks.push(box('input', 'input', input.reader.shape.fields.map((f) => f.name).join(', ')));

    const steps = definition.steps.flatMap((step): Part[] => {
      const details = detailsOf(step);
      if (step.inner === undefined) return [box('step', step.name, ...details)];
      // A builder or a validator can end the call before the inner use case starts.
      const gate = step.builder || step.validators.length > 0 ? [box('input', step.name, ...details)] : [];
      return [...gate, { id: id(), title: titleOf(step.inner), parts: partsOf(step.inner) }];
    });
    const output = definition.output ? [box('output', 'result', definition.output.name)] : [];
    if (order === 'sequence') return [...checks, ...steps, ...output];
    return [...checks, { order, head: { id: id(), shape: 'fork', lines: [order] }, parts: steps }, ...output];
  }

  return { id: 'root', parts: partsOf(root) };
}

export function titleOf({ name, safe, transaction }: Definition): string {
  const traits = [...(safe ? ['safe'] : []), ...(transaction ? ['transaction'] : [])];
  return traits.length > 0 ? `${name} (${traits.join(', ')})` : name;
}

export function boxesOf(part: Part): Box[] {
  if ('shape' in part) return [part];
  return [...('head' in part ? [part.head] : []), ...part.parts.flatMap(boxesOf)];
}

function detailsOf({ builder, validators }: StepDefinition): string[] {
  const builderName = typeof builder === 'object' ? builder.type.name : builder?.name;
  return [
    // A function written in place takes the name of the option.
    ...(builderName && builderName !== 'builder' ? [`built by ${builderName}`] : []),
    ...(validators.length > 0 ? [`validated by ${validators.map(({ name }) => name).join(', ')}`] : []),
  ];
}
