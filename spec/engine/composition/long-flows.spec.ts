import { all, Attribute, Engine, execute, executeSync, failure, firstOf, flow, Step, UseCase } from 'casework';
import { oneStep } from './support/parts';

const LENGTH = 5_000;
const times = (member: any) => Array.from({ length: LENGTH }, () => member);
const Refuse = oneStep('Refuse', () => failure('no'));

function stackDepth() {
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = Infinity;
  const depth = new Error().stack!.split('\n').length;
  Error.stackTraceLimit = limit;
  return depth;
}

describe.each([
  ['sync', (value: unknown) => value, executeSync],
  ['async', async (value: unknown) => value, execute],
])('5,000 %s members', (_, give, run: any) => {
  @UseCase()
  class Count {
    @Attribute() readonly n!: number;
    @Step({ undo: 'uncount' }) count(_input: unknown, { depths }: any) {
      if (this.n === 1 || this.n === LENGTH - 1) depths?.push(stackDepth());
      return give({ n: this.n + 1 });
    }
    protected uncount({ n }: any, { undone }: any) {
      return give(undone.push(n));
    }
  }

  it('run in a flow, the last no deeper in the stack than the second', async () => {
    const depths: number[] = [];
    const outcome = await run(flow(times(Count)), { n: 0 }, { depths });
    expect([outcome.value, outcome.transitions.length]).toEqual([{ n: LENGTH }, LENGTH]);
    expect(depths[1]).toBeLessThanOrEqual(depths[0]!);
  });

  it('are undone, last first', async () => {
    const undone: number[] = [];
    await run(flow([...times(Count), Refuse]), { n: 0 }, { undone });
    expect(undone).toEqual(times(0).map((_, index) => LENGTH - index));
  });

  it('run in all and in firstOf', async () => {
    expect((await run(all(times(Count)), { n: 0 })).value).toHaveLength(LENGTH);
    const Miss = oneStep('Miss', () => give(failure('no')));
    expect((await run(firstOf([...times(Miss), Count]), { n: 0 })).value).toEqual({ n: 1 });
  });

  it('run through middleware', async () => {
    const engine: any = new Engine({ middleware: [(_event, next) => next()] });
    expect((await engine[run.name](flow(times(Count)), { n: 0 })).value).toEqual({ n: LENGTH });
  });

  it('run as 100 flows, each inside the next', async () => {
    let Nested: any = flow(times(Count).slice(-50));
    for (let depth = 1; depth < 100; depth++) Nested = flow([Nested, ...times(Count).slice(-50)], { name: 'Nested' });
    expect((await run(Nested, { n: 0 })).value).toEqual({ n: LENGTH });
  });
});
