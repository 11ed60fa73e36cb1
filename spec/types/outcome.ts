import { expectTypeOf } from 'expect-type';
import { execute, executeSync, failure, Outcome, PreCondition, Step, success, UseCase } from 'casework';
import type { EndingsOf, Issue, PendingOutcome } from 'casework';

declare const chance: boolean;

@UseCase()
export class Pay {
  @PreCondition() userRequired() {
    return chance;
  }
  @Step() pay() {
    if (chance) return failure('declined', { reason: 'funds' });
    if (chance) return success('queued', 'soon');
    return Date.now();
  }
}

export const outcome = executeSync(Pay);
export const pending = execute(Pay);

// Narrowing

if (outcome.isSuccess()) expectTypeOf(outcome.value).toEqualTypeOf<number | string>();
else if (outcome.isPreConditionFailed()) expectTypeOf(outcome.type).toEqualTypeOf<'userRequired' | 'exception'>();
else expectTypeOf(outcome.type).toEqualTypeOf<'declined' | 'validationFailed' | 'exception'>();

if (outcome.isFailure() && outcome.type === 'declined') expectTypeOf(outcome.value.reason).toBeString();
if (outcome.status === 'success') expectTypeOf(outcome.type).toEqualTypeOf<'ok' | 'queued'>();

const { type, value } = outcome;
if (type === 'validationFailed') expectTypeOf(value.errors).toEqualTypeOf<readonly Issue[]>();

// @ts-expect-error a misspelt type
if (outcome.type === 'declind') throw new Error();
// @ts-expect-error not narrowed
console.log(outcome.value.reason);
// @ts-expect-error never changed
outcome.status = 'success';
// @ts-expect-error no thenable
outcome.then(String);

expectTypeOf(outcome.unwrap()).toEqualTypeOf<number | string>();
expectTypeOf(pending.unwrap()).toEqualTypeOf<Promise<number | string>>();
expectTypeOf(pending).resolves.toEqualTypeOf<typeof outcome>();

// when

export const allButOne = outcome
  .when('ok', (amount, { type }) => [amount, type] as const)
  .when('success', (rest) => rest)
  .when(['declined', 'validationFailed'], (_, { type }) => type);

expectTypeOf(allButOne.when('userRequired', () => null).exhaustive()).toEqualTypeOf<
  readonly [number, 'ok'] | string | null
>();
allButOne.otherwise(({ type }) => expectTypeOf(type).toEqualTypeOf<'userRequired'>());
// @ts-expect-error userRequired is forgotten
allButOne.exhaustive();
// @ts-expect-error handled already
allButOne.when('declined', String);
// @ts-expect-error misspelt
allButOne.when('userRequierd', String);
// @ts-expect-error misspelt, in a list
outcome.when(['ok', 'qeued'], String);
// @ts-expect-error the value of another ending
outcome.when('ok', ({ reason }) => reason);

// A status passes an exception by, so it is still there to be handled by name, but need not be.
const byStatus = outcome
  .when('failure', (_, { type }) => void expectTypeOf(type).toEqualTypeOf<'declined' | 'validationFailed'>())
  .when('preConditionFailed', ({ name }) => void expectTypeOf(name).toEqualTypeOf<'userRequired'>())
  .when('success', () => 1);
byStatus.exhaustive();
expectTypeOf(byStatus.when('exception', ({ exception }) => [exception]).exhaustive()).toEqualTypeOf<
  undefined | number | unknown[]
>();

// A pending outcome awaits its handlers.
export const pendingMatch = pending.when('success', async () => 200).when('failure', () => 'no');
expectTypeOf(pendingMatch.otherwise(async () => null)).toEqualTypeOf<Promise<number | string | null>>();
expectTypeOf(pendingMatch.when('userRequired', async () => 401).exhaustive()).toEqualTypeOf<Promise<number | string>>();
// @ts-expect-error userRequired is forgotten
pendingMatch.exhaustive();
// @ts-expect-error the await is forgotten
pending.isSuccess();

// Hooks

export const hooked = outcome
  .onSuccess((value) => expectTypeOf(value).toEqualTypeOf<number | string>())
  .onSuccess('queued', (value) => expectTypeOf(value).toBeString())
  .onFailure((_, { type }) => expectTypeOf(type).toEqualTypeOf<'declined' | 'validationFailed'>())
  .onFailure('declined', ({ reason }) => expectTypeOf(reason).toBeString())
  .onPreConditionFailed('userRequired', ({ name }) => expectTypeOf(name).toEqualTypeOf<'userRequired'>())
  .onException((exception) => expectTypeOf(exception).toBeUnknown())
  .onException(RangeError, (exception) => expectTypeOf(exception).toEqualTypeOf<RangeError>())
  .onUnknown((unknown) => unknown.member);
expectTypeOf(hooked).toEqualTypeOf<typeof outcome>();
expectTypeOf(
  pending.onSuccess('ok', async (amount) => amount.toFixed()).onFailure('declined', ({ reason }) => reason),
).toEqualTypeOf<typeof pending>();

// @ts-expect-error a failure's type
outcome.onSuccess('declined', String);
// @ts-expect-error it would never fire
outcome.onFailure('exception', String);
// @ts-expect-error misspelt
pending.onPreConditionFailed('userRequierd', String);

// Code for outcomes in general

export function describeAny(any: Outcome) {
  if (any.isSuccess()) return expectTypeOf(any.value).toBeUnknown();
  expectTypeOf(any.type).toBeString();
  expectTypeOf(any.unwrap()).toBeUnknown();
  any.onFailure('declined', (value) => expectTypeOf(value).toBeUnknown()).onException((_, { member }) => member.length);
  return any.when('declined', (value) => expectTypeOf(value).toBeUnknown()).otherwise(({ type }) => type.length);
}
describeAny(outcome);

export function matchAny(any: Outcome) {
  any.onSuccess((_, success) => expectTypeOf(success.type).toEqualTypeOf<string>());
  any
    .when('success', (_, success) => expectTypeOf(success.type).toEqualTypeOf<string>())
    .otherwise(({ type }) => type.length);
  // @ts-expect-error nothing is known of its endings, so one name cannot be all of them
  any.when('declined', String).exhaustive();
}

export const named: Outcome<EndingsOf<Pay>> = outcome;
export const namedPending: PendingOutcome<EndingsOf<Pay>> = pending;
export const anyPending: PendingOutcome = pending;
export const promised: Promise<Outcome> = pending;
export const both = async () => (await Promise.all([pending, pending])).map((each) => each.unwrap());

declare const received: unknown;
if (Outcome.is(received)) expectTypeOf(received.type).toBeString();
