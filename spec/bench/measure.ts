import { measure } from 'mitata';

const ROUNDS = 7;

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)] as number;
}

/** Microseconds a call. The functions take turns, so that a slow spell of the machine hits them all alike. */
export async function medians<Name extends string>(work: Record<Name, () => unknown>): Promise<Record<Name, number>> {
  const entries = Object.entries<() => unknown>(work).map(([name, run]) => ({ name, run, times: [] as number[] }));
  for (let round = 0; round <= ROUNDS; round++) {
    for (const { run, times } of entries) {
      const { p50 } = await measure(run, { min_cpu_time: 150e6, batch_samples: 256 });
      if (round > 0) times.push(p50 / 1000); // The first round only warms up.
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
