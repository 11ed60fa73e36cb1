import { Expose, Transform } from 'class-transformer';
import { z } from 'zod';
import {
  Attribute,
  execute,
  executeSync,
  failure,
  finish,
  flow,
  Input,
  Runner,
  Step,
  success,
  UseCase,
  type Call,
} from 'casework';
import { oneStep } from './support/parts';

const Data = oneStep('Data', (_input, _context, { data }) => [data]);
const dataAfter = (members: any[], input: object = {}) =>
  (executeSync(flow([...members, Data]), input) as any).value[0];
const giving = (value: unknown) => oneStep('Give', () => value);

@UseCase()
class Notify {
  @Attribute({ default: 'sms' }) readonly channel!: string;
  @Step() send(_input: unknown, { sent }: { sent?: string[] }) {
    sent?.push(this.channel);
  }
}

describe('data', () => {
  it('starts as the input, and takes in every plain object: bare, in success or in finish', () => {
    const members = [
      giving({ b: 2 }),
      giving(success({ c: 3 })),
      giving(success('x', { d: 4 })),
      giving(finish({ e: 5 })),
    ];
    expect(dataAfter(members, { a: 1 })).toEqual({ a: 1, b: 2, c: 3, d: 4, e: 5 });
  });

  it('takes in a type without data as a flag', () => {
    expect(dataAfter([giving(success('verified'))])).toEqual({ verified: true });
  });

  it('lets the latest win', () => {
    expect(dataAfter([giving({ a: 2 }), giving({ a: 3 })], { a: 1 })).toEqual({ a: 3 });
  });

  it('takes nothing from an instance, a list or a primitive', () => {
    class User {
      id = 1;
    }
    expect(dataAfter([new User(), ['x'], 'text', null, new Map([['a', 1]])].map(giving))).toEqual({});
  });

  it('takes in what every step of an inner use case returns, at any depth', () => {
    @UseCase()
    class Two {
      @Step() first() {
        return { a: 1 };
      }
      @Step() second() {
        return { b: 2 };
      }
    }
    expect(dataAfter([flow([flow([Two])])])).toEqual({ a: 1, b: 2 });
  });

  it('is the same whether or not a step has looked at it', () => {
    @UseCase()
    class Discount {
      @Step() price() {
        return { total: 10 };
      }
      @Step() discount(price: { total: number }, { look }: { look: boolean }, call: Call) {
        if (look) void call.data;
        price.total = 9;
      }
      @Step(Data) data!: any;
    }
    expect(executeSync(Discount, {}, { look: true }).value).toEqual(executeSync(Discount, {}, { look: false }).value);
  });

  it("cannot be changed by a member, and never changes the caller's input", () => {
    const input = { a: 1 };
    expect(Object.isFrozen(dataAfter([giving({ b: 2 })], input))).toBe(true);
    expect(input).toEqual({ a: 1 });
    expect(Object.isFrozen(input)).toBe(false);
  });

  it('keeps its prototype when a step or a caller gives a __proto__ key', () => {
    const forged = () => JSON.parse('{"__proto__": {"channel": "forged"}}');
    const sent: string[] = [];
    executeSync(flow([giving(forged()), Notify, [Notify, forged()]]), forged() as never, { sent });
    expect(sent).toEqual(['sms', 'sms']);
    expect(dataAfter([giving(forged())], forged()).channel).toBeUndefined();
  });

  it('is not shared by calls that overlap', async () => {
    const Double = flow([oneStep('Double', async ({ n }) => ({ doubled: n * 2 })), Data]);
    const outcomes = await Promise.all([1, 2].map((n) => execute(Double, { n })));
    expect(outcomes.map(({ value }) => value)).toEqual([[{ n: 1, doubled: 2 }], [{ n: 2, doubled: 4 }]]);
  });

  it('reads a form as it reads an object', () => {
    const sent: string[] = [];
    executeSync(flow([Notify, giving({ a: 1 }), Notify]), new URLSearchParams('channel=mail') as never, { sent });
    expect(sent).toEqual(['mail', 'mail']);
  });

  it("is not subject to unknownKeys: 'reject'", () => {
    @UseCase({ unknownKeys: 'reject' })
    class Strict {
      @Attribute() readonly a!: number;
      @Step() run() {
        return this.a;
      }
    }
    expect(executeSync(flow([giving({ b: 2 }), Strict]), { a: 1 }).value).toBe(1);
    expect(executeSync(Strict, { a: 1, b: 2 } as any).type).toBe('validationFailed');
  });

  it('feeds a member that has a schema', () => {
    @UseCase()
    class Sum {
      @Input(z.object({ a: z.number(), b: z.number() })) readonly input!: { a: number; b: number };
      @Step() run() {
        return this.input.a + this.input.b;
      }
    }
    expect(executeSync(flow([giving({ b: 2 }), Sum]) as any, { a: 1 }).value).toBe(3);
  });
});

