import { Attribute, flow, PreCondition, Step, UseCase, type ContextOf, type InputOf } from 'casework';
import { pauseFor, testDurable, waitFor, type Durable } from 'casework/dbos';
import { expectTypeOf } from 'expect-type';
import { z } from 'zod';

class Approval {
  @Attribute() readonly by!: string;
}

@UseCase()
class Submit {
  @Attribute() readonly title!: string;
  @PreCondition() userRequired(_input: unknown, { userId }: { userId: number }): boolean {
    return userId > 0;
  }
  @Step() submit(): { draftId: number } {
    return { draftId: 1 };
  }
}

@UseCase()
class GoLive {
  @Attribute() readonly draftId!: number;
  @Attribute() readonly by!: string;
  @Step() publish(): { url: string } {
    return { url: '/' };
  }
}

const Publish = flow([Submit, waitFor('approval', Approval, { timeout: 5 }), GoLive, pauseFor(5)]);

// The event gives what a later member needs, and a wait needs nothing.
expectTypeOf<keyof InputOf<typeof Publish>>().toEqualTypeOf<'title'>();
expectTypeOf<ContextOf<typeof Publish>>().toExtend<{ userId: number }>();

export async function runs(durable: Durable = testDurable([Publish])): Promise<void> {
  const run = await durable.start(Publish, { title: 'Tea' }, { userId: 1 }, { id: 'a' });
  // @ts-expect-error The context is needed.
  await durable.start(Publish, { title: 'Tea' });
  // @ts-expect-error So is the title.
  await durable.start(Publish, {}, { userId: 1 });

  const outcome = await durable.run(Publish, run.id).outcome({ timeout: 5 });
  if (outcome.isSuccess()) expectTypeOf(outcome.value).toEqualTypeOf<{ url: string }>();
  if (outcome.type === 'timedOut') expectTypeOf(outcome.value.event).toEqualTypeOf<string>();

  const Vote = flow([waitFor('vote', z.object({ vote: z.coerce.number() }))]);
  expectTypeOf((await (await durable.start(Vote)).outcome()).unwrap()).toEqualTypeOf<{ vote: number }>();

  const status = await run.status();
  if (status.state === 'stuck') expectTypeOf(status.reason).toEqualTypeOf<string>();
}
