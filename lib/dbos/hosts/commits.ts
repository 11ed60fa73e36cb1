// The rows that make a transaction commit exactly once. They are in the engine's own database, which need not be DBOS's.
import { DefinitionError } from '../../index';
import { outside, type Scope, type Settings } from '../../internal';
import { messageOf } from '../error';
import type { Entry } from './host';

type Rows = Awaited<ReturnType<Scope['query']>>;

const TABLE = 'casework_commits';

export class Commits {
  private table = TABLE;

  private constructor(private readonly settings: Settings) {}

  /** Creates the table, unless it is there, so that a role which may not create one can do without. */
  static async open(settings: Settings): Promise<Commits> {
    const commits = new Commits(settings);
    try {
      await commits.create();
    } catch (cause) {
      throw new DefinitionError(
        `Durable.launch() could not create the table ${TABLE} in the engine's database, which must be PostgreSQL: ${messageOf(cause)}`,
        { cause },
      );
    }
    return commits;
  }

  /**
   * Writes a unit's record inside its transaction. It also claims, and gives up again, the row by which the next pass
   * begins. So it fails if that pass has begun, and otherwise that pass waits for this transaction to end.
   */
  async write(scope: Scope, run: string, pass: number, { name, text }: Entry): Promise<void> {
    // This fails if a step has ended the transaction by hand. The row would then be committed alone.
    await scope.query(`lock table ${this.table} in row exclusive mode`);
    const rows = await scope.query(
      `insert into ${this.table} (run, name, record) values ($1, $2, $3), ($4, $5, '') returning name, ctid::text as at`,
      [run, name, text, run, `pass ${pass + 1}`],
    );
    // Any other way to find the row would lock other runs' rows in a serializable transaction.
    const claim = rows.find((row) => row.name !== name);
    await scope.query(`delete from ${this.table} where ctid = $1::text::tid`, [claim?.at]);
  }

  /** Keeps every earlier pass from committing, and gives what they have committed. */
  async takeOver(run: string, pass: number): Promise<Entry[]> {
    const fence = `insert into ${this.table} (run, name, record) values ($1, $2, '') on conflict do nothing`;
    await this.query(fence, [run, `pass ${pass}`]);
    const rows = await this.query(`select name, record from ${this.table} where run = $1 and record <> ''`, [run]);
    return rows.map(({ name, record }) => ({ name: String(name), text: String(record) }));
  }

  async remove(runs: readonly string[]): Promise<void> {
    const list = runs.map((_, index) => `$${index + 1}`).join(', ');
    await this.query(`delete from ${this.table} where run in (${list})`, runs);
  }

  private async create(): Promise<void> {
    await this.transact(async (scope) => {
      await scope.query(`select 1 as one from pg_advisory_xact_lock(hashtext('${TABLE}'))`);
      const [{ schema } = {}] = await scope.query(
        `select (select relnamespace::regnamespace::text from pg_class where oid = to_regclass('${TABLE}')) as schema`,
      );
      if (!schema)
        await scope.query(
          `create table if not exists ${TABLE} (run text, name text, record text not null, primary key (run, name))`,
        );
      // A step may change the search path.
      const [current] = schema ? [{ schema }] : await scope.query('select quote_ident(current_schema()) as schema');
      this.table = `${String(current?.schema)}.${TABLE}`;
    });
  }

  private query(sql: string, values: readonly unknown[]): Promise<Rows> {
    return this.transact((scope) => scope.query(sql, values));
  }

  private async transact<T>(work: (scope: Scope) => Promise<T>): Promise<T> {
    const { adapter, transaction } = this.settings;
    const begin = transaction as unknown as (inside: (handle: unknown, scope: Scope) => Promise<T>) => Promise<T>;
    return outside(adapter, () => begin((_, scope) => work(scope)), undefined) as Promise<T>;
  }
}
