import { expectTypeOf } from 'expect-type';
import { execute, executeSync, flow, type Outcome } from 'casework';
import { CreateProfile, CreateUser, Normalize, Notify } from './flow-members';

const input = { email: 'a@example.com', name: 'Ada' };
const context = { tenant: 't', ip: '::1' };

export const chain = () => execute(CreateUser, input, context).andThen(CreateProfile);

export async function endings() {
  // The refusals of both, and the success of the last.
  expectTypeOf((await chain()).type).toEqualTypeOf<
    'ok' | 'taken' | 'tenantOpen' | 'blocked' | 'validationFailed' | 'exception'
  >();
  expectTypeOf(await chain().unwrap()).toEqualTypeOf<{ profileId: string }>();
  expectTypeOf(await chain().andThen(Notify, { channel: 'sms' }).unwrap()).toEqualTypeOf<undefined>();
  expectTypeOf(
    await chain()
      .andThen(flow([Normalize]))
      .unwrap(),
  ).toEqualTypeOf<{ email: string }>();

  const handled = chain().when(['success', 'preConditionFailed', 'validationFailed', 'blocked'], () => 1);
  handled.when('taken', () => 2).exhaustive();
  // @ts-expect-error the first call's failure is not handled
  handled.exhaustive();
}

export async function fromASettledOutcome() {
  const outcome = await execute(CreateUser, input, context);
  expectTypeOf(await outcome.andThen(CreateProfile).unwrap()).toEqualTypeOf<{ profileId: string }>();
  if (outcome.isSuccess())
    expectTypeOf((await outcome.andThen(Normalize)).type).toEqualTypeOf<'ok' | 'validationFailed' | 'exception'>();
  executeSync(Normalize, { email: 'a' }, context).andThen(CreateUser, { name: 'Ada' });
  outcome.onSuccess(() => undefined).andThen(CreateProfile);
  execute(CreateUser, input, context)
    .onSuccess(() => undefined)
    .andThen(CreateProfile);
}

export function values() {
  // @ts-expect-error a value of the wrong type
  chain().andThen(Notify, { channel: 'pigeon' });
  // @ts-expect-error a misspelt key
  chain().andThen(Notify, { chanel: 'sms' });
  // @ts-expect-error a function goes to then()
  chain().andThen(() => 1);
}

export function contexts(anyOutcome: Outcome) {
  execute(Normalize, { email: 'a' }, context).andThen(CreateUser, { name: 'Ada' }).andThen(CreateProfile);
  execute(CreateUser, input, { tenant: 't', ip: '::1' }).andThen(CreateProfile);
  anyOutcome.andThen(Normalize);
  // @ts-expect-error the first call was given no ip
  execute(CreateUser, input, { tenant: 't' }).andThen(CreateProfile);
  // @ts-expect-error the first call was given no context
  execute(Normalize, { email: 'a' }).andThen(CreateProfile);
}
