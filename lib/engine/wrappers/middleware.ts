import { abandon } from '../../kind/abandon';
import { isPlainObject } from '../../kind/guards';
import { DefinitionError } from '../../outcome/definition-error';
import { EndingImpl } from '../../outcome/ending';
import { OutcomeImpl, type Result } from '../../outcome/outcome';
import { noteThrown } from '../../secrets/thrown';
import { type Data } from '../data';
import type { Middleware, MiddlewareEvent } from '../options';
import type { Run } from '../run';
import { retryOf, type Stage, type Wrapper } from '../stage';
import { failedAfterCommit } from '../stages/conclude';
import { after, afterTrying, orThrow, rejection, Thrown, type Eventually } from '../wait';

/** Puts the engine's middleware round each use case, pre-condition, step and undo. */
export const middleware: Wrapper = (stage, part, { middleware: layers }) => {
  const { kind, definition, member } = part;
  if (layers.length === 0 || kind === 'body' || kind === 'steps') return stage;
  const retries = retryOf(part) !== undefined;
  const { type: useCase, name } = definition;
  const source = `a middleware around ${name}${member ? `.${member.name}` : ''}`;
  const isUseCase = kind === 'useCase' || (kind === 'step' && member.inner !== undefined);
  const around: Around = { stage, layers, source, isUseCase };
  return (run, fed) => {
    const event = { kind, useCase, name, member: member?.name, context: run.context };
    return new Passage(around, Object.freeze(retries ? { ...event, attempt: run.attempt } : event), run, fed).start();
  };
};

type Ended = OutcomeImpl | Thrown;

interface Around {
  readonly stage: Stage;
  readonly layers: readonly Middleware[];
  readonly source: string;
  /** Whether the stage is a use case, whose own steps add to the data. */
  readonly isUseCase: boolean;
}

/** One event's way through the middleware, to the stage and back. */
class Passage {
  private readonly data: Data | undefined;
  private readonly rewindData: (() => void) | undefined;
  private readonly held: number;
  private attempts = 0;
  /** What the stage itself last gave. */
  private own: Result | undefined;

  constructor(
    private readonly around: Around,
    private readonly event: MiddlewareEvent,
    private readonly run: Run,
    private readonly fed: unknown,
  ) {
    this.data = run.dataOf(event.kind);
    this.rewindData = this.data?.checkpoint();
    this.held = run.ledger.held;
  }

  start(): Eventually<Result> {
    return this.through(0, (ended) => this.end(ended));
  }

  private end(ended: Ended): Eventually<Result> {
    const { run, own } = this;
    if (ended instanceof Thrown) {
      // The outermost use case has committed by now, and a bare error would say that it had not.
      const committed = this.event.kind === 'useCase' && !run.outer && run.execution.mode !== 'check';
      if (committed && own?.status === 'success') return failedAfterCommit(run, [ended.error], own);
      noteThrown(ended.error, run.execution.secrets);
      throw ended.error;
    }
    const { result } = OutcomeImpl.open(ended);
    const { status, value } = result;
    if (result !== own && this.around.isUseCase && status === 'success' && isPlainObject(value))
      this.data?.add({ ...value });
    return result;
  }

  /** When a middleware calls `next` again, what the earlier attempt left behind goes. */
  private attempt(): Eventually<Ended> {
    let { run } = this;
    if (this.attempts++ > 0) {
      this.own = undefined;
      this.rewindData?.();
      if (this.event.kind === 'step') run.ledger.dropEffects(this.held);
      if (this.event.kind === 'useCase') run = run.again();
    }
    return afterTrying(
      () => this.around.stage(run, this.fed),
      (ended) => (ended instanceof Thrown ? ended : new OutcomeImpl((this.own = ended), run.execution)),
    );
  }

  /** Runs one middleware and all inside it, and hands how that ended to `then`. */
  private through<R>(index: number, then: (ended: Ended) => Eventually<R>): Eventually<R> {
    const { layers, source } = this.around;
    const { execution } = this.run;
    let inner: Eventually<Ended> | undefined;
    let over = false;

    const next = (): Eventually<OutcomeImpl> => {
      if (over)
        return rejection(execution.mode, this.misuse('called next() after it had returned. Return or await next()'));
      const begun = (inner = index + 1 < layers.length ? this.through(index + 1, (ended) => ended) : this.attempt());
      if (begun instanceof OutcomeImpl) return execution.mode === 'sync' ? begun : Promise.resolve(begun);
      const hand = (ended: Ended): OutcomeImpl => {
        if (ended instanceof Thrown) noteThrown(ended.error, execution.secrets);
        if (inner === begun) inner = ended;
        return orThrow(ended);
      };
      if (execution.mode === 'sync') return hand(begun as Thrown);
      const outcome = Promise.resolve(begun).then(hand);
      abandon(outcome); // What it throws is thrown below, even if the middleware ignores it.
      return outcome;
    };

    return afterTrying(
      () => this.run.awaited((layers[index] as Middleware)(this.event, next as never), source),
      (returned) => {
        over = true;
        // Work that has begun must end before its call does, or it could not be undone.
        return after(inner, (ended) => then(this.answer(returned, ended)));
      },
    );
  }

  private answer(returned: unknown, inner: Ended | undefined): Ended {
    if (returned instanceof OutcomeImpl || returned instanceof Thrown) return returned;
    if (returned instanceof EndingImpl) {
      const { useCase, member = 'middleware' } = this.event;
      return new OutcomeImpl({ ...returned, says: EndingImpl.says(returned), useCase, member }, this.run.execution);
    }
    return inner ?? new Thrown(this.misuse('neither called next() nor returned an ending. Return next()'));
  }

  private misuse(what: string): DefinitionError {
    return new DefinitionError(`${this.event.name}: ${this.around.source} ${what}.`);
  }
}
