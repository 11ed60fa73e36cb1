import { PGlite, type Transaction } from '@electric-sql/pglite';
import { forPGlite } from './support/adapters';
import { itKeepsTransactions } from './support/real-transactions';

describe('PGlite', () => {
  let pglite: PGlite;
  beforeAll(async () => (pglite = await PGlite.create()), 180_000);
  afterAll(() => pglite.close());

  itKeepsTransactions(() => ({
    engine: forPGlite(pglite),
    query: async (text, handle: Transaction | PGlite = pglite) => (await handle.query(text)).rows,
  }));
});
