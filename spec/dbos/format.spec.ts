// The fixtures are runs as an earlier commit stored them. They are never rewritten: a change of the format adds a file.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { all, Attribute, Attributes, failure, flow, grant, onlyIf, PreCondition, Step, UseCase } from 'casework';
import { pauseFor, waitFor } from 'casework/dbos';
import { Server, unit } from './support';

const KEY = 'the key of the fixtures, and of nothing else';
const log: unknown[] = [];
beforeEach(() => (log.length = 0));

class Money extends Attributes {
  @Attribute(BigInt) readonly cents!: bigint;
}
class Form {
  @Attribute(Money) readonly price!: Money;
  @Attribute(Boolean) readonly fails!: boolean;
}
class Approval {
  @Attribute(Date) readonly at!: Date;
}

@UseCase()
class Charge {
  @Attribute(Money) readonly price!: Money;
  private receipt?: Uint8Array;

  @PreCondition() cardRequired() {
    return grant({ card: 'visa' });
  }
  @Step({ undo: 'refund' }) charge(_: unknown, context: any, call: any) {
    this.receipt = Uint8Array.of(1, 2);
    context.charged = true;
    call.afterCommit(Mail, { price: this.price });
    return { key: call.key };
  }
  private refund(value: unknown, context: object, { key }: any) {
    log.push({ value, context: { ...context }, price: this.price, receipt: [...this.receipt!], key });
  }
}

const Mail = unit('Mail', ({ price }) => void log.push(price));
const Tries = all([
  unit('Refuses', () => failure('no', { why: new Set([1]) })),
  unit('Throws', () => JSON.parse(''), { safe: true }),
]);
const Ship = unit('Ship', (_, __, { data, key }) => (data.fails ? failure('noCourier') : { ...data, next: key }));
const Order = flow(
  [
    flow([Charge], { input: Form }),
    onlyIf(() => true, Tries),
    pauseFor(5),
    waitFor('approval', Approval),
    [Ship, { by: 'post' }],
  ],
  { name: 'Order', input: Form },
);

describe.each([
  ['runs-1.json', undefined],
  ['runs-1-encrypted.json', KEY],
])('%s', (name, encryptionKey) => {
  const file = join(__dirname, 'fixtures', name);
  const approval = { at: '2026-01-02T00:00:00Z' };

  /** Ends the two runs that wait, and gives all that they have shown. */
  async function finish(server: Server) {
    const durable = await server.deploy([Order, Mail], { encryptionKey });
    const outcomes: any[] = [];
    for (const id of ['ended', 'succeeds', 'fails']) {
      await durable.run(Order, id).send('approval', approval);
      outcomes.push(await durable.run(Order, id).outcome());
    }
    return { outcomes, keys: [outcomes[1].value.key, outcomes[1].value.next, Object(log[1]).key] };
  }

  beforeAll(async () => {
    if (!process.env.NEW_FIXTURES || existsSync(file)) return;
    const server = new Server();
    const durable = await server.deploy([Order, Mail], { encryptionKey });
    for (const id of ['ended', 'succeeds', 'fails'])
      await durable.start(Order, { price: { cents: '450' }, fails: id === 'fails' } as never, { user: 7 }, { id });
    await durable.run(Order, 'ended').send('approval', approval);
    await durable.advance(5);
    const runs = JSON.parse(server.stored).map(({ owner: _, ...run }) => run);
    log.length = 0;
    writeFileSync(file, `${JSON.stringify({ runs, keys: (await finish(server)).keys }, undefined, 1)}\n`);
  });

  test('opens, with the same values and keys', async () => {
    const fixture = JSON.parse(readFileSync(file, 'utf8'));
    const server = new Server();
    for (const run of fixture.runs) server.host.runs.set(run.id, run);
    const { outcomes, keys } = await finish(server);

    const price = Money.from({ cents: 450n });
    const value = { price, fails: false, at: new Date(approval.at), by: 'post' };
    expect(outcomes).toMatchObject([{ type: 'ok', value }, { type: 'ok', value }, { type: 'noCourier' }]);
    expect(outcomes[0].value.price).toBeInstanceOf(Money);
    expect(log).toMatchObject([price, { context: { user: 7, card: 'visa', charged: true }, price, receipt: [1, 2] }]);
    expect(keys).toEqual(fixture.keys);
  });
});
