import { IsEmail } from 'class-validator';
import {
  Attribute,
  DefinitionError,
  execute,
  explain,
  firstOf,
  flow,
  parallel,
  Step,
  toMermaid,
  UseCase,
} from 'casework';
import { pauseFor, testDurable, waitFor } from 'casework/dbos';
import { z } from 'zod';
import { gate, logging, Server, unit, untilAborted } from './support';

const DAY = 86_400_000;

class Approval {
  @Attribute(String) @IsEmail() readonly by!: string;
  @Attribute(Date) readonly at?: Date;
}

const ada = { by: 'ada@example.com', at: '2026-01-02T00:00:00Z' };
const Show = unit('Show', (_, __, { data }) => ({ ...data }));
let log: string[];
beforeEach(() => (log = []));

describe('waitFor', () => {
  const publishing = () => flow([logging(log, 'Submit'), waitFor('approval', Approval, { timeout: DAY }), Show]);

  test('converts the event, and adds it to the data', async () => {
    const Publish = publishing();
    const durable = testDurable([Publish]);
    const run = await durable.start(Publish, { title: 'Tea' });
    await durable.advance(DAY - 1);
    expect(await run.status()).toMatchObject({ state: 'waiting', waits: [{ event: 'approval' }] });

    expect(await durable.run(Publish, run.id).send('approval', { ...ada, admin: true })).toBe(true);
    expect((await run.outcome()).value).toEqual({ title: 'Tea', by: ada.by, at: new Date(ada.at) });
    expect(await run.status()).toMatchObject({ state: 'succeeded', flow: Publish.name });
    expect(await run.send('approval', ada)).toBe(false);
  });

  test('refuses an event that is not valid, or that nothing waits for, and goes on waiting', async () => {
    const Publish = publishing();
    const run = await testDurable([Publish]).start(Publish);
    await expect(run.send('approval', { ...ada, by: 'ada' })).rejects.toMatchObject({
      code: 'refused',
      message: "The event 'approval' was not sent: by must be an email",
      cause: { outcome: { value: { errors: [{ path: 'by' }] } } },
    });
    await expect(run.send('aproval', ada)).rejects.toThrow("has no waitFor('aproval')");
    await run.send('approval', ada);
    expect((await run.outcome()).type).toBe('ok');
  });

  test('fails as timedOut, and undoes', async () => {
    const Publish = publishing();
    const run = await testDurable([Publish]).start(Publish);
    expect((await run.outcome()).toJSON()).toEqual({
      status: 'failure',
      type: 'timedOut',
      value: { event: 'approval' },
    });
    expect(log).toEqual(['Submit', 'undo Submit']);
  });

  test('keeps events that come early, and gives each to one wait', async () => {
    const { opened, open } = gate();
    const Vote = z.object({ vote: z.coerce.number() });
    const Count = unit('Count', (_, __, { data }) => void log.push(`vote ${data.vote}`));
    const Poll = flow([unit('Slow', () => opened), waitFor('vote', Vote), Count, waitFor('vote', Vote), Count]);
    const durable = testDurable([Poll]);
    const run = await durable.start(Poll);
    await run.send('vote', { vote: '1' });
    open();
    await durable.advance(DAY);
    await durable.restart();
    await durable.advance(DAY);
    expect(log).toEqual(['vote 1']);
    await run.send('vote', { vote: '2' });
    await run.outcome();
    expect(log).toEqual(['vote 1', 'vote 2']);
  });

  test('keeps its one ending when the event comes after all', async () => {
    const Wait = firstOf([
      waitFor('approval', Approval, { timeout: 1000 }),
      logging(log, 'Escalate', { by: 'nobody' }),
    ]);
    const Publish = flow([Wait, pauseFor(DAY), Show]);
    const durable = testDurable([Publish]);
    const run = await durable.start(Publish);
    await durable.advance(1000);
    await run.send('approval', ada);
    await durable.restart();
    expect((await run.outcome()).value).toEqual({ by: 'nobody' });
    expect(log).toEqual(['Escalate']);
  });

  test('waits side by side in a parallel', async () => {
    const [Legal, Money] = [z.object({ legal: z.string() }), z.object({ money: z.string() })];
    const Both = parallel([waitFor('legal', Legal), waitFor('money', Money)]);
    const durable = testDurable([Both]);
    const run = await durable.start(Both);
    await durable.advance(0);
    expect(await run.status()).toMatchObject({ waits: [{ event: 'legal', until: undefined }, { event: 'money' }] });
    await run.send('money', { money: 'yes' });
    await durable.restart();
    await run.send('legal', { legal: 'yes' });
    expect((await run.outcome()).value).toEqual({ legal: 'yes', money: 'yes' });
  });

  test('lets outcome() time out while the run goes on', async () => {
    const Wait = flow([waitFor('approval', Approval)]);
    const run = await testDurable([Wait]).start(Wait);
    await expect(run.outcome({ timeout: 20 })).rejects.toMatchObject({ code: 'timeout' });
    await run.send('approval', ada);
    expect((await run.outcome()).type).toBe('ok');
  });
});

