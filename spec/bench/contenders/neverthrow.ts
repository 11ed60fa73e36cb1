import { err, ok, type Result } from 'neverthrow';
import { type Answer, type Caller, type Contender, type Order, Orders, type Receipt } from '../work';

type Refusal = 'userRequired' | 'adminRequired' | readonly unknown[];

/** The usual shape of a use case with a schema library and neverthrow: a closure over its service. */
export function withNeverthrow(parse: (input: unknown) => Result<Order, Refusal>): Contender<Result<Receipt, Refusal>> {
  const orders = new Orders();
  const userRequired = ({ user }: Caller) => (user === undefined ? err('userRequired' as const) : ok(user));
  const adminRequired = (user: { admin: boolean }) => (user.admin ? ok(user) : err('adminRequired' as const));
  return {
    run: async (input, caller) =>
      userRequired(caller)
        .andThen(adminRequired)
        .andThen(() => parse(input))
        .map((order) => orders.place(order)),
    answer: (result) =>
      result.match<Answer>(
        (receipt) => receipt,
        (refusal) => (typeof refusal === 'string' ? refusal : refusal.length),
      ),
  };
}
