import type { Definition } from '../definition/definition';
import { definitionOf } from '../definition/read';
import { DefinitionError } from '../outcome/definition-error';
import { maskMarked } from '../secrets/masking';
import { reportWarnings } from './checks/warnings';
import type { Container, Settings } from './options';
import { pipeline } from './pipeline';
import type { Part, Planner, Stage, Wrapper } from './stage';
import { isolation } from './wrappers/isolation';
import { middleware } from './wrappers/middleware';
import { onlyIf } from './wrappers/only-if';
import { output, outputOfMiddleware } from './wrappers/output';
import { retry } from './wrappers/retry';
import { timeout } from './wrappers/timeout';
import { transaction } from './wrappers/transaction';

/** The innermost comes first. */
export const WRAPPERS: readonly Wrapper[] = [
  onlyIf,
  output,
  transaction,
  timeout,
  middleware,
  outputOfMiddleware,
  isolation,
  retry,
];

/** A use case, made ready for one engine. */
export interface Plan {
  readonly definition: Definition;
  readonly stage: Stage;
  /** The containers that are known to serve a call of it that stands alone. */
  readonly verified: WeakSet<Container>;
  /** The same, for a call inside a transaction with no savepoints, and inside one with them. */
  readonly verifiedInside: readonly [WeakSet<Container>, WeakSet<Container>];
}

/** The plans of one engine, each built when it is first needed. */
export class Plans implements Planner {
  private readonly whole = new WeakMap<object, Plan>();
  private readonly checks = new WeakMap<object, Plan>();

  constructor(
    private readonly settings: Settings,
    private readonly wrappers: readonly Wrapper[],
  ) {}

  of(useCase: unknown): Plan {
    return this.whole.get(useCase as object) ?? this.build(definitionOf(useCase), this.whole);
  }

  /** For `check`: the same use case with no steps. */
  ofCheck(useCase: unknown): Plan {
    return this.checks.get(useCase as object) ?? this.build(withoutSteps(definitionOf(useCase)), this.checks);
  }

  stageOf({ type }: Definition): Stage {
    return this.of(type).stage;
  }

  wrap(stage: Stage, part: Part): Stage {
    return this.wrappers.reduce((inner, wrapper) => wrapper(inner, part, this.settings), stage);
  }

  private build(definition: Definition, plans: WeakMap<object, Plan>): Plan {
    reportWarnings(definition, this.settings);
    // On the class and not on each instance, where it would add a third to a small call.
    if (definition.input.form === 'attributes' && definition.input.reader.mask) maskMarked(definition.type.prototype);
    const stage = pipeline(definition, this);
    const plan: Plan = { definition, stage, verified: new WeakSet(), verifiedInside: [new WeakSet(), new WeakSet()] };
    plans.set(definition.type, plan);
    return plan;
  }
}

function withoutSteps(definition: Definition): Definition {
  const step = definition.steps.find(({ inner }) => inner);
  if (step)
    throw new DefinitionError(
      `${step.place} is a use case with checks of its own, so check() cannot answer for it. Check that use case itself.`,
    );
  return { ...definition, steps: [], output: undefined, transaction: false, retry: undefined };
}
