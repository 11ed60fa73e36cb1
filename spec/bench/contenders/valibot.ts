import { err, ok } from 'neverthrow';
import * as v from 'valibot';
import { withNeverthrow } from './neverthrow';

const text = (min: number, max: number) => v.pipe(v.string(), v.minLength(min), v.maxLength(max));

const schema = v.object({
  customer: text(1, 64),
  projectId: v.pipe(v.string(), v.toNumber(), v.integer(), v.minValue(1)),
  express: v.pipe(
    v.picklist(['true', 'false']),
    v.transform((word) => word === 'true'),
  ),
  note: v.optional(v.pipe(v.string(), v.maxLength(200))),
  items: v.array(
    v.object({
      sku: text(1, 32),
      quantity: v.pipe(v.string(), v.toNumber(), v.integer(), v.minValue(1), v.maxValue(999)),
    }),
  ),
});

export const valibot = withNeverthrow((input) => {
  const parsed = v.safeParse(schema, input);
  return parsed.success ? ok(parsed.output) : err(parsed.issues);
});
