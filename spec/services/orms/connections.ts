import { once } from 'node:events';
import { connect, createServer, type AddressInfo } from 'node:net';
import { Engine, execute, flow } from 'casework';
import { Client } from 'pg';
import { oneStep, rejectionOf, throwing, tick } from '../../engine/composition/support/parts';
import {
  atomic,
  boom,
  gate,
  notebook,
  Refuse,
  savepoint,
  type Notebook,
  type Subject,
} from '../../transactions/support/subject';

export interface Setting {
  subject(): Subject;
  url(): string;
  /** The same library on another database, which is new unless its URL is given. */
  open(url?: string): Promise<Subject>;
  /** Whether the library lets the adapter hear of a connection that ends between two statements. */
  readonly hears: boolean;
  readonly serializable: string;
}

/** Runs a statement on a connection of its own. */
async function aside(url: string, sql: string) {
  const client = new Client(url);
  await client.connect();
  return (await client.query(sql).finally(() => client.end())).rows;
}

/** Stands before the tests' server, and cuts a connection in place of passing on the answer to its commit. */
async function losingCommitReplies(url: string) {
  const address = new URL(url);
  const port = Number(address.port);
  const proxy = createServer((client) => {
    const server = connect(port, '127.0.0.1');
    const cut = () => (client.destroy(), server.destroy());
    for (const socket of [client, server]) socket.on('error', cut).on('close', cut);
    client.pipe(server);
    server.on('data', (data) => (data.includes('COMMIT\0') ? cut() : client.write(data)));
  }).listen(0, '127.0.0.1');
  await once(proxy, 'listening');
  address.port = String((proxy.address() as AddressInfo).port);
  return { url: address.href, close: () => proxy.close() };
}

