// A transaction of three statements through forPg, beside the same by hand, on a PostgreSQL server of its own.
// Each contender has a process, since on Node 20 an AsyncLocalStorage slows every promise of the process that uses it.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { Attribute, Engine, Kind, Step, UseCase } from 'casework';
import { forPg } from 'casework/transactions';
import { Pool } from 'pg';
import { startPostgres } from '../services/support/postgres';
import { figure, median, table } from './measure';

const ROUNDS = Number(process.env.ROUNDS ?? 60);
const WARM_UP_ROUNDS = ROUNDS;
const CALLS = 100;
const POOL = 5;

async function transfer(sql: () => Pick<Pool, 'query'>, id: number): Promise<void> {
  await sql().query('update accounts set cents = cents - 1 where id = $1', [id]);
  await sql().query('update accounts set cents = cents + 1 where id = $1', [id + POOL]);
  await sql().query('insert into transfers values ($1)', [id]);
}

const contenders: Record<string, (pool: Pool) => (id: number) => PromiseLike<unknown>> = {
  'by hand': (pool) => async (id) => {
    const client = await pool.connect();
    try {
      await client.query('begin');
      await transfer(() => client, id);
      await client.query('commit');
    } catch (error) {
      await client.query('rollback');
      throw error;
    } finally {
      client.release();
    }
  },
  'forPg alone'(pool) {
    const database = forPg(pool);
    return (id) => database(() => transfer(() => database.current, id));
  },
  'a use case on forPg'(pool) {
    const database = forPg(pool);
    const engine = new Engine({ transaction: database });

    @UseCase({ transaction: true })
    class Transfer {
      @Attribute(Kind.Integer) readonly id!: number;

      @Step() transfer(): Promise<void> {
        return transfer(() => database.current, this.id);
      }
    }
    return (id) => engine.execute(Transfer, { id });
  },
};

/** Answers each request for a round with its microseconds a transaction. */
function contend(name: string): void {
  const pool = new Pool({ connectionString: process.env.DATABASE_URL, max: POOL, idleTimeoutMillis: 0 });
  const run = contenders[name](pool);
  process.on('disconnect', () => pool.end());
  process.on('message', async (atOnce: number) => {
    const start = performance.now();
    const lane = async (_: unknown, id: number) => {
      for (let call = 0; call < CALLS / atOnce; call++) await run(id);
    };
    await Promise.all(Array.from({ length: atOnce }, lane));
    process.send!(((performance.now() - start) * 1000) / CALLS);
  });
}

async function main(): Promise<void> {
  const server = await startPostgres();
  const pool = new Pool({ connectionString: server.url });
  const env = { ...process.env, DATABASE_URL: server.url };
  const children = Object.keys(contenders).map((name) => fork(__filename, [name], { env }));
  const died = Promise.race(children.map((child) => once(child, 'exit'))).then(() => [NaN]);
  const rows: string[][] = [];
  try {
    await pool.query(`create table accounts (id int primary key, cents int); create table transfers (id int);
      insert into accounts select generate_series(0, ${2 * POOL}), 0`);
    for (const atOnce of [1, POOL]) {
      const rounds: number[][] = [];
      // Short turns, in changing order, so that a slow spell of the machine hits all alike.
      for (let round = 0; round < WARM_UP_ROUNDS + ROUNDS; round++) {
        const times: number[] = [];
        for (const turn of [0, 1, 2].map((each) => (each + round) % 3)) {
          children[turn].send(atOnce);
          [times[turn]] = await Promise.race([once(children[turn], 'message'), died]);
          if (Number.isNaN(times[turn])) throw new Error('A contender has died.');
        }
        if (round >= WARM_UP_ROUNDS) rounds.push(times);
      }
      for (const [turn, name] of Object.keys(contenders).entries()) {
        const ratios = rounds.map((times) => times[turn] / times[0]).sort((a, b) => a - b);
        const spread = [0.25, 0.75].map((share) => ratios[Math.floor(share * ROUNDS)].toFixed(2)).join(' to ');
        const time = figure(median(rounds.map((times) => times[turn])));
        rows.push([`${name}, ${atOnce} at a time`, time, `${median(ratios).toFixed(2)}x`, spread]);
      }
    }
    const [{ count }] = (await pool.query('select count(*)::int from transfers')).rows;
    if (count !== 6 * (WARM_UP_ROUNDS + ROUNDS) * CALLS) throw new Error(`Only ${count} transfers were committed.`);
  } finally {
    for (const child of children) if (child.connected) child.disconnect();
    await pool.end();
    await server.stop();
  }
  table(
    `Microseconds a transaction of three statements (medians of ${ROUNDS} rounds; loopback, no fsync)`,
    ['', 'µs', 'against by hand', 'its middle half'],
    rows,
  );
}

if (process.send) contend(process.argv[2]);
else void main();
