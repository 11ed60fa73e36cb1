// What the features that real applications turn on add to a small call.
import { Attribute, Engine, execute, Input, parallel, Step, UseCase, type Middleware } from 'casework';
import { MaxLength } from 'class-validator';
import assert from 'node:assert/strict';
import { container } from 'tsyringe';
import { PlaceOrder } from './contenders/casework';
import { schema } from './contenders/zod';
import { figure, medians, table } from './measure';
import { admin, Orders, wireInput, type Order } from './work';

const orders = container.resolve(Orders);

@UseCase()
export class WithSecret extends PlaceOrder {
  @Attribute(String, { optional: true, secret: true }) @MaxLength(200) override readonly note?: string = undefined;
}

/** A subclass takes longer to build, so the control is one too. */
@UseCase()
class WithoutSecret extends PlaceOrder {
  @Attribute(String, { optional: true }) @MaxLength(200) override readonly note?: string = undefined;
}

@UseCase()
class BySchema {
  @Input(schema) readonly input!: Order;

  @Step() place(order: Order) {
    return orders.place(order);
  }
}

/** The least call: no input of its own, and one step. */
@UseCase()
class Least {
  @Step() place(order: Order) {
    return orders.place(order);
  }
}

export async function features(): Promise<void> {
  const input = wireInput(2);
  const through = (middleware: Middleware) => {
    const engine = new Engine({ middleware: [middleware] });
    return () => engine.execute(PlaceOrder, input, admin);
  };
  const strict = new Engine({ strict: true });
  const calls = {
    plain: () => execute(PlaceOrder, input, admin),
    strict: () => strict.execute(PlaceOrder, input, admin),
    secret: () => execute(WithSecret, input, admin),
    noSecret: () => execute(WithoutSecret, input, admin),
    middleware: through((_event, next) => next()),
    asyncMiddleware: through(async (_event, next) => await next()),
    schema: () => execute(BySchema, input),
    zodAndLeast: () => execute(Least, schema.parse(input)),
  };
  for (const call of Object.values(calls)) assert.deepEqual((await call()).value, orders.place(schema.parse(input)));

  const time = await medians(calls);
  const row = (title: string, own: number, base: number) => [
    title,
    figure(own),
    figure(base),
    `${figure(own / base)}x`,
  ];
  table(
    'A call with 2 objects, in microseconds',
    ['With', 'Time', 'Against', 'Ratio'],
    [
      row('strict, against without', time.strict, time.plain),
      row('one secret attribute, against none', time.secret, time.noSecret),
      row('a pass-through middleware, against none', time.middleware, time.plain),
      row('an async middleware, against none', time.asyncMiddleware, time.plain),
      row('a zod schema, against zod plus the least call', time.schema, time.zodAndLeast),
    ],
  );
}

export async function wide(): Promise<void> {
  if (!globalThis.gc) throw new Error('Run node with --expose-gc.');
  let release = () => {};
  let gate = Promise.resolve();

  @UseCase()
  class Member {
    @Step() async wait() {
      await gate;
    }
  }

  const rows = [];
  for (const size of [1_000, 1_000, 10_000, 100_000]) {
    const Wide = parallel(Array(size).fill(Member));
    await execute(Wide).unwrap();
    gate = new Promise((resolve) => (release = resolve));
    globalThis.gc();
    const before = process.memoryUsage().heapUsed;
    const waiting = execute(Wide);
    globalThis.gc();
    const bytes = process.memoryUsage().heapUsed - before;
    release();
    await waiting.unwrap();

    const start = performance.now();
    await execute(Wide).unwrap();
    rows.push([
      size.toLocaleString('en'),
      figure(((performance.now() - start) * 1000) / size),
      figure(bytes / size / 1024),
    ]);
  }
  table('A parallel whose members all wait at once', ['Members', 'Microseconds each', 'KiB each'], rows.slice(1));
}
