import { inspect } from 'node:util';
import * as v from 'valibot';
import { z } from 'zod';
import { all, Attribute, Engine, execute, executeSync, explain, failure, finish, firstOf, flow, Kind } from 'casework';
import { Output, OutputError, Step, success, UseCase, type Call, type Runner } from 'casework';
import { toHttp } from 'casework/http';

class View {
  @Attribute() readonly id!: number;
}

@UseCase()
class Load {
  @Attribute({ optional: true }) readonly how?: string;
  @Output(View) readonly result!: View;

  @Step() cached() {
    if (this.how === 'cached') return finish('cached', { id: 2, hash: 'h' });
    if (this.how === 'missing') return failure('missing', { hash: 'h' });
  }
  @Step() load() {
    return success('loaded', { id: 1, hash: 'h' });
  }
}

@UseCase()
class NeedsHash {
  @Attribute() readonly hash!: string;
  @Step() echo() {
    return { id: 3, got: this.hash };
  }
}

describe('@Output', () => {
  it('shapes every success and no failure', () => {
    const ending = (how?: string) => executeSync(Load, { how }).toJSON();
    expect(ending()).toEqual({ status: 'success', type: 'loaded', value: { id: 1 } });
    expect(ending('cached')).toEqual({ status: 'success', type: 'cached', value: { id: 2 } });
    expect(ending('missing').value).toEqual({ hash: 'h' });
    expect(executeSync(Load)).toMatchObject({ useCase: Load, member: 'load' });
  });

  it("leaves a flow's data, and that of andThen, as the steps gave it", async () => {
    const expected = { id: 3, got: 'h' };
    expect(await execute(flow([Load, NeedsHash]), { hash: 'forged' }).unwrap()).toEqual(expected);
    expect(await execute(flow([firstOf([Load]), NeedsHash]), { hash: 'forged' }).unwrap()).toEqual(expected);
    expect(await execute(Load).andThen(NeedsHash).unwrap()).toEqual(expected);
    expect(
      await execute(flow([Load], { output: z.object({}) }))
        .andThen(NeedsHash)
        .unwrap(),
    ).toEqual(expected);
  });

  it('is an option of a flow, and holds for a use case inside another', async () => {
    @UseCase()
    class Outer {
      @Step(Load) load!: Runner<Load>;
      @Step() wrap(view: View) {
        return { view };
      }
    }
    expect(await execute(flow([NeedsHash], { output: View }), { hash: 'h' }).unwrap()).toEqual({ id: 3 });
    expect(await execute(Outer).unwrap()).toEqual({ view: { id: 1 } });
    expect((await execute(all([Load])).unwrap())[0].value).toEqual({ id: 1 });
  });

  it('throws before the commit, even when safe: the steps are undone and no effect runs', async () => {
    const log: string[] = [];
    @UseCase({ transaction: true, safe: true })
    class Broken {
      @Output(View) readonly result!: View;
      @Step({ undo: 'back' }) write(_input: unknown, _context: unknown, { afterCommit }: Call) {
        afterCommit(() => log.push('effect'));
        return { id: 'one' };
      }
      private back({ id }: { id: string }) {
        log.push(`undo ${id}`);
      }
    }
    const transaction = async (work: (handle: unknown) => Promise<unknown>) => {
      await work({}).catch((error) => (log.push('rollback'), Promise.reject(error)));
      log.push('commit');
    };
    const error = await new Engine({ transaction }).execute(Broken).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(OutputError);
    expect(error.message).toBe(
      'Broken: the result does not fit its output: "id" must be a number, but is a string. Mend the step or the output.',
    );
    expect(log).toEqual(['rollback', 'undo one']);
  });

  it('is not asked by check', async () => {
    expect((await new Engine().check(Load)).status).toBe('success');
  });

  it("holds a middleware's own success to it, and reads no value twice", async () => {
    const cache = new Engine({ middleware: [() => success({ id: 9, hash: 'h' })] });
    expect(await cache.execute(Load).unwrap()).toEqual({ id: 9 });
    const Halved = flow([Load], { output: z.object({ id: z.number().transform((id) => id / 2) }) });
    expect(await new Engine({ middleware: [(_, next) => next()] }).execute(Halved).unwrap()).toEqual({ id: 0.5 });
  });

  it('is inherited, and can be declared again', () => {
    class Wider extends View {
      @Attribute() readonly hash!: string;
    }
    @UseCase()
    class Same extends Load {}
    @UseCase()
    class Other extends Load {
      @Output(Wider) declare readonly result: Wider;
    }
    expect([Same, Other].map((each) => executeSync(each).value)).toEqual([{ id: 1 }, { id: 1, hash: 'h' }]);
  });

  it('stands only on "result"', () => {
    @UseCase()
    class Misnamed {
      @(Output(View) as PropertyDecorator) readonly answer!: View;
      @Step() run() {}
    }
    expect(() => explain(Misnamed)).toThrow('Misnamed.answer: there can be one @Output, on a field named "result".');
  });
});

describe("an output's keys and the input's secrets", () => {
  class Card {
    @Attribute({ secret: true }) readonly number!: string;
  }
  class Order {
    @Attribute() readonly number!: string;
    @Attribute(Kind.Object) readonly meta!: Record<string, unknown>;
  }
  class Receipt {
    @Attribute([Order]) readonly orders!: Order[];
  }
  const paying = (output: any) => {
    @UseCase()
    class Pay {
      @Attribute() readonly card!: Card;
      @(Output(output) as PropertyDecorator) readonly result!: unknown;
      @Step() pay() {
        return { orders: [{ number: 'A-17', meta: { number: this.card.number } }] };
      }
    }
    return executeSync(Pay, { card: { number: '4242424242424242' } });
  };

  it.each([
    ['a class', Receipt],
    ['zod', z.object({ orders: z.array(z.object({ number: z.string(), meta: z.looseObject({}) })) })],
    ['valibot', v.object({ orders: v.array(v.object({ number: v.string(), meta: v.object({}) })) })],
  ])('sends a declared key of that name, and still hides an undeclared one: %s', (_, output) => {
    const outcome = paying(output);
    const expected = { orders: [{ number: 'A-17', meta: {} }] };
    expect(outcome.toJSON().value).toEqual(expected);
    expect(JSON.parse(toHttp(outcome).body!)).toEqual(expected);
    expect(inspect(outcome, { depth: null })).toContain('A-17');
    expect(inspect(outcome, { depth: null })).not.toContain('4242');
  });

  it("masks a secret that a schema's message quotes", () => {
    const strict = v.object({ orders: v.array(v.object({ meta: v.object({ number: v.number() }) })) });
    expect(() => paying(strict)).toThrow('received "[secret]"');
  });

  it('never sends a key that the output marks secret', () => {
    class Marked {
      @Attribute([Card]) readonly orders!: Card[];
    }
    expect(toHttp(paying(Marked)).body).toBe('{"orders":[{}]}');
    expect(paying(Marked).toJSON().value).toEqual({ orders: [{}] });
  });
});
