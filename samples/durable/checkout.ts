import { Attribute, failure, flow, Kind, Step, UseCase, type Failure, type StepCall } from 'casework';
import { pauseFor, waitFor } from 'casework/dbos';
import { TransactionAdapter } from 'casework/transactions';
import { Bank } from './bank';
import type { Sql } from './databases';

class CheckoutForm {
  @Attribute() readonly orderId!: string;
  @Attribute(Kind.Integer) readonly boxes!: number;
}

class Approval {
  @Attribute() readonly by!: string;
}

@UseCase({ transaction: true })
class ReserveStock {
  @Attribute() readonly orderId!: string;
  @Attribute(Kind.Integer) readonly boxes!: number;

  constructor(private readonly database: TransactionAdapter<Sql>) {}

  @Step({ undo: 'release' }) async reserve(): Promise<{ cents: number } | Failure<'outOfStock', unknown>> {
    if (this.boxes > 10) return failure('outOfStock');
    await this.database.current.query('insert into sample_reservations values ($1, $2)', [this.orderId, this.boxes]);
    console.log(`  reserved ${this.boxes} boxes of tea`);
    return { cents: this.boxes * 450 };
  }

  private async release(): Promise<void> {
    await this.database.current.query('delete from sample_reservations where order_id = $1', [this.orderId]);
  }
}

@UseCase()
class ChargeCard {
  @Attribute(Kind.Integer) readonly cents!: number;

  constructor(private readonly bank: Bank) {}

  @Step({ undo: 'refund' }) async charge(_: unknown, __: unknown, call: StepCall): Promise<{ chargeId: string }> {
    // The key is the same after a crash, so the bank knows a repeat when it sees one.
    return { chargeId: await this.bank.charge(call.key, this.cents) };
  }

  private refund({ chargeId }: { chargeId: string }): Promise<void> {
    return this.bank.refund(chargeId);
  }
}

@UseCase()
export class SendReceipt {
  @Attribute() readonly orderId!: string;

  @Step() send(): void {
    console.log(`  sent the receipt for ${this.orderId}`);
  }
}

@UseCase({ transaction: true })
class WriteOrder {
  @Attribute() readonly orderId!: string;
  @Attribute() readonly chargeId!: string;
  @Attribute() readonly by!: string;

  constructor(private readonly database: TransactionAdapter<Sql>) {}

  @Step() async write(_: unknown, __: unknown, call: StepCall): Promise<{ orderId: string; approvedBy: string }> {
    const { orderId, chargeId, by } = this;
    await this.database.current.query('insert into sample_orders values ($1, $2)', [orderId, chargeId]);
    console.log(`  wrote the order, approved by ${by}`);
    call.afterCommit(SendReceipt, { orderId });
    return { orderId, approvedBy: by };
  }
}

export const Checkout = flow(
  [ReserveStock, ChargeCard, waitFor('approval', Approval, { timeout: 86_400_000 }), WriteOrder, pauseFor(500)],
  { name: 'Checkout', input: CheckoutForm },
);
