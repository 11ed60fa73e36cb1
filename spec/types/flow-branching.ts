import { expectTypeOf } from 'expect-type';
import { all, Attribute, execute, failure, firstOf, flow, Step, success, UseCase, type EndingsOf } from 'casework';
import { CreateProfile, CreateUser, Normalize, Notify, User } from './flow-members';

@UseCase()
export class FindUser {
  @Attribute() readonly email!: string;
  @Step() find() {
    return this.email ? success('found', { user: new User(1), known: true }) : failure('notFound');
  }
}

const input = { email: 'a@example.com', name: 'Ada' };
const context = { tenant: 't', ip: '::1' };

export const FindOrCreate = firstOf([FindUser, CreateUser]);
export const Both = all([Normalize, CreateUser]);

export async function ofFirstOf() {
  // Any member's success, and only the last one's refusals.
  expectTypeOf<EndingsOf<typeof FindOrCreate>['type']>().toEqualTypeOf<
    'found' | 'created' | 'taken' | 'tenantOpen' | 'validationFailed' | 'exception'
  >();
  expectTypeOf((await execute(FindOrCreate, input, context).unwrap()).user).toEqualTypeOf<User>();

  // It gives what every member gives.
  execute(flow([FindOrCreate, CreateProfile]), input, context);
  // @ts-expect-error Normalize gives no user
  execute(flow([firstOf([FindUser, Normalize]), CreateProfile]), { email: 'a' }, context);
  // @ts-expect-error members give each other nothing
  execute(firstOf([CreateUser, CreateProfile]), input, context);
  // @ts-expect-error it has no whitelist
  execute(FindOrCreate, input as unknown, context);
}

export async function ofAll() {
  expectTypeOf<EndingsOf<typeof Both>['type']>().toEqualTypeOf<'ok' | 'validationFailed' | 'exception'>();
  const outcomes = await execute(Both, input, context).unwrap();
  expectTypeOf(outcomes.length).toEqualTypeOf<2>();
  expectTypeOf(outcomes[0].unwrap()).toEqualTypeOf<{ email: string }>();
  if (outcomes[1].type === 'taken') expectTypeOf(outcomes[1].value).toEqualTypeOf<{ name: string }>();

  // A member's outcome goes on with the context that the members needed.
  outcomes[0].andThen(CreateUser, { name: 'Ada' });

  execute(
    all([
      [Notify, { channel: 'sms' }],
      [Notify, { channel: 'mail' }],
    ]),
    { email: 'a' },
  );
  // @ts-expect-error it adds nothing to the data
  execute(flow([Both, CreateProfile]), input, context);
  // @ts-expect-error the context of every member
  execute(Both, input, {});
}
