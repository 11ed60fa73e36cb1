import { expectTypeOf } from 'expect-type';
import { z } from 'zod';
import {
  Attribute,
  Engine,
  execute,
  executeSync,
  failure,
  flow,
  Runner,
  Step,
  UseCase,
  type Call,
  type ContextOf,
  type EndingsOf,
  type InputOf,
} from 'casework';
import { CreateProfile, CreateUser, Normalize, Notify, User } from './flow-members';

type Types<U> = EndingsOf<U>['type'];
type Common = 'validationFailed' | 'exception';
type RequiredKeys<U, I = InputOf<U>> = { [K in keyof I]-?: object extends Pick<I, K> ? never : K }[keyof I];

declare const body: unknown;
const input = { email: 'a@example.com', name: 'Ada' };
const context = { tenant: 't', ip: '::1' };

// Exported, so that the compiler must be able to write each declaration.
export const SignUp = flow(
  [Normalize, flow([CreateUser, CreateProfile], { transaction: true }), [Notify, { channel: 'mail' }]],
  { name: 'SignUp', safe: true },
);
export const signUp = () => execute(SignUp, input, context);
export const runner = new Engine().runner(SignUp);

export async function contract() {
  // The input is what the members need and no earlier member gives.
  expectTypeOf<keyof InputOf<typeof SignUp>>().toEqualTypeOf<'email' | 'name' | 'locale'>();
  expectTypeOf<RequiredKeys<typeof SignUp>>().toEqualTypeOf<'email' | 'name'>();
  // @ts-expect-error name is missing
  execute(SignUp, { email: 'a' }, context);
  // @ts-expect-error a misspelt key
  execute(SignUp, { ...input, local: 'de' }, context);
  // @ts-expect-error the user is given only later
  execute(flow([CreateProfile, CreateUser]), input, context);

  // The context and the endings are all of theirs.
  expectTypeOf<keyof ContextOf<typeof SignUp>>().toEqualTypeOf<'tenant' | 'ip'>();
  // @ts-expect-error ip is missing
  execute(SignUp, input, { tenant: 't' });
  expectTypeOf<Types<typeof SignUp>>().toEqualTypeOf<'ok' | 'taken' | 'blocked' | 'tenantOpen' | Common>();

  // The value is that of the last member to return one.
  expectTypeOf(await signUp().unwrap()).toEqualTypeOf<{ profileId: string }>();
  expectTypeOf(executeSync(flow([Notify]), { email: 'a', channel: 'sms' }).unwrap()).toEqualTypeOf<undefined>();

  const handled = signUp()
    .when('ok', () => 1)
    .when(['tenantOpen', 'validationFailed', 'blocked'], () => 2);
  expectTypeOf(await handled.when('taken', ({ name }) => name.length).exhaustive()).toEqualTypeOf<number>();
  // @ts-expect-error 'taken' is not handled
  handled.exhaustive();
  // @ts-expect-error an earlier member's success never ends the flow
  signUp().when('created', () => 1);
}

export function membersAndOptions() {
  // @ts-expect-error members go in a list
  flow(Normalize, Notify);
  // @ts-expect-error a function is no use case
  flow([Normalize, () => 1]);
  // @ts-expect-error a misspelt option
  flow([Normalize], { transactional: true });
  // @ts-expect-error a misspelt option beside a right one
  flow([Normalize], { name: 'N', transactional: true });
  flow([Normalize], { transaction: { isolationLevel: 'serializable' } });
}

export function valuesForOneStep() {
  execute(flow([[Notify, { channel: 'sms' }]]), { email: 'a' });
  // @ts-expect-error they do not reach a later step
  execute(flow([[Notify, { channel: 'sms' }], Notify]), { email: 'a' });
  // @ts-expect-error a value of the wrong type
  flow([[Notify, { channel: 'pigeon' }]]);
  // @ts-expect-error a misspelt key, which would leave the default in place
  flow([CreateUser, [CreateProfile, { local: 'de' }]]);

  @UseCase()
  class With {
    @Attribute() readonly email!: string;
    @Step(Notify, { with: { channel: 'sms' } }) right!: Runner<Notify>;
    // @ts-expect-error a value of the wrong type
    @Step(Notify, { with: { channel: 'pigeon' } }) wrong!: Runner<Notify>;
  }
  execute(With, { email: 'a' });
}

