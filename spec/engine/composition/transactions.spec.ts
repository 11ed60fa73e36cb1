import {
  all,
  Attribute,
  DefinitionError,
  Engine,
  execute,
  firstOf,
  flow,
  PreCondition,
  Step,
  UseCase,
  type Call,
} from 'casework';
import { logged, loggingDriver, oneStep } from './support/parts';

let log: any[];
let engine: Engine;
beforeEach(() => {
  log = [];
  engine = new Engine({ transaction: loggingDriver(log) });
});

@UseCase({ transaction: true })
class Transfer {
  @Attribute() readonly cents!: number;
  @PreCondition() allowed(_input: unknown, { banned }: { banned?: boolean }, { transaction }: Call) {
    log.push(`allowed in ${transaction}`);
    return !banned;
  }
  @Step() move(_input: unknown, _context: unknown, { transaction }: Call) {
    log.push(`move in ${transaction}`);
  }
}

describe('a transaction', () => {
  it('holds the steps, and not what comes before them', async () => {
    await engine.execute(Transfer, { cents: 1 });
    expect(log).toEqual(['allowed in undefined', 'begin', 'move in handle', 'commit']);
  });

  it('is not begun for a refused call, nor by check', async () => {
    await engine.execute(Transfer, { cents: 1 }, { banned: true });
    await engine.execute(Transfer, { cents: 'x' });
    await engine.check(Transfer, { cents: 1 });
    expect(log).not.toContain('begin');
  });

  it("holds all of an inner use case, and ends with its owner's steps", async () => {
    const After = oneStep('After', (_input, _context, { transaction }) => void log.push(`after in ${transaction}`));
    await engine.execute(flow([flow([Transfer], { transaction: true }), After]), { cents: 1 });
    expect(log).toEqual(['begin', 'allowed in handle', 'move in handle', 'commit', 'after in undefined']);
  });

  it('hands an options object to the driver, and nothing for true', async () => {
    const spied = new Engine({ transaction: (work, ...rest) => (log.push(rest), work(1)) });
    const Quiet = oneStep('Quiet', () => 1);
    await spied.execute(
      flow([flow([Quiet], { transaction: { inner: true } })], { transaction: { level: 'serializable' } }),
    );
    await spied.execute(flow([Quiet], { transaction: true }));
    expect(log).toEqual([[{ level: 'serializable' }], []]);
  });

  it('is inherited by a subclass', async () => {
    @UseCase()
    class Refund extends Transfer {}
    await engine.execute(Refund, { cents: 1 });
    expect(log).toContain('commit');
  });

  it('is refused, before anything runs, by an engine with no transaction function', async () => {
    const Work = flow([logged(log, 'first'), flow([Transfer])]);
    await expect(execute(Work, { cents: 1 })).rejects.toThrow(/Transfer needs a transaction/);
    expect(() => new Engine().verify([Work])).toThrow(DefinitionError);
    expect(log).toEqual([]);
  });

  it.each([firstOf, all])('refuses %p at any depth inside it, before anything runs', async (compose) => {
    const Branching = compose([logged(log, 'member')], { name: 'Branching' });
    const Deep = flow([logged(log, 'first'), flow([Branching])], { transaction: true, safe: true });
    await expect(engine.execute(Deep)).rejects.toThrow(/Branching .* cannot run inside a transaction/);
    await expect(engine.execute(compose([Transfer], { transaction: true }))).rejects.toBeInstanceOf(DefinitionError);
    expect(log).toEqual([]);
  });
});
