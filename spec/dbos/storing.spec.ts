import { inspect } from 'node:util';
import { Attribute, execute, failure, flow, grant, Output, PreCondition, Step, UseCase } from 'casework';
import { pauseFor, testDurable } from 'casework/dbos';
import { logging, Server, unit } from './support';

class Client {}
const KEY = 'a key of thirty-two characters..';
let log: string[];
beforeEach(() => (log = []));

describe('what cannot be stored is refused with its path, and undone', () => {
  const undo = () => log.push('undo Charge');
  const Unlisted = unit('Unlisted', [{ run() {}, undo }]);
  const Mail = unit('Mail', () => undefined);

  @UseCase()
  class Granting {
    @PreCondition() loaded() {
      return grant({ client: new Client() });
    }
    @Step({ undo: 'back' }) step() {}
    private back() {
      undo();
    }
  }

  @UseCase()
  class Hiding {
    #id = '';
    @Step({ undo: 'back' }) step() {
      this.#id = 'charge 1';
    }
    private back() {
      return this.#id;
    }
  }

  const charge = (run: (this: any, ...args: any[]) => unknown) => unit('Charge', [{ run() {}, undo }, run]);
  test.each<[string, any]>([
    ['Charge: value.clients.0 is an instance of Client', charge(() => ({ clients: [new Client()] }))],
    ['Charge: value.retry is a function', charge(() => failure('no', { retry() {} }))],
    ['Charge: context.client is an instance of Client', charge((_, context) => void (context.client = new Client()))],
    [
      'The undo of Charge.step1: this.client is an instance of Client',
      charge(function () {
        this.client = new Client();
      }),
    ],
    ['The undo of Charge.step1: value is an instance of Client', unit('Charge', [{ run: () => new Client(), undo }])],
    ['The undo of Granting.step: grants.client is an instance of Client', Granting],
    ['Charge: afterCommit was given a function', charge((_, __, call) => call.afterCommit(() => log.push('effect')))],
    [
      'afterCommit was given Unlisted, which a process could not find',
      charge((_, __, call) => call.afterCommit(Unlisted)),
    ],
    ['afterCommit(Mail): input.to is a symbol', charge((_, __, call) => call.afterCommit(Mail, { to: Symbol() }))],
    [
      'after a crash there would be no Unlisted',
      unit('Charge', (_, __, parent) => execute(Unlisted, {}, {}, { parent })),
    ],
  ])('%s', async (message, Charge) => {
    const Order = flow([logging(log, 'Reserve'), Charge, logging(log, 'Ship')]);
    const run = await testDurable([Order, Mail]).start(Order);
    await expect(run.outcome()).rejects.toMatchObject({
      code: 'unstorable',
      message: expect.stringContaining(message),
    });
    expect(log).toEqual(['Reserve', 'undo Charge', 'undo Reserve']);
  });

  test('a #private field that a step sets is refused at launch, if there is an undo to miss it', () => {
    expect(() => testDurable([Hiding])).toThrow('Hiding sets #id');
  });

  test('start refuses such an input or context', async () => {
    const durable = testDurable([Mail]);
    await expect(durable.start(Mail, { a: [new Client()] })).rejects.toThrow(
      'Mail was not started: input.a.0 is an instance',
    );
    await expect(durable.start(Mail, {}, { log() {} })).rejects.toThrow(
      'Mail was not started: context.log is a function',
    );
    await expect(durable.start(Unlisted)).rejects.toThrow('Unlisted is not among the flows of Durable.launch()');
  });
});

