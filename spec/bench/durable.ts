// Durable runs beside a bare DBOS workflow with the same steps, and the cost of runs that wait.
// Each contender has a process and a database, since there is one DBOS to a process.
import { fork, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { DBOS } from '@dbos-inc/dbos-sdk';
import { Attribute, Engine, flow, Kind, Step, UseCase } from 'casework';
import { Durable, waitFor } from 'casework/dbos';
import { forPg } from 'casework/transactions';
import { Pool } from 'pg';
import { startPostgres } from '../services/support/postgres';
import { figure, median, table } from './measure';

const ROUNDS = Number(process.env.ROUNDS ?? 20);
const WARM_UP_ROUNDS = Math.ceil(ROUNDS / 3);
const WAITING = Number(process.env.WAITING ?? 10_000);
const WORKLOADS = ['three steps', 'three steps with undos', 'two of three in transactions'] as const;

type Workload = (typeof WORKLOADS)[number];
type Sql = Pick<Pool, 'query'>;

interface Contender {
  run(workload: Workload, id: number): Promise<unknown>;
  wait(): Promise<unknown>;
}

const reserve = async (id: number, sql?: Sql) => (await write(id, sql), { cents: id * 450 });
const charge = async (cents: number) => ({ chargeId: `charge ${cents}` });
const order = async (id: number, chargeId: string, sql?: Sql) => (await write(id, sql), { id, chargeId });
const write = (id: number, sql?: Sql) => sql?.query('insert into written values ($1)', [id]);

const contenders: Record<string, (databaseUrl: string, pool: Pool) => Promise<Contender>> = {
  async 'bare DBOS'(databaseUrl, pool) {
    const inTransaction = async <T>(work: (sql: Sql) => Promise<T>) => {
      const client = await pool.connect();
      await client.query('begin');
      const value = await work(client);
      await client.query('commit').finally(() => client.release());
      return value;
    };
    const checkout = DBOS.registerWorkflow(
      async (id: number, writes: boolean) => {
        const within = writes ? inTransaction : <T>(work: (sql?: Sql) => Promise<T>) => work();
        const { cents } = await DBOS.runStep(() => within((sql) => reserve(id, sql)), { name: 'reserve' });
        const { chargeId } = await DBOS.runStep(() => charge(cents), { name: 'charge' });
        return DBOS.runStep(() => within((sql) => order(id, chargeId, sql)), { name: 'order' });
      },
      { name: 'checkout' },
    );
    const approval = DBOS.registerWorkflow(
      async () => (await DBOS.runStep(() => charge(1), { name: 'charge' }), DBOS.recv('approval', 86_400)),
      { name: 'approval' },
    );
    DBOS.setConfig({ name: 'bare', systemDatabaseUrl: databaseUrl, logLevel: 'error' });
    await DBOS.launch();
    return {
      run: async (workload, id) => (await DBOS.startWorkflow(checkout)(id, workload === WORKLOADS[2])).getResult(),
      wait: () => DBOS.startWorkflow(approval)(),
    };
  },

  async Casework(databaseUrl, pool) {
    const database = forPg(pool);
    class Form {
      @Attribute(Kind.Integer) readonly id!: number;
    }
    const flows = WORKLOADS.map((name, index) => {
      const transaction = index === 2;
      const options = index > 0 ? { undo: 'takeBack' } : {};
      const sql = () => (transaction ? database.current : undefined);

      @UseCase({ name: `Reserve ${index}`, transaction })
      class Reserve extends Form {
        @Step(options) reserve() {
          return reserve(this.id, sql());
        }
        protected takeBack() {}
      }
      @UseCase({ name: `Charge ${index}` })
      class Charge {
        @Attribute(Kind.Integer) readonly cents!: number;
        @Step(options) charge() {
          return charge(this.cents);
        }
        protected takeBack() {}
      }
      @UseCase({ name: `Order ${index}`, transaction })
      class Order extends Form {
        @Attribute(String) readonly chargeId!: string;
        @Step() order() {
          return order(this.id, this.chargeId, sql());
        }
      }
      return { Charge, Checkout: flow([Reserve, Charge, Order], { name, input: Form }) };
    });
    const Approval = flow([flows[1].Charge, waitFor('approval', Form, { timeout: 86_400_000 })]);
    const useCases = [...flows.map(({ Checkout }) => Checkout), Approval];
    const durable = await Durable.launch(useCases, { engine: new Engine({ transaction: database }), databaseUrl });
    return {
      run: async (workload, id) =>
        (await (await durable.start(flows[WORKLOADS.indexOf(workload)].Checkout, { id })).outcome()).unwrap(),
      wait: () => durable.start(Approval, { cents: 1 }),
    };
  },
};

async function contend(name: string, databaseUrl: string): Promise<void> {
  process.removeAllListeners('warning');
  const pool = new Pool({ connectionString: databaseUrl, idleTimeoutMillis: 0 });
  await pool.query('create table written (id int)');
  const { run, wait } = await contenders[name](databaseUrl, pool);
  const heap = () => (gc!(), process.memoryUsage().heapUsed);
  const count = async (from: string) => (await pool.query(`select count(*)::int from ${from}`)).rows[0].count;

  /** Milliseconds for that many runs at once. */
  async function time(workload: Workload, atOnce: number): Promise<number> {
    const turns = atOnce === 1 ? 10 : 1;
    const start = performance.now();
    for (let turn = 0; turn < turns; turn++) {
      const values = await Promise.all(Array.from({ length: atOnce }, (_, id) => run(workload, id)));
      if (values.some((value: any, id) => value.chargeId !== `charge ${id * 450}`)) throw new Error('A wrong result.');
    }
    return (performance.now() - start) / turns;
  }

  async function waiting(): Promise<number[]> {
    const [before, steps] = [heap(), await count('dbos.operation_outputs')];
    for (let started = 0; started < WAITING; started += 50) await Promise.all(Array.from({ length: 50 }, wait));
    // Either has recorded a step and a deadline by the time that it waits.
    while ((await count('dbos.operation_outputs')) < steps + 2 * WAITING)
      await new Promise((go) => setTimeout(go, 200));
    const cpu = process.cpuUsage();
    await new Promise((go) => setTimeout(go, 12_000));
    const { user, system } = process.cpuUsage(cpu);
    const connections = await count('pg_stat_activity where datname = current_database()');
    return [(heap() - before) / WAITING / 1024, connections - pool.totalCount, (user + system) / 120_000];
  }

  process.on('disconnect', () => process.exit());
  process.on('message', async (request: [Workload, number] | 'waiting') =>
    process.send!(await (request === 'waiting' ? waiting() : time(...request))),
  );
  process.send!('ready');
}

async function main(): Promise<void> {
  const server = await startPostgres();
  const names = Object.keys(contenders);
  const children: ChildProcess[] = [];
  const answerOf = (child: ChildProcess) =>
    new Promise<any>((resolve, reject) => {
      const died = () => reject(new Error('A contender has died.'));
      child.once('exit', died).once('message', (answer) => (child.off('exit', died), resolve(answer)));
    });
  const ask = (child: ChildProcess, request: unknown) => (child.send(request as never), answerOf(child));
  const end = (child: ChildProcess) => child.connected && (child.disconnect(), once(child, 'exit'));
  try {
    for (const name of names) {
      children.push(fork(__filename, [name, await server.createDatabase()]));
      await answerOf(children.at(-1)!);
    }
    const rows: string[][] = [];
    for (const workload of WORKLOADS) {
      for (const atOnce of [1, 100]) {
        const rounds: number[][] = [];
        // Short turns, in changing order, so that a slow spell of the machine hits both alike.
        for (let round = 0; round < WARM_UP_ROUNDS + ROUNDS; round++) {
          const times: number[] = [];
          for (const turn of round % 2 ? [0, 1] : [1, 0]) times[turn] = await ask(children[turn], [workload, atOnce]);
          if (round >= WARM_UP_ROUNDS) rounds.push(times);
        }
        const times = [0, 1].map((turn) => figure(median(rounds.map((each) => each[turn]))));
        const ratio = median(rounds.map(([bare, casework]) => casework / bare));
        rows.push([`${workload}, ${atOnce} at once`, ...times, `${ratio.toFixed(2)}x`]);
      }
    }
    const title = `Milliseconds from start to outcome (medians of ${ROUNDS} rounds; loopback, no fsync)`;
    table(title, ['', ...names, 'ratio'], rows);

    const costs: string[][] = [];
    for (const [index, child] of WAITING > 0 ? children.entries() : []) {
      const [kilobytes, connections, cpu] = await ask(child, 'waiting');
      costs.push([names[index], figure(kilobytes), String(connections), `${cpu.toFixed(1)}%`]);
      await end(child);
    }
    table(`${WAITING} runs that wait`, ['', 'KiB of heap each', 'connections in all', 'CPU while they wait'], costs);
  } finally {
    await Promise.all(children.map(end));
    await server.stop();
  }
}

if (process.send) void contend(process.argv[2], process.argv[3]);
else void main();
