import { execute, explain, flow, onlyIf, parallel, Step, toMermaid, UseCase } from 'casework';
import { oneStep, throwing } from '../engine/composition/support/parts';

@UseCase({ transaction: 'savepoint', timeout: 500 })
class Charge {
  @Step({ retry: { attempts: 3, delay: 10 } }) charge() {}
}

const step = (name: string, run: () => unknown = () => undefined) => oneStep(name, run);
const isGift = ({ gift }: any) => gift === true;
const takenIn = (diagram: string) => {
  const ids = /class (\S+) taken/.exec(diagram)![1]!.split(',');
  const frames = [...diagram.matchAll(/subgraph \w+ \["(\w+)"\]\n\s*(\w+)\["run"\]/g)];
  return frames.filter(([, , id]) => ids.includes(id!)).map(([, title]) => title);
};

describe('explain', () => {
  it('tells retries, timeouts and savepoints', () => {
    expect(explain(Charge)).toMatchObject({
      transaction: true,
      savepoint: true,
      timeout: 500,
      steps: [{ retry: { attempts: 3, delay: 10, maxDelay: 30_000 } }],
    });
  });

  it('tells parallel and onlyIf as flows with a mode', () => {
    expect(explain(parallel([Charge], { concurrency: 2 }))).toMatchObject({
      kind: 'flow',
      mode: 'parallel',
      concurrency: 2,
    });
    expect(explain(onlyIf(isGift, Charge))).toMatchObject({
      kind: 'flow',
      mode: 'onlyIf',
      steps: [{ name: 'Charge' }],
    });
    expect(explain(flow([Charge]))).not.toHaveProperty('mode');
  });
});

describe('toMermaid', () => {
  it('names them', () => {
    const diagram = toMermaid(flow([parallel([Charge]), onlyIf(isGift, step('Wrap'))]));
    for (const text of [
      'Charge (savepoint, timeout 500 ms)',
      'charge<br>3 attempts',
      '{"parallel"}',
      '{"isGift"}',
      '|yes|',
    ])
      expect(diagram).toContain(text);
  });

  it('marks the members that ran', async () => {
    const Order = flow([parallel([step('A'), step('B')]), onlyIf(isGift, step('Wrap')), step('Ship')]);
    expect(takenIn(toMermaid(Order, await execute(Order, { gift: true })))).toEqual(['A', 'B', 'Wrap', 'Ship']);
    expect(takenIn(toMermaid(Order, await execute(Order, { gift: false })))).toEqual(['A', 'B', 'Ship']);
  });

  it('marks the last attempt of a flow that threw', async () => {
    const Flaky = step('Flaky', jest.fn().mockImplementationOnce(throwing(new Error('once'))));
    const Order = flow([step('A'), Flaky, step('Ship')], { retry: { attempts: 2, delay: 0 } });
    expect(takenIn(toMermaid(Order, await execute(Order)))).toEqual(['A', 'Flaky', 'Ship']);
  });
});
