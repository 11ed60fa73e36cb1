import { err, ok } from 'neverthrow';
import { z } from 'zod';
import { withNeverthrow } from './neverthrow';

export const schema = z.object({
  customer: z.string().min(1).max(64),
  projectId: z.coerce.number().int().min(1),
  express: z.stringbool(),
  note: z.string().max(200).optional(),
  items: z.array(z.object({ sku: z.string().min(1).max(32), quantity: z.coerce.number().int().min(1).max(999) })),
});

export const zod = withNeverthrow((input) => {
  const parsed = schema.safeParse(input);
  return parsed.success ? ok(parsed.data) : err(parsed.error.issues);
});
