import {
  all,
  Attribute,
  Engine,
  execute,
  executeSync,
  failure,
  firstOf,
  flow,
  Outcome,
  PreCondition,
  Step,
  success,
  UseCase,
} from 'casework';
import { logged, loggingDriver, oneStep, throwing } from './support/parts';

let log: string[];
beforeEach(() => (log = []));

const boom = new Error('boom');
const Data = oneStep('Data', (_input, _context, { data }) => [data]);
const refusing = (type: string) => oneStep(type, () => failure(type));
const holding = (name: string) =>
  logged(log, name, (_input, _context, call) => call.afterCommit(() => log.push(`${name} effect`)));

@UseCase()
class Forbidden {
  @PreCondition() allowed() {
    return false;
  }
  @Step() run() {}
}

@UseCase()
class NeedsCard {
  @Attribute() readonly card!: string;
  @Step() run() {
    return this.card;
  }
}

describe('firstOf', () => {
  it('ends with the first success, past any kind of refusal', () => {
    const Pay = firstOf([
      refusing('no'),
      Forbidden,
      NeedsCard,
      oneStep('Cash', () => success('cash')),
      logged(log, 'later'),
    ]);
    expect([executeSync(Pay as any).type, log]).toEqual(['cash', []]);
  });

  it('takes a member that returns nothing as a success', () => {
    expect([executeSync(firstOf([logged(log, 'a'), logged(log, 'b')])).type, log]).toEqual(['ok', ['a']]);
  });

  it('ends with the last ending when none succeeds, and lists every attempt', () => {
    const outcome = executeSync(firstOf([refusing('first'), Forbidden]));
    expect(outcome).toMatchObject({ status: 'preConditionFailed', type: 'allowed', useCase: Forbidden });
    expect(outcome.transitions.map(({ type }) => type)).toEqual(['first', 'allowed']);
  });

  it("gives each member the same input, and later steps only the winner's data", () => {
    const Loser = flow([oneStep('Lose', () => ({ a: 'changed', lost: true })), refusing('no')]);
    const Winner = oneStep('Win', (input) => ({ saw: input }));
    expect(executeSync(flow([firstOf([Loser, Winner]), Data]), { a: 1 }).value).toEqual([{ a: 1, saw: { a: 1 } }]);
  });

  it('gives values to one member only', () => {
    const Choice = firstOf([
      [refusing('no'), { card: 'leaked' }],
      [NeedsCard, { other: 1 }],
    ]);
    expect(executeSync(Choice as any).type).toBe('validationFailed');
    expect(executeSync(firstOf([[NeedsCard, { card: 'visa' }]])).value).toBe('visa');
  });

  it('undoes a failed member, and drops its effects, before the next is tried', async () => {
    await execute(firstOf([flow([holding('a'), refusing('no')]), holding('b')]));
    expect(log).toEqual(['a', 'undo a', 'b', 'b effect']);
  });

  it('has its winner undone when a later step fails', async () => {
    await execute(flow([firstOf([flow([holding('a'), refusing('no')]), holding('b')]), refusing('late')]));
    expect(log).toEqual(['a', 'undo a', 'b', 'undo b']);
  });

  it('ends at once on an exception, however it comes', async () => {
    @UseCase()
    class Outage {
      @PreCondition() allowed(): boolean {
        throw boom;
      }
      @Step() run() {}
    }
    const Next = logged(log, 'next');
    await expect(execute(firstOf([oneStep('Throw', throwing(boom)), Next]))).rejects.toBe(boom);
    for (const member of [
      oneStep('Safe', throwing(boom), { safe: true }),
      oneStep('Told', () => failure(boom)),
      Outage,
    ]) {
      expect(await execute(firstOf([member, Next]))).toMatchObject({ type: 'exception', value: { exception: boom } });
    }
    expect(log).toEqual([]);
  });

  it('gives each member a transaction of its own', async () => {
    const members = [
      flow([logged(log, 'a'), refusing('no')], { transaction: true }),
      flow([logged(log, 'b')], { transaction: true }),
    ];
    await new Engine({ transaction: loggingDriver(log) }).execute(firstOf(members));
    expect(log).toEqual(['begin', 'a', 'rollback', 'undo a', 'begin', 'b', 'commit']);
  });
});

describe('all', () => {
  it('succeeds with the outcome of each member, whatever it is', () => {
    const outcome = executeSync(all([refusing('no'), NeedsCard, Forbidden]), { card: 'visa' });
    const outcomes: Outcome[] = outcome.unwrap();
    expect([outcome.type, outcomes.every(Outcome.is)]).toEqual(['ok', true]);
    expect(outcomes.map(({ status, type, transitions }) => [status, type, transitions.length])).toEqual([
      ['failure', 'no', 1],
      ['success', 'ok', 1],
      ['preConditionFailed', 'allowed', 1],
    ]);
    expect(outcome.transitions).toHaveLength(3);
    expect((outcome.toJSON().value as unknown[])[1]).toEqual({ status: 'success', type: 'ok', value: 'visa' });
  });

  it('runs one member at a time', async () => {
    const slow = (name: string) =>
      logged(log, name, () => Promise.resolve().then(() => void log.push(`${name} ended`)));
    await execute(all([slow('a'), slow('b')]));
    expect(log).toEqual(['a', 'a ended', 'b', 'b ended']);
  });

  it('gives each member the same input, and adds nothing to the data', () => {
    const Both = all([oneStep('Change', () => ({ a: 2 })), Data]);
    expect(executeSync(Both, { a: 1 }).unwrap()[1].value).toEqual([{ a: 1 }]);
    expect(executeSync(flow([Both, Data]), { a: 1 }).value).toEqual([{ a: 1 }]);
  });

  it('undoes a member that failed, and none that succeeded', async () => {
    await execute(all([holding('a'), flow([holding('b'), refusing('no')]), holding('c')]));
    expect(log).toEqual(['a', 'b', 'undo b', 'c', 'a effect', 'c effect']);
  });

  it('undoes them all when one throws, or a later step fails', async () => {
    await expect(execute(all([holding('a'), oneStep('Throw', throwing(boom)), holding('b')]))).rejects.toBe(boom);
    await execute(flow([all([holding('c'), holding('d')]), refusing('no')]));
    expect(log).toEqual(['a', 'undo a', 'c', 'd', 'undo d', 'undo c']);
  });

  it('fails as a whole when it is safe, and lists the exception when the member is', async () => {
    expect((await execute(all([oneStep('Throw', throwing(boom))], { safe: true }))).type).toBe('exception');
    const [outcome] = await execute(all([oneStep('Safe', throwing(boom), { safe: true })])).unwrap();
    expect(outcome.value).toEqual({ exception: boom });
  });

  it("lets a member's outcome go on with that member's data", async () => {
    const [first] = await execute(all([oneStep('A', () => ({ a: 1 })), oneStep('B', () => ({ b: 2 }))])).unwrap();
    expect((await first.andThen(Data)).value).toEqual([{ a: 1 }]);
  });
});
