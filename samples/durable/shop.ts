// The shop's process. The first one starts a checkout. The second finds that in the database, and has only to wait.
import { Engine } from 'casework';
import { Durable } from 'casework/dbos';
import { TransactionAdapter } from 'casework/transactions';
import { join } from 'node:path';
import { container } from 'tsyringe';
import { Bank } from './bank';
import { Checkout, SendReceipt } from './checkout';
import { openDatabases } from './databases';

async function serve(turn: string, folder: string, orderId: string): Promise<void> {
  const { database, runs, close } = await openDatabases(folder);
  await database.current.query('create table if not exists sample_reservations (order_id text, boxes int)');
  await database.current.query('create table if not exists sample_orders (order_id text, charge_id text)');
  const waitToBeKilled = (): Promise<void> => new Promise(() => process.send?.('charged'));
  container.registerInstance(TransactionAdapter, database);
  container.registerInstance(Bank, new Bank(join(folder, 'bank'), turn === 'first' ? waitToBeKilled : async () => {}));

  const engine = new Engine({ transaction: database, strict: true });
  const durable = await Durable.launch([Checkout, SendReceipt], { engine, name: 'sample', ...runs });
  if (turn === 'first') return void (await durable.start(Checkout, { orderId, boxes: '2' }, {}, { id: orderId }));

  const run = durable.run(Checkout, orderId);
  await run.send('approval', { by: 'ada' });
  const outcome = await run.outcome({ timeout: 60_000 });
  console.log(`\nThe outcome: ${JSON.stringify(outcome)}`);
  for (const table of ['reservations', 'orders']) {
    const { rows } = await database.current.query(`select 1 from sample_${table} where order_id = $1`, [orderId]);
    console.log(`${table}: ${rows.length}`);
  }
  await durable.close();
  await close();
  process.disconnect();
}

serve(...(process.argv.slice(2) as [string, string, string])).catch((error: unknown) => {
  console.error(error);
  process.exit(1);
});
