import { PGlite } from '@electric-sql/pglite';
import { forPglite } from 'casework/transactions';
import { itConforms } from './support/conformance';
import type { Subject } from './support/subject';

let subject: Subject;
beforeAll(async () => {
  const pglite = await PGlite.create();
  subject = {
    database: forPglite(pglite),
    query: async (handle, sql) => (await handle.query(sql)).rows,
    close: () => pglite.close(),
  };
}, 180_000);
afterAll(() => subject.close());

itConforms(() => subject);
