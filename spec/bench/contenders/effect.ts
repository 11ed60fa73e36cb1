import { Context, Effect, Either, ParseResult, Runtime, Schema } from 'effect';
import { type Answer, type Caller, type Contender, type Order, Orders } from '../work';

class OrdersTag extends Context.Tag('Orders')<OrdersTag, Orders>() {}

const text = (min: number, max: number) => Schema.String.pipe(Schema.minLength(min), Schema.maxLength(max));
const whole = Schema.NumberFromString.pipe(Schema.int(), Schema.greaterThanOrEqualTo(1));

const decode = Schema.decodeUnknownEither(
  Schema.Struct({
    customer: text(1, 64),
    projectId: whole,
    express: Schema.BooleanFromString,
    note: Schema.optional(Schema.String.pipe(Schema.maxLength(200))),
    items: Schema.Array(Schema.Struct({ sku: text(1, 32), quantity: whole.pipe(Schema.lessThanOrEqualTo(999)) })),
  }),
  { errors: 'all' },
);

const placeOrder = (input: unknown, { user }: Caller) =>
  Effect.gen(function* () {
    if (user === undefined) return yield* Effect.fail('userRequired' as const);
    if (!user.admin) return yield* Effect.fail('adminRequired' as const);
    const order = yield* decode(input);
    return (yield* OrdersTag).place(order as Order);
  });

const run = Runtime.runSync(Runtime.provideService(Runtime.defaultRuntime, OrdersTag, new Orders()));

export const effect: Contender = {
  run: async (input, caller) => run(Effect.either(placeOrder(input, caller))),
  answer: (raw: Either.Either<Answer, Answer | ParseResult.ParseError>) =>
    Either.getOrElse(raw, (refusal) =>
      ParseResult.isParseError(refusal) ? ParseResult.ArrayFormatter.formatErrorSync(refusal).length : refusal,
    ),
};
