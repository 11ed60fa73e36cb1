import { readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';

/** Stands in for a payment service: it outlives the shop's process, and honours idempotency keys. */
export class Bank {
  constructor(
    private readonly folder: string,
    /** Is awaited once the money has moved, before the shop hears of it. */
    private readonly onCharged: () => Promise<void>,
  ) {}

  async charge(key: string, cents: number): Promise<string> {
    const file = join(this.folder, key);
    const earlier = await readFile(file, 'utf8').catch(() => undefined);
    if (earlier === undefined) await writeFile(file, String(cents));
    console.log(earlier ? '  the bank knows this key, and charges nothing more' : `  charged ${cents} cents`);
    await this.onCharged();
    return key;
  }

  async refund(key: string): Promise<void> {
    await rm(join(this.folder, key), { force: true });
    console.log('  refunded');
  }
}
