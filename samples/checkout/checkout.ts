import { Attribute, failure, flow, Kind, Step, success, UseCase } from 'casework';
import type { Call, Failure, Success } from 'casework';
import { TransactionAdapter } from 'casework/transactions';
import { ArrayNotEmpty, IsCreditCard, IsEmail, Length, Max, Min } from 'class-validator';
import type { Sql } from './database';
import { Mailer, Payments } from './services';

export class Line {
  @Attribute() @Length(1, 32) readonly sku!: string;
  @Attribute(Kind.Integer) @Min(1) @Max(100) readonly quantity!: number;
}

/** All that a caller may send. `cents` is not here, so nobody names their own price. */
export class CheckoutForm {
  /** Chosen by the client, so that a form sent twice makes one order. */
  @Attribute() @Length(1, 64) readonly orderId!: string;
  @Attribute() @IsEmail() readonly email!: string;
  @Attribute({ secret: true }) @IsCreditCard() readonly card!: string;
  @Attribute([Line]) @ArrayNotEmpty() readonly lines!: Line[];
}

/** Needs no undo: the rollback puts the stock back. */
@UseCase()
export class ReserveStock {
  @Attribute([Line]) readonly lines!: Line[];

  constructor(private readonly database: TransactionAdapter<Sql>) {}

  @Step()
  async reserve(): Promise<{ cents: number } | Failure<'outOfStock', { sku: string }>> {
    let cents = 0;
    // Every order locks its rows in the same order, so that two cannot deadlock.
    for (const { sku, quantity } of this.lines.toSorted((a, b) => a.sku.localeCompare(b.sku))) {
      const {
        rows: [product],
      } = await this.database.current.query<{ cents: number }>(
        'update products set stock = stock - $2 where sku = $1 and stock >= $2 returning cents',
        [sku, quantity],
      );
      if (!product) return failure('outOfStock', { sku });
      cents += product.cents * quantity;
    }
    return { cents };
  }
}

/** A rollback cannot reach the payment provider, so this step has an undo. */
@UseCase()
export class ChargeCard {
  @Attribute({ secret: true }) readonly card!: string;
  @Attribute(Kind.Integer) readonly cents!: number;

  constructor(private readonly payments: Payments) {}

  @Step({ undo: 'refund' })
  async charge(): Promise<{ chargeId: string } | Failure<'cardDeclined'>> {
    const chargeId = await this.payments.charge(this.card, this.cents);
    return chargeId ? { chargeId } : failure('cardDeclined');
  }

  private refund({ chargeId }: { chargeId: string }): Promise<void> {
    return this.payments.refund(chargeId);
  }
}

@UseCase()
export class WriteOrder {
  @Attribute() readonly orderId!: string;
  @Attribute() readonly email!: string;
  @Attribute([Line]) readonly lines!: Line[];
  @Attribute(Kind.Integer) readonly cents!: number;
  @Attribute() readonly chargeId!: string;

  constructor(private readonly database: TransactionAdapter<Sql>) {}

  @Step()
  async write(): Promise<Success<'placed', { orderId: string; cents: number }> | Failure<'alreadyPlaced'>> {
    const { orderId, email, cents, chargeId } = this;
    const { rows } = await this.database.current.query(
      'insert into orders values ($1, $2, $3, $4) on conflict (id) do nothing returning id',
      [orderId, email, cents, chargeId],
    );
    if (rows.length === 0) return failure('alreadyPlaced');
    for (const { sku, quantity } of this.lines)
      await this.database.current.query('insert into order_lines values ($1, $2, $3)', [orderId, sku, quantity]);
    return success('placed', { orderId, cents });
  }
}

/** A mail cannot be undone, so it waits for the commit. */
@UseCase()
export class SendReceipt {
  @Attribute() readonly orderId!: string;
  @Attribute() readonly email!: string;

  constructor(private readonly mailer: Mailer) {}

  @Step()
  send(_input: unknown, _context: unknown, { afterCommit }: Call): void {
    afterCommit(() => this.mailer.send(this.email, `Thank you for order ${this.orderId}.`));
  }
}

export const Checkout = flow([ReserveStock, ChargeCard, WriteOrder, SendReceipt], {
  name: 'Checkout',
  input: CheckoutForm,
  transaction: true,
});
