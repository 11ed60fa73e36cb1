// The work that every contender does: coerce wire input, ask two pre-conditions, validate, and run one step.

export interface Order {
  customer: string;
  projectId: number;
  express: boolean;
  note?: string;
  items: { sku: string; quantity: number }[];
}

export interface Caller {
  user?: { id: number; admin: boolean };
}

export class Orders {
  place({ customer, projectId, express, note, items }: Order) {
    let units = 0;
    for (const { quantity } of items) units += quantity;
    return { customer, projectId, express, note, units, first: items[0]?.sku };
  }
}

export type Receipt = ReturnType<Orders['place']>;

/** A receipt, the name of a failed pre-condition, or how many faults the input has. */
export type Answer = Receipt | 'userRequired' | 'adminRequired' | number;

export interface Contender<Raw = any> {
  /** What is timed. It is awaited once, whether it is async or not. */
  run(input: unknown, caller: Caller): Raw | PromiseLike<Raw>;
  answer(raw: Raw): Answer;
}

export const admin: Caller = { user: { id: 1, admin: true } };

/** Parsed from JSON, as a request's body is. */
export function wireInput(items: number, changes: object = {}): unknown {
  const list = Array.from({ length: items }, (_, index) => ({
    sku: `SKU-${index}`,
    quantity: String(1 + (index % 9)),
  }));
  const input = {
    customer: 'Ada Lovelace',
    projectId: '42',
    express: 'true',
    note: 'Ring twice',
    items: list,
    utm: 'mail',
  };
  return JSON.parse(JSON.stringify({ ...input, ...changes }));
}

/** Three faults: a broken rule, a wrong type, and a broken rule in the list. */
export const invalidInput = wireInput(2, {
  customer: '',
  projectId: 'abc',
  items: [
    { sku: 'A', quantity: '1' },
    { sku: 'B', quantity: '0' },
  ],
});
