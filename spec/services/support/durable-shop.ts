// A checkout whose every step leaves a trace in PostgreSQL, so that it can be judged after its process has died.
import { Attribute, failure, flow, parallel, Step, UseCase, type StepCall } from 'casework';
import { pauseFor, waitFor } from 'casework/dbos';
import type { Pool } from 'pg';

export const TABLES = `
  create table written (run text, what text);
  create table outside (key text primary key, run text, what text, undone boolean default false, calls int default 1)`;

export interface Shop {
  /** In the open transaction. */
  inside(): Pick<Pool, 'query'>;
  /** A service that honours idempotency keys. */
  outside: Pick<Pool, 'query'>;
  /** A place where the process may die. */
  moment(run: string, name: string): Promise<void>;
}

export function checkoutOf({ inside, outside, moment }: Shop) {
  async function during(run: string, name: string, work: () => Promise<unknown>) {
    await moment(run, `before ${name}`);
    await work();
    await moment(run, `after ${name}`);
  }
  const write = (run: string, what: string) =>
    during(run, `writing ${what}`, () => inside().query('insert into written values ($1, $2)', [run, what]));
  const ask = async (run: string, what: string, { key }: StepCall) => {
    const sql = 'insert into outside values ($1, $2, $3) on conflict (key) do update set calls = outside.calls + 1';
    await during(run, what, () => outside.query(sql, [key, run, what]));
    return key;
  };
  const takeBack = (run: string, what: string, key: string) =>
    during(run, `undoing ${what}`, () => outside.query('update outside set undone = true where key = $1', [key]));

  class Order {
    @Attribute(String) readonly id!: string;
  }

  @UseCase({ transaction: true })
  class Reserve extends Order {
    @Step() write() {
      return write(this.id, 'reservation');
    }
    @Step({ undo: 'release' }) async hold(_: unknown, __: unknown, call: StepCall) {
      return { hold: await ask(this.id, 'hold', call) };
    }
    private release({ hold }: { hold: string }) {
      return takeBack(this.id, 'hold', hold);
    }
  }

  @UseCase()
  class Charge extends Order {
    private authorisation = '';
    @Step({ undo: 'lapse' }) async authorise(_: unknown, __: unknown, call: StepCall) {
      this.authorisation = await ask(this.id, 'authorisation', call);
    }
    @Step({ undo: 'refund' }) async capture(_: unknown, __: unknown, call: StepCall) {
      return { charge: await ask(this.id, 'charge', call) };
    }
    private lapse() {
      return takeBack(this.id, 'authorisation', this.authorisation);
    }
    private refund({ charge }: { charge: string }) {
      return takeBack(this.id, 'charge', charge);
    }
  }

  @UseCase()
  class Pack extends Order {
    @Step({ undo: 'unpack' }) async pack(_: unknown, __: unknown, call: StepCall) {
      return { parcel: await ask(this.id, 'parcel', call) };
    }
    private unpack({ parcel }: { parcel: string }) {
      return takeBack(this.id, 'parcel', parcel);
    }
  }

  @UseCase({ transaction: true })
  class SendReceipt extends Order {
    @Step() async send(_: unknown, __: unknown, call: StepCall) {
      await ask(this.id, 'receipt', call);
      await write(this.id, 'receipt');
    }
  }

  @UseCase({ transaction: true })
  class WriteOrder extends Order {
    @Step() async write(_: unknown, __: unknown, call: StepCall) {
      await write(this.id, 'order');
      call.afterCommit(SendReceipt, { id: this.id });
    }
  }

  @UseCase({ transaction: true })
  class Ship extends Order {
    @Attribute(String) readonly by!: string;
    @Step({ undo: 'recall' }) async label(_: unknown, __: unknown, call: StepCall) {
      return { label: await ask(this.id, 'label', call) };
    }
    @Step() async ship() {
      await write(this.id, 'shipment');
      return this.id.startsWith('fails') ? failure('noCourier') : { approvedBy: this.by };
    }
    private recall({ label }: { label: string }) {
      return takeBack(this.id, 'label', label);
    }
  }

  class Approval {
    @Attribute(String) readonly by!: string;
  }

  const Checkout = flow(
    [Reserve, Charge, waitFor('approval', Approval), parallel([Pack, WriteOrder]), pauseFor(20), Ship],
    { name: 'Checkout', input: Order },
  );
  return { Checkout, SendReceipt };
}

/** What each run has left behind. */
export async function tracesIn(database: Pick<Pool, 'query'>) {
  const traces: Record<string, { written: string[]; standing: string[]; undone: string[] }> = {};
  const of = (run: string) => (traces[run] ??= { written: [], standing: [], undone: [] });
  for (const { run, what } of (await database.query('select * from written order by what')).rows)
    of(run).written.push(what);
  for (const { run, what, undone } of (await database.query('select * from outside order by what')).rows)
    of(run)[undone ? 'undone' : 'standing'].push(what);
  return traces;
}
