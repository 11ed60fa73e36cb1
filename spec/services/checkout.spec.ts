import 'reflect-metadata';
import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import fc from 'fast-check';
import { Pool } from 'pg';
import { container } from 'tsyringe';
import { Engine, type Middleware } from 'casework';
import { TransactionAdapter } from 'casework/transactions';
import { Checkout } from '../../samples/checkout/checkout';
import { openShop, type Sql } from '../../samples/checkout/database';
import { Mailer, Payments } from '../../samples/checkout/services';
import { startPostgres, type Postgres } from './support/postgres';

type Database = TransactionAdapter<Sql>;

let server: Postgres;
beforeAll(async () => (server = await startPostgres()));
afterAll(() => server?.stop());

const PRODUCTS = {
  cup: { cents: 700, stock: 9_000 },
  pot: { cents: 2_900, stock: 150 },
  tea: { cents: 450, stock: 9_000 },
};

/** Each fault, and how an order that gets as far as it must end. */
const ENDINGS = {
  none: 'placed',
  declined: 'cardDeclined',
  providerDown: 'provider down',
  throwsAfterWriting: 'injected',
  aborted: 'AbortError',
  commitRefused: 'refused at commit',
  connectionLost: 'connection lost',
  refundFails: 'UndoError',
  mailFails: 'AfterCommitError',
};
type Fault = keyof typeof ENDINGS;

const orders = fc
  .sample(
    fc.record({
      fault: fc.constantFrom(...(Object.keys(ENDINGS) as Fault[]), ...Array<Fault>(7).fill('none')),
      skus: fc.shuffledSubarray(Object.keys(PRODUCTS) as (keyof typeof PRODUCTS)[], { minLength: 1 }),
      quantity: fc.integer({ min: 1, max: 3 }),
    }),
    { seed: 1, numRuns: 1_000 },
  )
  .map(({ fault, skus, quantity }, index) => ({
    fault,
    orderId: `${fault}-${index}`,
    email: `${fault}-${index}@example.com`,
    card: fault === 'declined' ? '4000000000000002' : '4242424242424242',
    lines: skus.map((sku) => ({ sku, quantity })),
    cents: skus.reduce((sum, sku) => sum + PRODUCTS[sku].cents * quantity, 0),
  }));
type Order = (typeof orders)[number];

const sum = (numbers: number[]) => numbers.reduce((total, each) => total + each, 0);

async function stock(database: Database) {
  for (const [sku, { cents, stock }] of Object.entries(PRODUCTS))
    await database.current.query('insert into products values ($1, $2, $3)', [sku, cents, stock]);
  await database.current.query(`create function fail() returns trigger language plpgsql as $$ begin
    if new.id like 'connectionLost%' then perform pg_terminate_backend(pg_backend_pid()), pg_sleep(60); end if;
    if new.id like 'commitRefused%' then raise exception 'refused at commit'; end if;
    return null; end $$`);
  await database.current.query(
    'create constraint trigger fail after insert on orders initially deferred for each row execute function fail()',
  );
}

/** Places one order, with its fault injected, and names how it ended. */
function place(order: Order, database: Database, payments: Payments, mailer: Mailer): Promise<string> {
  const { fault } = order;
  const controller = new AbortController();
  const unless = (broken: Fault, message: string, work: () => unknown) =>
    fault === broken ? Promise.reject(new Error(message)) : work();
  const services = container
    .createChildContainer()
    .registerInstance(TransactionAdapter, database)
    .registerInstance<any>(Payments, {
      charge: (card: string, cents: number) =>
        unless('providerDown', 'provider down', () => payments.charge(card, cents)),
      refund: (chargeId: string) => unless('refundFails', 'no refund', () => payments.refund(chargeId)),
    })
    .registerInstance<any>(Mailer, {
      send: (to: string, text: string) => unless('mailFails', 'no mail', () => mailer.send(to, text)),
    });
  const inject: Middleware = async ({ member }, next) => {
    await next();
    if (member === 'charge' && fault === 'aborted') controller.abort();
    if (member === 'send' && (fault === 'throwsAfterWriting' || fault === 'refundFails')) throw new Error('injected');
  };

  return new Engine({ container: services, middleware: [inject], transaction: database })
    .execute(Checkout, order as unknown, {}, { signal: controller.signal })
    .then(
      ({ type }) => type,
      ({ name, message }) =>
        /^(Abort|Undo|AfterCommit)Error$/.test(name) ? name : /connection/i.test(message) ? 'connection lost' : message,
    );
}

it('leaves stock and money adding up after 1,000 concurrent orders with faults', async () => {
  const { database, close } = await openShop(server.url);
  try {
    await stock(database);
    const [payments, mailer] = [new Payments(), new Mailer()];
    const ended = await Promise.all(
      orders.map(async (order) => ({ ...order, ending: await place(order, database, payments, mailer) })),
    );
    const that = (...endings: string[]) => ended.filter(({ ending }) => endings.includes(ending));
    const rows = async (text: string) => (await database.current.query<any>(text)).rows;

    // Every fault struck, the pots ran out, and each order ended as its own fault dictates.
    expect(new Set(ended.map(({ ending }) => ending))).toEqual(new Set([...Object.values(ENDINGS), 'outOfStock']));
    const ranOut = ({ ending, lines }: (typeof ended)[number]) =>
      ending === 'outOfStock' && lines.some(({ sku }) => sku === 'pot');
    expect(ended.filter((order) => order.ending !== ENDINGS[order.fault] && !ranOut(order))).toEqual([]);

    // The orders in the database are those whose callers were told so.
    const placed = that('placed', 'AfterCommitError');
    const stored = await rows('select * from orders');
    expect(new Map(stored.map(({ id, cents }) => [id, cents]))).toEqual(
      new Map(placed.map(({ orderId, cents }) => [orderId, cents])),
    );

    for (const { sku, stock, sold } of await rows(
      'select sku, stock, sum(quantity)::int as sold from products left join order_lines using (sku) group by sku',
    )) {
      expect(sold).toBe(
        sum(placed.flatMap(({ lines }) => lines.filter((line) => line.sku === sku).map(({ quantity }) => quantity))),
      );
      expect(stock + sold).toBe(PRODUCTS[sku as keyof typeof PRODUCTS].stock);
    }

    // Each order has its charge, and the only other money held is what an UndoError has reported.
    expect(stored.filter(({ charge_id, cents }) => payments.charges.get(charge_id) !== cents)).toEqual([]);
    const charged = [...placed, ...that('UndoError')].map(({ cents }) => cents);
    expect([payments.charges.size, sum([...payments.charges.values()])]).toEqual([charged.length, sum(charged)]);

    expect(mailer.sent.map(({ to }) => to).sort()).toEqual(
      that('placed')
        .map(({ email }) => email)
        .sort(),
    );
  } finally {
    await close();
  }
});

it('runs the sample on the server that DATABASE_URL names, and leaves no table there', async () => {
  const sample = (url: string) =>
    promisify(execFile)('npm', ['run', '-s', 'sample:checkout'], {
      cwd: join(__dirname, '../..'),
      env: { ...process.env, DATABASE_URL: url },
    });
  const pool = new Pool({ connectionString: server.url });
  try {
    expect((await sample(server.url)).stdout).toMatch(/stock: 2 pot, 8 tea; cents taken: 3800; mails: 2\n$/);
    expect((await pool.query("select * from pg_tables where tablename = 'orders'")).rows).toEqual([]);
    await expect(sample(server.url.replace(/postgres$/, 'missing'))).rejects.toThrow(/"missing" does not exist/);
  } finally {
    await pool.end();
  }
});
