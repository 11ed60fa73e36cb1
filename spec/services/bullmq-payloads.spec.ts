import { inspect } from 'node:util';
import { Attribute, execute, failure, flow, Input, Step, UseCase, type Call } from 'casework';
import { Expose } from 'class-transformer';
import { MinLength } from 'class-validator';
import fc from 'fast-check';
import { z } from 'zod';
import { raise } from './support/job-use-cases';
import { useQueues } from './support/queues';

const queues = useQueues();

@UseCase()
class Echo {
  @Step() echo(input: unknown, context: unknown): any {
    return [input, context];
  }
}

describe('values', () => {
  it('arrive as they left, there and back', async () => {
    const queue = queues.queue();
    queues.worker([Echo], { concurrency: 10 });
    const anything = fc.anything({
      withBigInt: true,
      withDate: true,
      withMap: true,
      withSet: true,
      withUnicodeString: true,
      maxDepth: 3,
    });
    const samples = [
      ...fc.sample(anything, { seed: 7, numRuns: 300 }),
      ...[NaN, -0, -Infinity, undefined, '\ud800', JSON.parse('{"__proto__":{"admin":true}}'), { clone: [], json: 1 }],
    ];
    const show = (value: unknown) => inspect(value, { depth: null });
    await Promise.all(
      samples.map(async (value) => {
        const job = await queue.enqueue<any, any>(Echo, { value }, { value });
        expect(show((await job.outcome()).value)).toBe(show([{ value }, { value }]));
      }),
    );
  });

  it('keep their cycles', async () => {
    queues.worker([Echo]);
    const tree: any = { children: [] };
    tree.children.push({ parent: tree });
    const [back] = (await (await queues.queue().enqueue(Echo, tree)).outcome()).unwrap();
    expect(back.children[0].parent).toBe(back);
  });

  it('may come as a form, with its files', async () => {
    @UseCase()
    class Upload {
      @Attribute([Number]) ids!: number[];
      @Attribute(File, { optional: true }) file?: File;
      @Step() async read() {
        return [this.ids, await this.file?.text()];
      }
    }
    const form = new FormData();
    form.append('ids[]', '7');
    form.append('file', new File(['a,b'], 'list.csv'));
    queues.worker([Upload]);
    const queue = queues.queue();
    const jobs = [await queue.enqueue(Upload, form), await queue.enqueue(Upload, new URLSearchParams('ids=1&ids=2'))];
    expect(await Promise.all(jobs.map(async (job) => (await job.outcome()).value))).toEqual([
      [[7], 'a,b'],
      [[1, 2], undefined],
    ]);
  });

  class User {}
  it.each([
    [{ lines: [{ total: () => 1 }] }, {}, 'input.lines.0.total is a function'],
    [{}, { user: new User() }, 'context.user is an instance of User'],
    [{ by: new Map([['boss', new User()]]) }, {}, 'input.by.boss is an instance of User'],
    [{ tags: new Set([Symbol()]) }, {}, 'input.tags.0 is a symbol'],
    [{ at: new (class Day extends Date {})() }, {}, 'input.at is an instance of Day'],
    [{ site: new URL('https://example.com') }, {}, 'input.site is an instance of URL'],
    [{ [Symbol()]: 1 }, {}, 'input has a symbol as a key'],
    [Array.from({ length: 50_000 }).reduce((inner) => ({ inner }), {}), {}, 'input is nested too deep'],
  ])('are refused with their path when they would not (%#)', async (input, context, reason) => {
    const queue = queues.queue();
    await expect(queue.enqueue<any, any>(Echo, input, context)).rejects.toMatchObject({
      code: 'refused',
      message: expect.stringContaining(`Echo was not enqueued: ${reason}`),
    });
    expect(await queue.bullmq.count()).toBe(0);
  });
});

