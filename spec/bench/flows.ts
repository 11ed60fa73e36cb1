import { Attribute, execute, executeSync, flow, Kind, Step, UseCase } from 'casework';
import assert from 'node:assert/strict';
import { container } from 'tsyringe';
import { figure, medians, table } from './measure';

/** It reads what the member before it gave, and adds a key of its own to the data. */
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

const SIZES = [5, 50, 500];

/** Microseconds a member, and how far the sizes are apart. */
async function row(title: string, callFor: (size: number) => () => PromiseLike<unknown>): Promise<string[]> {
  const times = await medians(Object.fromEntries(SIZES.map((size) => [size, callFor(size)])));
  const each = SIZES.map((size) => (times[size] as number) / size);
  return [title, ...each.map(figure), `${figure(Math.max(...each) / Math.min(...each))}x`];
}

function inFlow(members: ReturnType<typeof member>[]): () => PromiseLike<unknown> {
  const counting = flow(members);
  assert.equal(executeSync(counting, { count: 0 }).unwrap()?.count, members.length);
  return () => execute(counting, { count: 0 });
}

function byHand(members: ReturnType<typeof member>[]): () => PromiseLike<unknown> {
  return async () => members.reduce((count, type) => Object.assign(container.resolve(type), { count }).add().count, 0);
}

export async function flows(): Promise<void> {
  const distinct = (size: number) => Array.from({ length: size }, (_, index) => member(index));
  const five = distinct(5);
  table(
    'A flow: microseconds a member',
    ['Members', ...SIZES.map(String), 'Most over least'],
    [
      await row('five classes, repeated', (size) =>
        inFlow(
          Array(size / 5)
            .fill(five)
            .flat(),
        ),
      ),
      await row('each a class of its own', (size) => inFlow(distinct(size))),
      await row('those classes called by hand, with tsyringe', (size) => byHand(distinct(size))),
    ],
  );
}