describe('secrets', () => {
  class View {
    @Attribute(String) readonly password!: string;
  }

  @UseCase()
  class SignUp {
    @Attribute(String, { secret: true }) readonly password!: string;
    @Output(View) readonly result!: View;

    @Step() save() {
      if (this.password === 'taken-word') throw new Error(`${this.password} is taken`);
      log.push(this.password);
      return { password: 'strong' };
    }
  }
  const Join = flow([pauseFor(1), SignUp], { name: 'Join' });

  test('are refused with no key', async () => {
    await expect(testDurable([Join]).start(Join, { password: 'hunter22' })).rejects.toThrow(
      /input.password is secret, and PostgreSQL would hold it as plain text.*"encryptionKey"/,
    );
  });

  test('are encrypted with one, which may be replaced while a run waits', async () => {
    const server = new Server();
    const { id } = await (await server.deploy([Join], { encryptionKey: KEY })).start(Join, { password: 'hunter22' });

    const keyless = await server.deploy([Join]);
    await keyless.advance(5);
    expect(await keyless.run(Join, id).status()).toMatchObject({
      state: 'stuck',
      reason: expect.stringContaining('encrypted'),
    });

    const rotated = await server.deploy([Join], { encryptionKey: [Buffer.alloc(32, 7), KEY] });
    const outcome = await rotated.run(Join, id).outcome();
    expect(outcome.toJSON().value).toEqual({ password: 'strong' });
    expect(log).toEqual(['hunter22']);
    expect(server.stored).not.toMatch(/hunter22|strong/);
  });

  test('are masked in what the run threw', async () => {
    const run = await testDurable([Join], { encryptionKey: KEY }).start(Join, { password: 'taken-word' });
    const error = await run.outcome().catch((thrown) => thrown);
    expect(error.message).toBe('[secret] is taken');
    expect(inspect(error)).not.toContain('taken-word');
  });

  test.each(['short', '', [KEY, 5], null])('%j is no key', (encryptionKey: any) => {
    expect(() => testDurable([Join], { encryptionKey })).toThrow('"encryptionKey" must have at least 32');
  });
});

describe('an id that is used again', () => {
  const Other = unit('Other', () => undefined);

  test('gives the same run, whatever the order of the keys', async () => {
    const Order = logging(log, 'Order', { number: 1 });
    const durable = testDurable([Order]);
    const start = (input: object) => durable.start(Order, input, {}, { id: 'A-1' });
    const runs = await Promise.all([start({ a: 1, b: new Date(5) }), start({ b: new Date(5), a: 1 })]);
    for (const run of runs) expect((await run.outcome()).value).toEqual({ number: 1 });
    expect(log).toEqual(['Order']);
  });

  test.each([
    [{ a: 1 }, { a: '1' }],
    [{ a: [1, 2] }, { a: [2, 1] }],
    [{ file: new Blob(['a']) }, { file: new Blob(['b']) }],
  ])('is refused for other input: %j, %j', async (first, second) => {
    const durable = testDurable([Other]);
    await durable.start(Other, first, {}, { id: 'A-1' });
    await expect(durable.start(Other, second, {}, { id: 'A-1' })).rejects.toThrow(
      'A-1 is the id of a run with other input',
    );
  });

  test('is refused for another flow, and is free again once its run is removed', async () => {
    const Order = logging(log, 'Order');
    const durable = testDurable([Order, Other]);
    await (await durable.start(Order, {}, {}, { id: 'A-1' })).outcome();
    await expect(durable.start(Other, {}, {}, { id: 'A-1' })).rejects.toThrow('is the id of a run of Order');
    await expect(durable.run(Other, 'A-1').outcome()).rejects.toMatchObject({ code: 'missing' });

    expect(await durable.remove({ endedBefore: new Date(0) })).toBe(0);
    expect(await durable.remove({ endedBefore: new Date() })).toBe(1);
    await expect(durable.run(Order, 'A-1').status()).rejects.toMatchObject({ code: 'missing' });
    await (await durable.start(Order, {}, {}, { id: 'A-1' })).outcome();
    expect(log).toEqual(['Order', 'Order']);
  });

  test.each(['', 7, 'a\0b', '\ud800', 'x'.repeat(501)])('%j is no id', async (id: any) => {
    await expect(testDurable([Other]).start(Other, {}, {}, { id })).rejects.toThrow(TypeError);
  });
});