class Form {
  @Attribute() readonly email!: string;
  @Attribute() readonly name!: string;
}
export const ByClass = flow([SignUp], { input: Form });
export const BySchema = flow([SignUp], { input: z.object({ email: z.string(), name: z.string() }) });

export function whitelist() {
  execute(ByClass, body, context);
  execute(BySchema, body as any, context);
  execute(ByClass, new URLSearchParams(), context);
  expectTypeOf<keyof InputOf<typeof ByClass>>().toEqualTypeOf<'email' | 'name'>();

  // @ts-expect-error any key would reach any member
  execute(SignUp, body, context);
  // @ts-expect-error so with any
  execute(SignUp, body as any, context);
  // @ts-expect-error so with an index signature
  execute(SignUp, body as Record<string, string>, context);
  // @ts-expect-error so with a form
  execute(SignUp, new FormData(), context);
  // @ts-expect-error so through a runner
  runner.execute(body, context);
  // @ts-expect-error a whitelist inside guards only its own members
  execute(flow([ByClass, CreateProfile]), body, context);
}

@UseCase()
class Sometimes {
  @Step() find() {
    return Math.random() > 0.5 ? { user: new User(1) } : { guest: true };
  }
}

@UseCase()
class Instance {
  @Step() find() {
    return new (class {
      user = new User(1);
      save() {}
    })();
  }
}

@UseCase()
class Named {
  @Step() find() {
    return { user: 'Ada' };
  }
}

interface Found {
  user: User;
}

@UseCase()
class ByInterface {
  @Step() async find(): Promise<Found> {
    return { user: new User(1) };
  }
}

@UseCase()
class Perhaps {
  @Step() check() {
    if (Math.random() > 0.5) return failure('no');
  }
}

export function whatAMemberGives() {
  execute(flow([ByInterface, Perhaps, CreateProfile]), {}, context);
  expectTypeOf(executeSync(flow([Named, Perhaps])).unwrap()).toEqualTypeOf<{ user: string }>();
  // @ts-expect-error only one of its endings gives a user
  execute(flow([Sometimes, CreateProfile]), {}, context);
  // @ts-expect-error an instance adds nothing to the data
  execute(flow([Instance, CreateProfile]), {}, context);
  // @ts-expect-error the member that is picked may be the one that gives no user
  execute(flow([Math.random() > 0.5 ? ByInterface : Perhaps, CreateProfile]), {}, context);
}

@UseCase()
export class Invite {
  @Attribute() readonly email!: string;
  @Attribute() readonly name!: string;
  @Step(SignUp) signUp!: Runner<typeof SignUp>;
}

@UseCase()
export class ByHand {
  constructor(private readonly signUp: Runner<typeof SignUp>) {}

  @Step() run(_input: unknown, caller: typeof context, call: Call<{ query(sql: string): void }>) {
    call.transaction.query('select 1');
    return this.signUp.execute(input, caller, { parent: call });
  }
}

@UseCase()
export class Mismatched {
  // @ts-expect-error another flow than the field names
  @Step(flow([Normalize])) signUp!: Runner<typeof SignUp>;
}

export async function aFlowAsAStep() {
  expectTypeOf<Types<Invite>>().toEqualTypeOf<Types<typeof SignUp>>();
  expectTypeOf<Types<ByHand>>().toEqualTypeOf<Types<typeof SignUp>>();
  expectTypeOf(await execute(Invite, body, context).unwrap()).toEqualTypeOf<{ profileId: string }>();
  // @ts-expect-error the context that the flow needs
  execute(Invite, input, {});
}

export function aListOfUnknownLength() {
  const members: (typeof Normalize | typeof CreateUser)[] = [Normalize, CreateUser];
  const Some = flow(members);
  execute(Some, input, context);
  expectTypeOf<Types<typeof Some>>().toEqualTypeOf<'ok' | 'created' | 'taken' | 'tenantOpen' | Common>();
  // @ts-expect-error CreateUser may be among them, and needs a name
  execute(Some, { email: 'a' }, context);
  // @ts-expect-error and a tenant
  execute(Some, input, {});

  const Ended = flow([...members, Notify]);
  expectTypeOf<'taken'>().toExtend<Types<typeof Ended>>();
  execute(Ended, { ...input, channel: 'sms' }, context);
  // @ts-expect-error Notify is among them, and needs a channel
  execute(Ended, input, context);

  const shared = [Normalize, CreateUser] as const;
  execute(flow([...shared, CreateProfile]), input, context);
}