describe('secrets', () => {
  class Login {
    @Attribute({ secret: true, optional: true }) @Expose({ name: 'pass_word' }) @MinLength(8) password?: string;
  }
  @UseCase()
  class Connect {
    @Attribute([Login]) logins!: Login[];
    @Step() connect() {}
  }

  it('are refused, at any depth of the input and of a flow', async () => {
    const queue = queues.queue();
    await expect(queue.enqueue<any, any>(flow([Connect]), { logins: [{ pass_word: 'hunter22' }] })).rejects.toThrow(
      'input.logins.0.pass_word is secret, and Redis would hold it as plain text.',
    );
    await queue.enqueue(Connect, { logins: [{}] });
    expect(await queue.bullmq.count()).toBe(1);
  });

  it('are refused when @Input names them', async () => {
    @UseCase()
    class SignIn {
      @Input(z.object({ password: z.string() }), { secret: ['password'] }) input!: { password: string };
      @Step() signIn() {}
    }
    await expect(queues.queue().enqueue(SignIn, { password: 'hunter22' })).rejects.toThrow('input.password is secret');
  });

  it('reach the worker with allowSecrets, and do not come back', async () => {
    queues.worker([Connect]);
    const queue = queues.queue({ allowSecrets: true });
    const job = await queue.enqueue<any, any>(Connect, { logins: [{ pass_word: 'hunter2' }] });
    expect((await job.outcome()).value).toMatchObject({ errors: [{ path: 'logins.0.pass_word', code: 'minLength' }] });
    expect(JSON.stringify((await queue.bullmq.getJob(job.id))?.returnvalue)).not.toContain('hunter2');
  });

  it.each<[string, (apiKey: string, call: Call) => unknown, object?]>([
    ['a value', (apiKey) => ({ deep: [{ apiKey }, new Map([['apiKey', apiKey]])] })],
    ['a failure', (apiKey) => failure('denied', { reason: `bad key ${apiKey}` })],
    ['an error inside a value', (apiKey) => ({ error: new Error(apiKey) })],
    ['a thrown error', (apiKey) => raise(new Error(`bad key ${apiKey}`))],
    ['a thrown text', (apiKey) => raise(`bad key ${apiKey}`)],
    ['a safe exception', (apiKey) => raise(new Error(`bad key ${apiKey}`)), { safe: true }],
    ['an effect', (apiKey, call) => call.afterCommit(() => raise(new Error(`bad key ${apiKey}`)))],
  ])('land in Redis no more than a stack does, by way of %s', async (_, step, options = {}) => {
    @UseCase(options)
    class Sync {
      @Attribute({ secret: true, default: 'sk-hunter2' }) apiKey!: string;
      @Step() sync(_input: unknown, _context: unknown, call: Call): any {
        return step(this.apiKey, call);
      }
    }
    queues.worker([Sync]);
    const job = await queues.queue().enqueue<any, any>(Sync, {});
    await job.outcome().catch(() => undefined);
    const stored = await queues.stored();
    expect(stored).toContain('finishedOn');
    expect(stored).not.toMatch(/hunter2|\.[jt]s:\d/);
  });

  it("do not take Casework's own keys with them, when they share a name", async () => {
    @UseCase()
    class Redeem {
      @Attribute({ secret: true }) @MinLength(8) code!: string;
      @Attribute({ secret: true, optional: true }) message?: string;
      @Step() redeem() {}
    }
    queues.worker([Redeem]);
    const job = await queues.queue({ allowSecrets: true }).enqueue(Redeem, { code: 'hunter2' });
    expect((await job.outcome()).toJSON()).toEqual((await execute(Redeem, { code: 'hunter2' })).toJSON());
    expect((await job.outcome()).toJSON().value).toMatchObject({ errors: [{ code: 'minLength' }] });
  });

  it("leave the original error to the worker's own process", async () => {
    const original = new Error('down');
    @UseCase()
    class Broken {
      @Step() run() {
        throw original;
      }
    }
    const worker = queues.worker([Broken]);
    const failed = new Promise<Error>((resolve) => worker.bullmq.once('failed', (_job, error) => resolve(error)));
    await queues.queue().enqueue(Broken);
    expect((await failed).cause).toBe(original);
  });
});