/** What only a server with many connections can show. */
export function itSharesAServer(setting: Setting, { log, sql, notes, insert, run, writing, Read }: Notebook) {
  const kill = async () => {
    const [{ pid }] = await sql('select pg_backend_pid() as pid');
    await aside(setting.url(), `select pg_terminate_backend(${pid}, 60000)`);
  };

  it('shows other connections nothing before the commit', async () => {
    const Peek = oneStep('Peek', () => aside(setting.url(), 'select id from notes'));
    expect([(await run(atomic(writing(1), Peek))).value, await notes()]).toEqual([[], [1]]);
  });

  it('throws and undoes when its connection is killed, more often than the pool is large', async () => {
    for (let id = 0; id < 7; id++) await rejectionOf(run(atomic(writing(id), oneStep('Kill', kill))));
    await run(atomic(writing(9)));
    expect(log).toEqual([...[0, 1, 2, 3, 4, 5, 6].map((id) => `undo ${id} sees []`), 'effect 9 sees [9]']);
  });

  it("keeps a step's own error when the rollback fails too", async () => {
    await expect(run(atomic(oneStep('Kill', () => kill().then(throwing(boom)))))).rejects.toBe(boom);
  });

  it('knows that a commit whose reply was lost may have been made', async () => {
    const proxy = await losingCommitReplies(setting.url());
    const far = await setting.open(proxy.url);
    try {
      let scope: any;
      const work = (handle: unknown, given?: unknown) => (
        (scope = given),
        far.query(handle, 'insert into notes values (1)')
      );
      await rejectionOf(far.database(work));
      expect([scope.commitUnknown, await notes()]).toEqual([true, [1]]);
    } finally {
      await far.close();
      proxy.close();
    }
  });

  it('keeps two databases apart', async () => {
    const second = await setting.open();
    try {
      const other = notebook(() => second);
      await other.reset();
      const Both = oneStep('Both', async () => {
        await other.insert(2);
        await other.run(atomic(other.writing(3), Refuse));
        await other.run(atomic(other.writing(4)));
        await insert(5);
      });
      await run(atomic(writing(1), Both, Refuse));
      expect([await notes(), await other.notes()]).toEqual([[], [2, 4]]);
    } finally {
      await second.close();
    }
  });

  it('runs 1,000 calls at once on a pool of 5, each in its own transaction', async () => {
    await sql('alter table notes add xid text default txid_current()::text');
    const ids = Array.from({ length: 1000 }, (_, id) => id);
    const twice = (id: number) =>
      oneStep('Twice', async () => {
        await sql(`insert into notes (id) values (${id})`);
        await tick();
        await sql(`insert into notes (id) values (${id + 1000})`);
      });
    await Promise.all(ids.map((id) => run(id % 3 ? atomic(twice(id)) : atomic(twice(id), Refuse))));
    const written = await sql(
      'select array_agg(id order by id)::text as pair from notes group by xid order by min(id)',
    );
    expect(written.map(({ pair }) => pair)).toEqual(ids.filter((id) => id % 3).map((id) => `{${id},${id + 1000}}`));
  });

  it.each([
    ['the same engine', () => new Engine({ transaction: setting.subject().database })],
    ['the default engine', () => ({ execute })],
  ])('keeps a call without a parent out of the transaction, on %s', async (_, engine) => {
    const Alone = oneStep('Alone', async () =>
      log.push(`${await (engine() as Engine).execute(flow([writing(2), Read])).unwrap()}`),
    );
    await run(atomic(writing(1), Alone, Refuse));
    expect([log.at(-2), await notes()]).toEqual(['2', [2]]);
  });

  it("keeps a call out of a transaction that is not its parent's", async () => {
    const Outer = oneStep('Outer', async (_input, _context, parent) => {
      const Relay = oneStep('Relay', () => execute(writing(2), {}, {}, { parent }).unwrap());
      await execute(atomic(writing(1), Relay, Refuse), {}, {}, { parent });
    });
    await run(Outer);
    expect(await notes()).toEqual([2]);
  });

  it('still keeps calls apart behind a plain function that prepares each transaction', async () => {
    const transaction = (work: (handle: unknown) => Promise<void>) =>
      setting.subject().database((handle) => insert(1).then(() => work(handle)));
    const Alone = oneStep('Alone', () => execute(writing(2)).unwrap());
    await new Engine({ transaction }).execute(atomic(Alone, Refuse));
    expect(await notes()).toEqual([2]);
  });

  if (setting.hears)
    it('aborts the signal when the connection is killed', async () => {
      const Wait = oneStep('Wait', async (_input, _context, { signal }) => {
        await Promise.all([once(signal!, 'abort'), kill()]);
        throw signal!.reason;
      });
      expect((await rejectionOf(run(atomic(writing(1), Wait)))).message).toMatch(/terminat|CONNECTION_CLOSED/);
      expect(log).toEqual(['undo 1 sees []']);
    });

  it('commits nothing when the connection is killed inside a savepoint', async () => {
    const Try = oneStep('Try', (_input, _context, parent) =>
      execute(savepoint(oneStep('Kill', kill)), {}, {}, { parent }).then(null, () => undefined),
    );
    await rejectionOf(run(atomic(writing(1), Try)));
    expect(log).toEqual(['undo 1 sees []']);
  });

  it.each([
    ['in a statement', 'update notes set id = id + 1'],
    ['at the commit', 'insert into notes select count(*) + 100 from notes'],
  ])('retries a serialization failure %s', async (_, statement) => {
    await insert(0);
    // Each first attempt waits until the other has read, and for an insert written, so that they are sure to clash.
    const clash = gate();
    let attempts = 0;
    const Work = oneStep(
      'Work',
      async () => {
        await sql(statement.startsWith('insert') ? statement : 'select id from notes');
        if (++attempts === 2) clash.open();
        await clash.opened;
        if (statement.startsWith('update')) await sql(statement);
      },
      { transaction: { isolationLevel: setting.serializable }, retry: { attempts: 5, delay: 5 } },
    );
    await sql('alter table notes drop constraint notes_id_key');
    await Promise.all([run(Work), run(Work)]);
    expect(await notes()).toEqual(statement.startsWith('insert') ? [0, 101, 102] : [2]);
    expect(attempts).toBeGreaterThan(2);
  });

  it('never retries a commit whose reply was lost', async () => {
    const proxy = await losingCommitReplies(setting.url());
    const far = await setting.open(proxy.url);
    try {
      const book = notebook(() => far);
      let attempts = 0;
      await rejectionOf(book.run(oneStep('Once', () => book.insert(++attempts), { transaction: true, retry: 3 })));
      expect([attempts, await notes()]).toEqual([1, [1]]);
    } finally {
      await far.close();
      proxy.close();
    }
  });
}
