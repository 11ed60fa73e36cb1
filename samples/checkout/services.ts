// Stand-ins for two outside services. What matters here is that no database transaction can take back what they do.

/** A payment provider. It declines a card whose number ends in 0002. */
export class Payments {
  /** The cents of each charge that has not been refunded. */
  readonly charges = new Map<string, number>();
  private count = 0;

  /** The id of the charge, or null when the card is declined. */
  async charge(card: string, cents: number): Promise<string | null> {
    if (card.endsWith('0002')) return null;
    const chargeId = `ch_${++this.count}`;
    this.charges.set(chargeId, cents);
    return chargeId;
  }

  async refund(chargeId: string): Promise<void> {
    if (!this.charges.delete(chargeId)) throw new Error(`There is no charge ${chargeId} to refund.`);
  }
}

export class Mailer {
  readonly sent: { to: string; text: string }[] = [];

  async send(to: string, text: string): Promise<void> {
    this.sent.push({ to, text });
  }
}
