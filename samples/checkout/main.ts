import { Engine } from 'casework';
import { TransactionAdapter } from 'casework/transactions';
import { container } from 'tsyringe';
import { Checkout } from './checkout';
import { openShop, type Sql } from './database';
import { Mailer, Payments } from './services';

const order = {
  orderId: 'A-1',
  email: 'ada@example.com',
  card: '4242424242424242',
  lines: [{ sku: 'tea', quantity: '2' }],
};

const requests: [title: string, body: unknown][] = [
  ['Two boxes of tea', order],
  ['The same form, sent again', order],
  ['A card that is declined', { ...order, orderId: 'A-2', card: '4000000000000002' }],
  [
    'A pot, and more tea than is left',
    {
      ...order,
      orderId: 'A-3',
      lines: [
        { sku: 'pot', quantity: 1 },
        { sku: 'tea', quantity: 9 },
      ],
    },
  ],
  ['Half a pot', { ...order, orderId: 'A-4', lines: [{ sku: 'pot', quantity: 0.5 }] }],
  [
    "A pot, at a price of the buyer's choosing",
    { ...order, orderId: 'A-5', lines: [{ sku: 'pot', quantity: 1 }], cents: 1 },
  ],
];

async function trade(database: TransactionAdapter<Sql>): Promise<void> {
  const [payments, mailer] = [new Payments(), new Mailer()];
  container
    .registerInstance(TransactionAdapter, database)
    .registerInstance(Payments, payments)
    .registerInstance(Mailer, mailer);
  const engine = new Engine({ strict: true, transaction: database });
  await database.current.query("insert into products values ('tea', 450, 10), ('pot', 2900, 3)");

  for (const [title, body] of requests) {
    const answer = await engine
      .execute(Checkout, body)
      .when('placed', ({ orderId, cents }) => `order ${orderId} placed, for ${cents} cents`)
      .when('alreadyPlaced', () => 'already placed; the second charge was refunded')
      .when('cardDeclined', () => 'declined')
      .when('outOfStock', ({ sku }) => `not enough ${sku}`)
      .when('validationFailed', ({ errors }) => errors.map(({ message }) => message).join('; '))
      .exhaustive();

    const { rows } = await database.current.query<{ left: string }>(
      `select stock || ' ' || sku as "left" from products order by sku`,
    );
    const taken = [...payments.charges.values()].reduce((sum, cents) => sum + cents, 0);
    console.log(`${title}: ${answer}`);
    console.log(
      `  stock: ${rows.map(({ left }) => left).join(', ')}; cents taken: ${taken}; mails: ${mailer.sent.length}`,
    );
  }
}

async function main(): Promise<void> {
  const { database, close } = await openShop(process.env.DATABASE_URL);
  try {
    await trade(database);
  } finally {
    await close();
  }
}

void main();
