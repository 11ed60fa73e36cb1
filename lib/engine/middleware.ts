import type { Definition } from '../definition/definition';
import { isThenable } from '../kind/guards';
import { DefinitionError } from '../outcome/definition-error';
import { StepEnding } from '../outcome/ending';
import { Settled, type Result } from '../outcome/outcome';
import type { MiddlewareEvent } from './options';
import type { Session } from './run';
import { drive, type Work } from './work';

/** Runs `body` inside the engine's middleware. A middleware may call `next` again, to retry. */
export function* around(
  session: Session,
  kind: MiddlewareEvent['kind'],
  definition: Definition,
  member: string | undefined,
  body: () => Work<Result>,
): Work<Result> {
  const { type: useCase, name } = definition;
  const event: MiddlewareEvent = Object.freeze({ kind, useCase, name, member, context: session.context });
  const source = `a middleware around ${name}${member ? `.${member}` : ''}`;

  function* layer(index: number): Work<Settled> {
    const middleware = session.settings.middleware?.[index];
    if (middleware === undefined) return new Settled(yield* body(), session);

    let attempt: Promise<Settled> | (() => Settled) | undefined;
    const next = (): Settled | Promise<Settled> => {
      if (session.mode === 'sync') return (attempt = remembered(() => drive(layer(index + 1)) as Settled))();
      attempt = (async () => drive(layer(index + 1)))();
      attempt.catch(() => undefined); // It is awaited below, whatever the middleware does with it.
      return attempt;
    };

    let returned: unknown;
    try {
      returned = middleware(event, next as never);
      if (isThenable(returned)) returned = yield session.wait(returned, source);
    } finally {
      // Work that has begun must end before its call does, or it could not be undone.
      if (typeof attempt === 'object') yield Promise.allSettled([attempt]);
    }

    if (returned instanceof Settled) return returned;
    if (returned instanceof StepEnding) {
      return new Settled(
        { ...returned, flavour: StepEnding.flavourOf(returned), useCase, member: member ?? 'middleware' },
        session,
      );
    }
    if (attempt === undefined)
      throw new DefinitionError(`${name}: ${source} neither called next() nor returned an ending. Return next().`);
    return typeof attempt === 'function' ? attempt() : ((yield attempt) as Settled);
  }

  return Settled.open(yield* layer(0)).result;
}

/** Runs it now, and gives a function that repeats what it returned or threw. */
function remembered<T>(compute: () => T): () => T {
  try {
    const value = compute();
    return () => value;
  } catch (error) {
    return () => {
      throw error;
    };
  }
}
