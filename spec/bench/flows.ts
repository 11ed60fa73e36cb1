import { Attribute, execute, flow, Kind, Step, UseCase } from 'casework';
import assert from 'node:assert/strict';
import { figure, medians, table } from './measure';

/** Each member is a class of its own, reads what the one before it gave, and adds one more key to the data. */
function member(index: number) {
  const key = `key${index}`;
  @UseCase()
  class Count {
    @Attribute(Kind.Integer) readonly count!: number;

    @Step()
    add() {
      return { count: this.count + 1, [key]: true };
    }
  }
  return Count;
}

export async function flows(): Promise<void> {
  const sizes = [5, 50, 500];
  const calls = sizes.map((size) => {
    const counting = flow(Array.from({ length: size }, (_, index) => member(index)));
    return [size, () => execute(counting, { count: 0 })] as const;
  });
  for (const [size, call] of calls) assert.equal((await call().unwrap())?.count, size);

  const times = await medians(Object.fromEntries(calls));
  const each = sizes.map((size) => (times[size] as number) / size);
  const rows = sizes.map((size, index) => [
    String(size),
    figure(each[index] as number),
    `${figure((each[index] as number) / Math.min(...each))}x`,
  ]);
  table('A flow', ['Members', 'Microseconds a member', 'Against the least'], rows);
}
