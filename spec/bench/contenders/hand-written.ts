import { type Contender, type Order, Orders } from '../work';

const orders = new Orders();

const isText = (value: unknown, min: number, max: number) =>
  typeof value === 'string' && value.length >= min && value.length <= max;

/** The limit: only the checks that this one input needs, and no message. */
export const handWritten: Contender = {
  async run(input: any, { user }) {
    if (user === undefined) return 'userRequired';
    if (!user.admin) return 'adminRequired';

    const faults: string[] = [];
    const projectId = Number(input.projectId);
    if (!isText(input.customer, 1, 64)) faults.push('customer');
    if (!Number.isInteger(projectId) || projectId < 1) faults.push('projectId');
    if (input.express !== 'true' && input.express !== 'false') faults.push('express');
    if (input.note !== undefined && !isText(input.note, 0, 200)) faults.push('note');

    const items: Order['items'] = [];
    for (const item of input.items) {
      const quantity = Number(item.quantity);
      if (!isText(item.sku, 1, 32)) faults.push(`items.${items.length}.sku`);
      if (!Number.isInteger(quantity) || quantity < 1 || quantity > 999) faults.push(`items.${items.length}.quantity`);
      items.push({ sku: item.sku, quantity });
    }
    if (faults.length > 0) return faults;
    return orders.place({
      customer: input.customer,
      projectId,
      express: input.express === 'true',
      note: input.note,
      items,
    });
  },
  answer: (raw) => (Array.isArray(raw) ? raw.length : raw),
};
