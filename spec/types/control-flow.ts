import { expectTypeOf } from 'expect-type';
import {
  Attribute,
  execute,
  failure,
  flow,
  onlyIf,
  parallel,
  skip,
  Step,
  UseCase,
  type Call,
  type ContextOf,
  type EndingsOf,
  type StepCall,
} from 'casework';
import { testCall } from 'casework/testing';
import { CreateProfile, CreateUser, Normalize, User } from './flow-members';

@UseCase({ retry: { attempts: 3, on: (error) => error instanceof TypeError }, timeout: 100, transaction: 'savepoint' })
export class Quote {
  @Attribute() readonly sku!: string;
  @Step({ retry: 2, timeout: 50 }) quote() {
    return this.sku ? { price: 1, email: 0 } : failure('unknownSku');
  }
}

@UseCase()
export class Discount {
  @Step() discount(_input: unknown, _context: unknown, { key, afterCommit }: StepCall) {
    afterCommit(() => {});
    afterCommit(Normalize, { email: 'a@example.com' });
    // @ts-expect-error the input is checked
    afterCommit(Normalize, { email: 1 });
    // @ts-expect-error and cannot be left out
    afterCommit(Normalize);
    return key ? { price: 'free', coupon: true } : skip();
  }
}

const input = { email: 'a@example.com', name: 'Ada', sku: 's' };
const context = { tenant: 't', ip: '::1' };

export const Loaded = parallel([Normalize, CreateUser, Quote, Discount], { concurrency: 2 });
export const MaybeUser = onlyIf(({ vip }: { vip: boolean }, { day }: { day: number }) => vip && day > 0, CreateUser);

export async function ofSkip() {
  expectTypeOf(await execute(Discount).unwrap()).toEqualTypeOf<{ price: string; coupon: boolean } | undefined>();
  expectTypeOf(new Discount().discount({}, {}, testCall())).not.toBeAny();
  expectTypeOf<StepCall<number>>().toExtend<Call<number>>();
}

export async function ofParallel() {
  // The later member wins, unless it may give nothing.
  expectTypeOf(await execute(Loaded, input, context).unwrap()).toEqualTypeOf<{
    user: User;
    email: number;
    price: number | string;
    coupon?: boolean;
  }>();
  expectTypeOf<EndingsOf<typeof Loaded>['type']>().toEqualTypeOf<
    'ok' | 'taken' | 'tenantOpen' | 'unknownSku' | 'validationFailed' | 'exception'
  >();
  execute(flow([Loaded, CreateProfile]), input, context);
  // @ts-expect-error members give each other nothing
  execute(parallel([CreateUser, CreateProfile]), { email: 'a', name: 'b' }, context);
  // @ts-expect-error only parallel has a concurrency
  flow([Normalize], { concurrency: 2 });
}

export async function ofOnlyIf() {
  expectTypeOf<keyof ContextOf<typeof MaybeUser>>().toEqualTypeOf<'day' | 'tenant'>();
  const given = { email: 'a', name: 'b', vip: true };
  expectTypeOf(await execute(MaybeUser, given, { ...context, day: 1 }).unwrap()).toEqualTypeOf<
    { user: User } | undefined
  >();
  // @ts-expect-error the predicate needs vip
  execute(MaybeUser, { email: 'a', name: 'b' }, { ...context, day: 1 });
  // @ts-expect-error what may be skipped gives nothing for sure
  execute(flow([MaybeUser, CreateProfile]), given, { ...context, day: 1 });

  const Inline = flow([Normalize, onlyIf((data) => data.email !== '', [Quote, { sku: 's' }])]);
  expectTypeOf(await execute(Inline, { email: 'a' }).unwrap()).toEqualTypeOf<
    { email: string } | { price: number; email: number }
  >();
  // @ts-expect-error a predicate answers with a boolean
  onlyIf((data) => data.email, Normalize);
}
