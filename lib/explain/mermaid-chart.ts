import type { Attempts, Definition, StepDefinition } from '../definition/definition';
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
  readonly retries?: boolean;
  readonly parts: readonly Part[];
}

/** The members of a `firstOf`, an `all` or a `parallel`; or the one that an `onlyIf` may skip. */
export interface Fork {
  readonly order: 'firstOf' | 'all' | 'parallel' | 'onlyIf';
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
      if (step.inner === undefined) return [box('step', step.name, ...details, ...traitsOf(step))];
      // A builder or a validator can end the call before the inner use case starts.
      const gate = step.builder || step.validators.length > 0 ? [box('input', step.name, ...details)] : [];
      const title = titleOf(step.inner, traitsOf(step));
      return [
        ...gate,
        { id: id(), title, retries: Boolean(step.retry ?? step.inner.retry), parts: partsOf(step.inner) },
      ];
    });
    const output = definition.output ? [box('output', 'result', definition.output.name)] : [];
    if (definition.predicate) {
      const head: Box = {
        ...box('fork', definition.steps[0]?.name ?? ''),
        lines: [definition.predicate.name || 'onlyIf'],
      };
      return [...checks, { order: 'onlyIf', head, parts: steps }, ...output];
    }
    if (order === 'sequence') return [...checks, ...steps, ...output];
    return [...checks, { order, head: { id: id(), shape: 'fork', lines: [order] }, parts: steps }, ...output];
  }

  return { id: 'root', retries: Boolean(root.retry), parts: partsOf(root) };
}

export function titleOf(definition: Definition, more: readonly string[] = []): string {
  const { name, safe, transaction, concurrency } = definition;
  const traits = [
    ...(safe ? ['safe'] : []),
    ...(transaction ? [transaction === 'savepoint' ? transaction : 'transaction'] : []),
    ...(concurrency < Infinity ? [`${concurrency} at once`] : []),
    ...traitsOf(definition),
    ...more,
  ];
  return traits.length > 0 ? `${name} (${traits.join(', ')})` : name;
}

function traitsOf({ retry, timeout }: Attempts): string[] {
  return [...(retry ? [`${retry.attempts} attempts`] : []), ...(timeout ? [`timeout ${timeout} ms`] : [])];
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