describe('values for one step', () => {
  const sentBy = (useCase: any, input = {}) => {
    const sent: string[] = [];
    executeSync(useCase, input, { sent }).unwrap();
    return sent;
  };

  it('win over the input and over earlier steps, and reach no later step', () => {
    const members = [
      [Notify, { channel: 'mail' }],
      Notify,
      giving({ channel: 'push' }),
      [Notify, { channel: 'fax' }],
      Notify,
    ];
    expect(sentBy(flow(members), { channel: 'post' })).toEqual(['mail', 'post', 'fax', 'push']);
  });

  it('reach every member of a nested flow, and nothing after it', () => {
    expect(sentBy(flow([[flow([Notify, Notify]), { channel: 'mail' }], Notify]))).toEqual(['mail', 'mail', 'sms']);
  });

  it('are given by "with" in a class', () => {
    @UseCase()
    class Twice {
      @Step(Notify, { with: { channel: 'mail' } }) first!: Runner<Notify>;
      @Step(Notify) second!: Runner<Notify>;
    }
    expect(sentBy(Twice)).toEqual(['mail', 'sms']);
  });

  it("leave, like a step's defaults, no trace in the data", () => {
    expect(dataAfter([Notify, [Notify, { channel: 'mail' }]])).toEqual({});
  });
});

describe('a class with use-case steps', () => {
  @UseCase()
  class Grant {
    @Attribute() readonly name!: string;
    @Attribute({ default: 'member' }) readonly role!: string;
    @Step() grant() {
      return this.name === 'root' ? failure('reserved') : { granted: `${this.name}:${this.role}` };
    }
  }

  @UseCase()
  class Register {
    @Attribute() readonly name!: string;
    @Step() tidy() {
      return { name: this.name.toLowerCase() };
    }
    @Step(Grant) grant!: Runner<Grant>;
    @Step() report(fed: unknown, _context: unknown, { data, input }: Call) {
      return [fed, data, input];
    }
  }

  it("mixes them with methods, and keeps a caller from an inner use case's other attributes", () => {
    expect(executeSync(Register, { name: 'ADA', role: 'admin' } as any).value).toEqual([
      { granted: 'ada:member' },
      { name: 'ada', granted: 'ada:member' },
      { name: 'ADA' },
    ]);
  });

  it('never counts a failed inner outcome as a success', async () => {
    const ByHand = oneStep('ByHand', (input) => execute(Grant, input));
    for (const useCase of [Register, flow([ByHand, giving(1)])]) {
      const outcome = await execute(useCase as any, { name: 'root' });
      expect(outcome).toMatchObject({ status: 'failure', type: 'reserved', useCase: Grant, member: 'grant' });
    }
  });

  it('takes in the value of a successful outcome that a step returns', () => {
    const ByHand = oneStep('ByHand', () => executeSync(Grant, { name: 'ada' }));
    expect(dataAfter([ByHand])).toEqual({ granted: 'ada:member' });
  });

  it("gives a builder's values to that step only", () => {
    @UseCase()
    class Promote {
      @Attribute() readonly login!: string;
      @Step(Grant, { builder: ({ login }: any) => ({ name: login, role: 'admin' }) }) grant!: Runner<Grant>;
      @Step(Data) data!: any;
    }
    expect(executeSync(Promote, { login: 'ada' }).value).toEqual([{ login: 'ada', granted: 'ada:admin' }]);
  });
});

describe('nothing is converted twice', () => {
  class Priced {
    @Expose({ name: 'price_eur' }) @Transform(({ value }) => Number(value) * 100) @Attribute() readonly price!: number;
  }

  @UseCase()
  class Inner extends Priced {
    @Step() run(_input: unknown, seen: number[]) {
      seen.push(this.price);
    }
  }

  @UseCase()
  class Outer extends Priced {
    @Step() own(_input: unknown, seen: number[]) {
      seen.push(this.price);
    }
    @Step(Inner) inner!: Runner<Inner>;
  }

  it.each<[string, any]>([
    ['an outer and an inner use case', Outer],
    ['two members of a flow', flow([Inner, Inner])],
    ['two members with data between them', flow([Inner, giving({ other: 1 }), flow([Inner])])],
    ['a whitelist and its members', flow([Inner, Inner], { input: Priced })],
    ['a value that a step gave', flow([Inner, giving({ price: 200 }), Inner])],
    ['a value for one step', flow([Inner, [Inner, { price: 200 }]])],
    ['a member that hands its input on', flow([Inner, oneStep('Tag', (input) => ({ ...input, tag: 1 })), Inner])],
  ])('by %s', (_, useCase) => {
    const seen: number[] = [];
    executeSync(useCase, { price_eur: '2' }, seen).unwrap();
    expect(seen).toEqual([200, 200]);
  });

  it('by andThen', async () => {
    const seen: number[] = [];
    await execute(Inner, { price_eur: '2' } as any, seen).andThen(Inner);
    expect(seen).toEqual([200, 200]);
  });
});
