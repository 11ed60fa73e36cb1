import { execute } from 'casework';
import { casework } from './contenders/casework';
import { WithSecret } from './features';
import { table } from './measure';
import { admin, invalidInput, wireInput } from './work';

export async function heap(): Promise<void> {
  if (!globalThis.gc) throw new Error('Run node with --expose-gc.');
  const valid = wireInput(2);
  const rows = [];
  let calls = 0;
  for (const total of [100_000, 600_000, 1_100_000]) {
    for (; calls < total; calls++) {
      if (calls % 3) await casework.run(calls % 10 ? valid : invalidInput, calls % 7 ? admin : {});
      else
        JSON.stringify(
          await execute(
            WithSecret,
            { ...((calls % 10 ? valid : invalidInput) as object), note: `secret ${calls}` } as unknown,
            admin,
          ),
        );
    }
    globalThis.gc();
    rows.push([total.toLocaleString('en'), (process.memoryUsage().heapUsed / 1024).toFixed(0)]);
  }
  table('The heap, with successes, refusals, invalid input and secrets mixed', ['Calls', 'KiB in use'], rows);
}