test('a restart does not lengthen a pause', async () => {
  const Welcome = flow([pauseFor(40 * DAY), logging(log, 'Tips')]);
  const durable = testDurable([Welcome]);
  await durable.start(Welcome);
  await durable.advance(39 * DAY);
  await durable.restart();
  await durable.advance(DAY - 1);
  expect(log).toEqual([]);
  await durable.advance(1);
  expect(log).toEqual(['Tips']);
});

describe('cancel', () => {
  test('undoes during a wait, also in a safe flow and after a restart', async () => {
    const Order = flow([logging(log, 'Reserve'), logging(log, 'Charge'), pauseFor(DAY), logging(log, 'Ship')], {
      safe: true,
    });
    const durable = testDurable([Order]);
    const run = await durable.start(Order);
    await durable.advance(0);
    await durable.restart();
    expect(await run.cancel()).toBe(true);
    await expect(run.outcome()).rejects.toMatchObject({ name: 'DurableError', code: 'cancelled' });
    expect(log).toEqual(['Reserve', 'Charge', 'undo Charge', 'undo Reserve']);
    expect((await run.status()).state).toBe('cancelled');
    expect(await run.cancel()).toBe(false);
  });

  test('aborts the signal of the step at work', async () => {
    const { opened, open } = gate();
    const Order = flow([logging(log, 'Reserve'), unit('Slow', (_, __, call) => (open(), untilAborted(call)))]);
    const run = await testDurable([Order]).start(Order);
    await opened;
    await run.cancel();
    await expect(run.outcome()).rejects.toMatchObject({ code: 'cancelled' });
    expect(log).toEqual(['Reserve', 'undo Reserve']);
  });

  test.each(['a flow', 'a lone use case'])('undoes the last step of %s, which completes all the same', async (form) => {
    const [began, mayEnd] = [gate(), gate()];
    const Slow = unit('Slow', [{ run: () => (began.open(), mayEnd.opened), undo: () => log.push('undo Slow') }]);
    const Order = form === 'a flow' ? flow([Slow]) : Slow;
    const run = await testDurable([Order]).start(Order);
    await began.opened;
    await run.cancel();
    mayEnd.open();
    await expect(run.outcome()).rejects.toMatchObject({ code: 'cancelled' });
    expect(log).toEqual(['undo Slow']);
  });

  test('comes too late once the effects have begun, also after a crash', async () => {
    const Mail = flow([pauseFor(DAY), logging(log, 'Mail')], { name: 'Later' });
    const Order = flow([logging(log, 'Charge'), unit('Write', (_, __, call) => call.afterCommit(Mail))]);
    const durable = await new Server().deploy([Order, Mail]);
    const run = await durable.start(Order);
    await durable.advance(0);
    await run.cancel();
    await durable.restart();
    expect((await run.outcome()).type).toBe('ok');
    expect(log).toEqual(['Charge', 'Mail']);
  });
});

describe('where a wait cannot stand', () => {
  test('under execute, it is refused before the first step', async () => {
    const call = execute(flow([logging(log, 'Charge'), pauseFor(1)], { name: 'Order' }));
    await expect(call).rejects.toThrow('Order: pauseFor(1) needs a durable run. Call durable.start()');
    expect(log).toEqual([]);
  });

  test('launch gives every reason', () => {
    @UseCase()
    class Inside {
      @Step(pauseFor(5) as never) wait!: never;
    }
    const flows = [
      Inside,
      flow([pauseFor(1)], { name: 'InTransaction', transaction: true }),
      flow([pauseFor(1)], { name: 'Timed', timeout: 5 }),
      flow([waitFor('a', Approval), waitFor('a', z.object({}))], { name: 'Twice' }),
      flow([unit('Same', () => 1), unit('Same', () => 2)]),
    ];
    const reasons = [
      /Two use cases are called Same/,
      /Inside holds pauseFor\(5\), but is one unit/,
      /InTransaction holds pauseFor\(1\), but has a transaction/,
      /Timed holds pauseFor\(1\), but has a "timeout"/,
      /Twice waits for 'a' with two classes/,
    ];
    const faults = expect.arrayContaining(reasons.map((reason) => expect.stringMatching(reason)));
    expect(() => testDurable(flows)).toThrow(expect.objectContaining({ name: 'DefinitionError', faults }));
  });

  test.each<() => unknown>([
    () => pauseFor(-1),
    () => pauseFor(NaN),
    () => pauseFor(Infinity),
    () => pauseFor('5' as never),
    () => waitFor('', Approval),
    () => waitFor('a', undefined as never),
    () => waitFor('a', Approval, { timeout: NaN }),
    () => waitFor('a', Approval, { timeOut: 5 } as never),
  ])('%p is a DefinitionError', (make) => expect(make).toThrow(DefinitionError));
});

test('explain and the diagram show the waits', () => {
  const Order = flow([waitFor('approval', Approval), pauseFor(5)]);
  expect(explain(Order).steps.map(({ name }) => name)).toEqual(['waitFor(approval)', 'pauseFor(5)']);
  expect(toMermaid(Order)).toMatch(/waitFor.*approval/);
});
