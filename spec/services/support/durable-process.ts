// A process that runs checkouts, and does what its parent asks. A run can be frozen at any of its moments: when all
// are, one SIGKILL hits each of them at another.
import { Engine } from 'casework';
import { Durable } from 'casework/dbos';
import { forPg } from 'casework/transactions';
import { Pool } from 'pg';
import { DbosLog } from '../../../lib/dbos/hosts/dbos-log';
import { checkoutOf } from './durable-shop';

const { databaseUrl, takeoverAfter } = JSON.parse(process.argv[2] as string);

interface Watched {
  moments: string[];
  freezeAt: number | string | undefined;
  frozen?: Promise<void>;
  onFrozen(): void;
}
const watched = new Map<string, Watched>();
let thaw!: () => void;
const thawed = new Promise<void>((resolve) => (thaw = resolve));

async function moment(id: string, name: string): Promise<void> {
  const run = watched.get(id);
  if (run === undefined) return;
  if (!run.frozen && [run.moments.length, name].includes(run.freezeAt as never)) {
    run.frozen = thawed;
    run.onFrozen();
  }
  await run.frozen;
  run.moments.push(name);
}

const pools = [40, 5].map((max) => new Pool({ connectionString: databaseUrl, max }).on('error', () => undefined));
const [pool, outside] = pools as [Pool, Pool];
pool.on('connect', (client: any) => {
  const query = client.query.bind(client);
  let id = '';
  client.query = async (sql: string, values?: string[]) => {
    if (sql === 'begin') id = '';
    if (sql.startsWith('insert into written')) id = values![0]!;
    if (sql === 'commit') await moment(id, 'before commit');
    const result = await query(sql, values);
    if (sql === 'commit') await moment(id, 'after commit');
    return result;
  };
});

const { append } = DbosLog.prototype;
DbosLog.prototype.append = async function (this: any, name, text) {
  await moment(this.id, `before the record ${name}`);
  await append.call(this, name, text);
  await moment(this.id, `after the record ${name}`);
  if (this.id.startsWith('cancelled') && name.startsWith('waiting')) void cancel(this.id);
};

/** The service waits out an outage of its own, as the real one would have none. */
const patient: any = {
  query: (sql: string, values: unknown[]): Promise<unknown> =>
    outside
      .query(sql, values)
      .catch(() => new Promise((go) => setTimeout(go, 100)).then(() => patient.query(sql, values))),
};
const database = forPg(pool);
const { Checkout, SendReceipt } = checkoutOf({ inside: () => database.current, outside: patient, moment });
const engine = new Engine({ transaction: database });
const launched = Durable.launch([Checkout, SendReceipt], { engine, databaseUrl, takeoverAfter, onError() {} });

async function cancel(id: string) {
  return (await launched).run(Checkout, id).cancel();
}

const requests = {
  /** Resolves when each run is frozen, or has ended before its moment. */
  async start(runs: [id: string, freezeAt?: number | string][]) {
    const durable = await launched;
    const one = async ([id, freezeAt]: (typeof runs)[number]) => {
      const frozen = new Promise<void>((onFrozen) => watched.set(id, { moments: [], freezeAt, onFrozen }));
      const run = await durable.start(Checkout, { id }, {}, { id });
      if (!id.startsWith('cancelled')) await run.send('approval', { by: 'ada' });
      if (freezeAt !== undefined) await Promise.race([frozen, run.outcome().catch(() => undefined)]);
      if (id.startsWith('cancelled at the crash')) await run.cancel();
    };
    await Promise.all(runs.map(one));
  },
  async outcomes(ids: string[]) {
    const durable = await launched;
    const one = async (id: string) => {
      const run = durable.run(Checkout, id);
      // Its process may have died before it could ask for that.
      if (id.startsWith('cancelled') && (await run.status()).state === 'waiting') await run.cancel();
      const ending = run.outcome({ timeout: 150_000 });
      return [
        id,
        await ending.then(
          ({ type, value }) => ({ type, value }),
          ({ code }) => code,
        ),
      ];
    };
    return Object.fromEntries(await Promise.all(ids.map(one)));
  },
  moments: async (id: string) => watched.get(id)?.moments,
  thaw: async () => thaw(),
  launched: async () => void (await launched),
  /** The process must then end by itself. */
  async close() {
    await (await launched).close();
    await Promise.all(pools.map((each) => each.end()));
    setImmediate(() => process.disconnect());
  },
};
export type Requests = typeof requests;

process.on('message', ({ number, name, argument }: { number: number; name: keyof Requests; argument: never }) => {
  requests[name](argument).then(
    (answer) => process.send!({ number, answer }),
    (error) => process.send!({ number, error: error.stack }),
  );
});
