import { measure } from 'mitata';

const ROUNDS = 40;
const WARM_UP_ROUNDS = 10;

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)] as number;
}

/** Microseconds a call. The functions take short turns, so that a slow spell of the machine hits them all alike. */
export async function medians<Name extends string>(work: Record<Name, () => unknown>): Promise<Record<Name, number>> {
  const entries = Object.entries<() => unknown>(work).map(([name, run]) => ({
    name,
    run,
    calls: 1,
    times: [] as number[],
  }));
  for (let round = -WARM_UP_ROUNDS; round < ROUNDS; round++) {
    for (const entry of entries) {
      const { run, calls } = entry;
      const batch = async () => {
        for (let call = 0; call < calls; call++) await run();
      };
      // A forced collection would throw away optimised code, and the round would time its recompilation.
      const { p50 } = await measure(batch, { min_cpu_time: 15e6, batch_threshold: 0, gc: false });
      if (round >= 0) entry.times.push(p50 / calls / 1000);
      else entry.calls = Math.ceil((1e6 * calls) / p50); // About a millisecond for each sample.
    }
  }
  return Object.fromEntries(entries.map(({ name, times }) => [name, median(times)])) as Record<Name, number>;
}

export function figure(value: number): string {
  return value >= 100 ? value.toFixed(0) : value.toPrecision(3);
}

export function table(title: string, head: readonly string[], rows: readonly (readonly string[])[]): void {
  const lines = [head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`);
  console.log(`\n## ${title}\n\n${lines.join('\n')}`);
}
