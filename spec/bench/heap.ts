import { casework } from './contenders/casework';
import { table } from './measure';
import { admin, invalidInput, wireInput } from './work';

export async function heap(): Promise<void> {
  if (!globalThis.gc) throw new Error('Run node with --expose-gc.');
  const valid = wireInput(2);
  const rows = [];
  let calls = 0;
  for (const total of [100_000, 600_000, 1_100_000]) {
    for (; calls < total; calls++) await casework.run(calls % 10 ? valid : invalidInput, calls % 7 ? admin : {});
    globalThis.gc();
    rows.push([total.toLocaleString('en'), (process.memoryUsage().heapUsed / 1024).toFixed(0)]);
  }
  table('The heap, with successes, refusals and invalid input mixed', ['Calls', 'KiB in use'], rows);
}
