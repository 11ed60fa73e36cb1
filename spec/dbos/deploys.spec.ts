import { failure, flow, onlyIf, parallel, type Class } from 'casework';
import { pauseFor } from 'casework/dbos';
import { logging, Server, unit } from './support';

let log: string[];
let server: Server;
beforeEach(() => ((log = []), (server = new Server())));

/** Each deploy has classes of its own. */
const member = (name: string) => logging(log, name);
const order = (...members: any[]): Class<any> => flow(members, { name: 'Order' });
const Fail = unit('Fail', () => failure('no'));

async function start(Order: Class<any>, ...others: Class[]) {
  const durable = await server.deploy([Order, ...others]);
  await durable.start(Order, {}, {}, { id: 'old' });
  await durable.advance(0);
}

async function resume(Order: Class<any>, ...others: Class[]) {
  const durable = await server.deploy([Order, ...others]);
  await durable.advance(1000);
  return { durable, run: durable.run(Order, 'old') };
}

test('a run keeps its members when a deploy adds and reorders, and a new run takes the new ones', async () => {
  await start(order(member('A'), member('B'), pauseFor(10), member('C'), member('D')));
  const Order = order(member('New'), member('B'), member('A'), member('D'), pauseFor(99), member('C'));
  const { durable } = await resume(Order);
  expect(log.splice(0)).toEqual(['A', 'B', 'C', 'D']);
  await (await durable.start(Order)).outcome();
  expect(log).toEqual(['New', 'B', 'A', 'D', 'C']);
});

test('so do the flows inside it, whose names change with their members, and the values of its pairs', async () => {
  const Notify = unit('Notify', ({ channel }) => void log.push(channel));
  const [mail, sms] = [
    [Notify, { channel: 'mail' }],
    [Notify, { channel: 'sms' }],
  ];
  const inner = (...names: string[]) => parallel(names.map(member), { concurrency: 1 });
  await start(
    order(
      mail,
      pauseFor(10),
      sms,
      inner('A', 'B'),
      onlyIf(() => true, flow([member('C')])),
    ),
  );
  await resume(
    order(
      sms,
      mail,
      inner('New', 'B', 'A'),
      onlyIf(() => true, flow([member('C'), member('D')])),
    ),
  );
  expect(log).toEqual(['mail', 'sms', 'A', 'B', 'C']);
});

test('so does a run whose own flow has no name', async () => {
  await start(flow([member('A'), pauseFor(10), member('B')], { safe: true }));
  const { run } = await resume(flow([member('New'), member('B'), member('A')], { safe: true }));
  expect([(await run.outcome()).type, log]).toEqual(['ok', ['A', 'B']]);
});

test('it waits, visibly, while a member is gone, and goes on when that is listed again', async () => {
  await start(order(member('A'), pauseFor(10), member('B'), Fail));
  const { durable, run } = await resume(order(member('A'), Fail));
  const stuck = { id: 'old', state: 'stuck', reason: expect.stringMatching(/^B is part of this run.*List it/) };
  expect(await run.status()).toMatchObject(stuck);
  const unfinished = [];
  for await (const status of durable.unfinished()) unfinished.push(status);
  expect(unfinished).toMatchObject([stuck]);
  expect(log).toEqual(['A']);

  const back = await resume(order(member('A'), Fail), member('B'));
  expect((await back.run.outcome()).type).toBe('no');
  expect(log).toEqual(['A', 'B', 'undo B', 'undo A']);
});

test('it waits for an undo that is gone, and performs none twice', async () => {
  await start(order(member('A'), member('B'), pauseFor(10), Fail));
  const { run } = await resume(
    order(
      unit('A', () => undefined),
      member('B'),
      Fail,
    ),
  );
  expect(await run.status()).toMatchObject({ state: 'stuck', reason: expect.stringContaining('The undo of A.step1') });
  await resume(order(member('A'), member('B'), Fail));
  expect(log).toEqual(['A', 'B', 'undo B', 'undo A']);
});

test('it waits for the use case of an effect, and for its whole flow', async () => {
  const Mail = member('Mail');
  const Order = order(
    unit('Write', (_, __, call) => call.afterCommit(Mail)),
    pauseFor(10),
  );
  await start(Order, Mail);
  expect(await (await resume(Order)).run.status()).toMatchObject({ reason: expect.stringMatching(/^Mail is part/) });

  const without = await server.deploy([Mail]);
  await without.advance(0);
  for await (const status of without.unfinished()) log.push((status as any).reason.slice(0, 13));
  await resume(Order, Mail);
  expect(log).toEqual(['Order is part', 'Mail']);
});

test('a run of a newer format is left alone, with the reason', async () => {
  const Order = order(pauseFor(10), member('A'));
  await start(Order);
  Object.assign(server.host.runs.get('old')!.run, { casework: 2 });
  const { run } = await resume(Order);
  await expect(run.outcome()).rejects.toThrow('has format version 2, and this Casework reads version 1');
  expect(log).toEqual([]);
});
