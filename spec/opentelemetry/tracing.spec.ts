import { SpanStatusCode } from '@opentelemetry/api';
import { BasicTracerProvider, InMemorySpanExporter, SimpleSpanProcessor } from '@opentelemetry/sdk-trace-base';
import { Attribute, Engine, failure, flow, PreCondition, Step, UseCase } from 'casework';
import { tracing } from 'casework/opentelemetry';
import { inSpan, useSdk } from './sdk';

const { spans, paths } = useSdk();
const engine = new Engine({ middleware: [tracing()] });

@UseCase({ name: 'Pay' })
class PayByCard {
  @Attribute({ secret: true }) card!: string;
  @PreCondition() allowed(_input: unknown, { banned }: { banned?: boolean }) {
    return !banned;
  }
  @Step({ undo: 'release' }) reserve() {}
  @Step() charge() {
    if (this.card.endsWith('0')) throw new RangeError(`no bank for ${this.card}`);
    if (this.card.endsWith('1')) throw this.card;
    return this.card.endsWith('2') ? failure('declined', { reason: 'hunter' }) : { receipt: 'hunter' };
  }
  private release() {}
}

const recorded = () =>
  JSON.stringify(spans().map(({ name, attributes, events, status }) => [name, attributes, events, status]));
const errors = () => spans().flatMap(({ name, status }) => (status.code === SpanStatusCode.ERROR ? [name] : []));

it.each(['execute', 'executeSync'] as const)(
  "opens a span for each member, under the caller's, with %s",
  async (method) => {
    const outcome = await inSpan('request', () => engine[method](PayByCard, { card: 'hunter9' }));
    expect(outcome.value).toEqual({ receipt: 'hunter' });
    expect(paths()).toEqual([
      'request > Pay > Pay.allowed',
      'request > Pay > Pay.reserve',
      'request > Pay > Pay.charge',
      'request > Pay',
      'request',
    ]);
    expect(spans()[2].attributes).toEqual({
      'casework.kind': 'step',
      'casework.use_case': 'Pay',
      'casework.member': 'charge',
      'casework.status': 'success',
      'casework.type': 'ok',
    });
    expect(recorded()).not.toContain('hunter');
  },
);

it.each([
  [{ card: 'hunter2' }, {}, 'failure', 'declined'],
  [{}, {}, 'failure', 'validationFailed'],
  [{ card: 'hunter9' }, { banned: true }, 'preConditionFailed', 'allowed'],
])('takes an answer for no error: %j %j', async (input: any, context, status, type) => {
  await engine.execute(PayByCard, input, context);
  expect(spans().at(-1)?.attributes).toMatchObject({ 'casework.status': status, 'casework.type': type });
  expect(errors()).toEqual([]);
  expect(recorded()).not.toContain('hunter');
});

it.each(['execute', 'executeSync'] as const)(
  'marks a throw, masks its secrets and lets it through, with %s',
  async (method) => {
    await expect(async () => engine[method](PayByCard, { card: 'hunter0' })).rejects.toThrow('no bank for hunter0');
    expect(errors()).toEqual(['Pay.charge', 'Pay']);
    expect(paths()).toContain('Pay > undo Pay.reserve');
    expect(spans().at(-1)?.events[0].attributes).toMatchObject({
      'exception.type': 'RangeError',
      'exception.message': 'no bank for [secret]',
    });
    expect(recorded()).not.toContain('hunter');
  },
);

it('shows nothing of a thrown value that is no Error', async () => {
  await expect(engine.execute(PayByCard, { card: 'hunter1' })).rejects.toBe('hunter1');
  expect(errors()).toEqual(['Pay.charge', 'Pay']);
  expect(recorded()).not.toContain('hunter');
});

it('marks an exception that safe has turned into an outcome, through a flow', async () => {
  await engine.execute(flow([PayByCard], { name: 'Checkout', safe: true }), { card: 'hunter0' });
  expect(errors()).toEqual(['Pay.charge', 'Pay', 'Checkout.Pay', 'Checkout']);
  expect(paths()).toContain('Checkout > Checkout.Pay > Pay > Pay.charge');
  expect(recorded()).not.toContain('hunter');
});

it("keeps concurrent calls apart, and makes a step the parent of the step's own spans", async () => {
  @UseCase()
  class Load {
    @Attribute() id!: number;
    @Step() async wait() {
      await new Promise((resolve) => setTimeout(resolve, 20 - this.id));
    }
    @Step() query() {
      return inSpan(`select ${this.id}`, () => undefined);
    }
  }
  const ids = [...Array(20).keys()];
  await Promise.all(ids.map((id) => inSpan(`request ${id}`, () => engine.execute(Load, { id }))));
  expect(paths()).toEqual(expect.arrayContaining(ids.map((id) => `request ${id} > Load > Load.query > select ${id}`)));
});

it('takes a tracer of your own', async () => {
  const exporter = new InMemorySpanExporter();
  const tracer = new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }).getTracer('own');
  await new Engine({ middleware: [tracing({ tracer })] }).execute(PayByCard, { card: 'hunter9' });
  expect([exporter.getFinishedSpans().length, spans().length]).toEqual([4, 0]);
});

describe('error.type', () => {
  class GatewayDown extends Error {}
  class Named extends Error {
    override name = 'Unreachable';
  }
  it.each([
    [new GatewayDown(), 'GatewayDown'],
    [new (class TooFar extends RangeError {})(), 'TooFar'],
    [new (class extends RangeError {})(), 'RangeError'],
    [new Named(), 'Unreachable'],
    [new Error(), 'Error'],
  ])('is the name of the class, unless the error has its own (%#)', async (error, type) => {
    @UseCase({ safe: true })
    class Throw {
      @Step() run() {
        throw error;
      }
    }
    await engine.execute(Throw);
    const { attributes, events } = spans().at(-1)!;
    expect([attributes['error.type'], events[0].attributes?.['exception.type']]).toEqual([type, type]);
  });
});
