// What the features that real applications turn on add to a small call.
import { Attribute, Engine, execute, Input, Kind, parallel, Step, UseCase, type Middleware } from 'casework';
import { Length, Min } from 'class-validator';
import assert from 'node:assert/strict';
import { z } from 'zod';
import { figure, medians, table } from './measure';

function signIn(secret: boolean) {
  @UseCase()
  class SignIn {
    @Attribute(String) @Length(1, 64) readonly email!: string;
    @Attribute(String, { secret }) @Length(8, 64) readonly password!: string;
    @Attribute(Kind.Integer) @Min(1) readonly tenant!: number;

    @Step() signIn() {
      return { email: this.email, tenant: this.tenant };
    }
  }
  return SignIn;
}

const schema = z.object({
  email: z.string().min(1).max(64),
  password: z.string().min(8).max(64),
  tenant: z.coerce.number().int().min(1),
});

@UseCase()
class BySchema {
  @Input(schema) readonly input!: z.output<typeof schema>;

  @Step() signIn() {
    return { email: this.input.email, tenant: this.input.tenant };
  }
}

/** The least call: no input, and one step. */
@UseCase()
class Least {
  @Step() signIn() {
    return { email: 'ada@example.com', tenant: 7 };
  }
}

export const [Plain, WithSecret] = [signIn(false), signIn(true)];
const input = JSON.parse('{"email":"ada@example.com","password":"correct horse","tenant":"7"}');

export async function features(): Promise<void> {
  const through = (middleware: Middleware) => {
    const engine = new Engine({ middleware: [middleware] });
    return () => engine.execute(Plain, input);
  };
  const calls = {
    plain: () => execute(Plain, input),
    secret: () => execute(WithSecret, input),
    middleware: through((_event, next) => next()),
    asyncMiddleware: through(async (_event, next) => await next()),
    schema: () => execute(BySchema, input),
    zodAndLeast: () => execute(Least, schema.parse(input)),
  };
  for (const call of Object.values(calls)) assert.deepEqual((await call()).value, { email: input.email, tenant: 7 });

  const time = await medians(calls);
  const row = (title: string, own: number, base: number) => [
    title,
    figure(own),
    figure(base),
    `${figure(own / base)}x`,
  ];
  table(
    'A small call, in microseconds',
    ['With', 'Time', 'Against', 'Ratio'],
    [
      row('one secret attribute, against none', time.secret, time.plain),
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
