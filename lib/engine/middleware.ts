import type { Definition } from '../definition/definition';
import { abandon } from '../kind/abandon';
import { isThenable } from '../kind/guards';
import { DefinitionError } from '../outcome/definition-error';
import { StepEnding } from '../outcome/ending';
import { Settled, type Result } from '../outcome/outcome';
import { noteThrown } from '../outcome/secrets';
import type { MiddlewareEvent } from './options';
import type { Session } from './run';
import { after, drive, rejection, release, settled, Thrown, whatever, type Eventually, type Work } from './work';

/** Runs `body` inside the engine's middleware. A middleware may call `next` again, to retry. */
export function around(
  session: Session,
  kind: MiddlewareEvent['kind'],
  definition: Definition,
  member: string | undefined,
  body: () => Eventually<Result>,
): Eventually<Result> {
  const { type: useCase, name } = definition;
  const event: MiddlewareEvent = Object.freeze({ kind, useCase, name, member, context: session.context });
  const source = `a middleware around ${name}${member ? `.${member}` : ''}`;

  function* layer(index: number): Work<Settled> {
    const middleware = session.settings.middleware?.[index];
    if (middleware === undefined) return new Settled(yield* settled(body()), session);

    let attempt: Eventually<Settled | Thrown> | undefined;
    let over = false;
    const next = (): Eventually<Settled> => {
      if (over)
        return rejection(
          session.mode,
          new DefinitionError(`${name}: ${source} called next() after it had returned. Return or await next().`),
        );
      attempt = whatever(
        () => drive(layer(index + 1)),
        (ending) => {
          if (ending instanceof Thrown) noteThrown(ending.error, session.secrets);
          return ending;
        },
      );
      if (session.mode === 'sync') return release(attempt) as Settled;
      const outcome = Promise.resolve(attempt).then(release);
      abandon(outcome); // What it throws is thrown below, even if the middleware ignores it.
      return outcome;
    };

    let returned: unknown;
    try {
      returned = middleware(event, next as never);
      if (isThenable(returned)) returned = yield session.wait(returned, source);
    } finally {
      over = true;
      // Work that has begun must end before its call does, or it could not be undone.
      yield* settled(attempt);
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
    return release(yield* settled(attempt));
  }

  return after(drive(layer(0)), (outcome) => Settled.open(outcome).result);
}
