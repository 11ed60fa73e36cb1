import { inspect } from 'node:util';
import { Attribute, Attributes, execute, flow, Input, Kind, Step, UseCase, type Class } from 'casework';
import { Expose, Transform, Type } from 'class-transformer';
import { IsString, ValidateNested } from 'class-validator';
import fc from 'fast-check';
import type { SecretPolicy } from '../../lib/travel/copy';
import { Packer } from '../../lib/travel/packer';
import { unpack } from '../../lib/travel/unpack';

class Money extends Attributes {
  @Attribute(Kind.Integer) @Expose({ name: 'euros' }) @Transform(({ value }) => value * 100) readonly cents!: number;
  @Attribute([String], { optional: true, freeze: true }) readonly notes?: string[];
}
class Card extends Attributes {
  @Attribute(String) readonly holder!: string;
  @Attribute(String, { secret: true }) readonly pin!: string;
}
class Line {
  @Attribute(Money) price!: Money;
  @Attribute(() => Line, { optional: true }) next?: Line;
  readonly total = () => this.price.cents;
}
@UseCase()
class Order {
  @Attribute([Line]) lines!: Line[];
  @Attribute(Card, { optional: true }) card?: Card;
  @Step() total() {
    return this.lines.map((line) => line.total());
  }
}

async function travel(value: unknown, from: Class = Order, to = from, secrets?: SecretPolicy): Promise<any> {
  const packer = new Packer(from);
  const packed = packer.pack(value, 'value', secrets);
  await packer.reading;
  return unpack(JSON.parse(JSON.stringify(packed)), to);
}

const price = Money.from({ euros: 2, notes: ['net'] });
const show = (value: unknown) => inspect(value, { depth: null, maxArrayLength: null });

it('brings back any mix of plain data, binary data and value objects', async () => {
  const values = [fc.string(), fc.double(), fc.constant(price), fc.uint8Array().map((bytes) => Buffer.from(bytes))];
  const anything = fc.anything({ values, withBigInt: true, withMap: true, withSet: true, withTypedArray: true });
  for (const value of fc.sample(anything, { seed: 3, numRuns: 300 }))
    expect(show(await travel(value))).toBe(show(value));
});

it('needs version 2 only for binary data and instances', () => {
  const versionOf = (value: unknown) => {
    const packer = new Packer(Order);
    packer.pack(value, 'value');
    return packer.version;
  };
  expect([{ a: 1 }, new Map([[1n, new Date()]]), [price], Buffer.of(1)].map(versionOf)).toEqual([1, 1, 2, 2]);
  expect(() => new Packer().pack([price], 'value')).toThrow('value.0 is an instance of Money');
});

describe('binary data', () => {
  const memory = Uint8Array.from([1, 2, 3, 4, 5, 6, 7, 8]).buffer;

  it.each([memory, new DataView(memory, 2, 3), new Uint16Array(memory, 2, 2), BigInt64Array.of(-1n), Buffer.of()])(
    'keeps its class and bytes (%#)',
    async (value) => {
      const bytesOf = (of: any) => [...new Uint8Array(of.buffer ?? of, of.byteOffset, of.byteLength)];
      const back = await travel(value);
      expect([back.constructor.name, bytesOf(back)]).toEqual([value.constructor.name, bytesOf(value)]);
    },
  );

  it('takes along none of the memory around it', async () => {
    const packed = new Packer(Order).pack(Buffer.from('public hunter2').subarray(0, 6), 'value');
    expect(packed).toMatchObject({ bytes: [btoa('public')] });
    expect((await travel(Buffer.from('public'))).buffer.byteLength).toBe(6);
  });

  it('may be a File or a Blob', async () => {
    const given = new File(['a,b'], 'list.csv', { type: 'text/csv', lastModified: 5 });
    const [file, same, blob] = await travel([given, given, new Blob(['c'])]);
    expect(file).toBeInstanceOf(File);
    expect([file.name, file.type, file.lastModified, await file.text()]).toEqual(['list.csv', 'text/csv', 5, 'a,b']);
    expect([same === file, blob instanceof File, await blob.text()]).toEqual([true, false, 'c']);
  });

  it('is refused when a File cannot be read', async () => {
    const file = Object.assign(new File([], 'gone'), { arrayBuffer: () => Promise.reject(new Error()) });
    await expect(travel({ file })).rejects.toThrow('value holds a Blob or File that could not be read.');
    await expect(travel([file, Symbol()])).rejects.toThrow('value.1 is a symbol');
  });
});

describe('an instance', () => {
  it('is not transformed again, and gives what execute gives', async () => {
    const input = { lines: [Object.assign(new Line(), { price }), { price }, { price: { euros: 3 } }] };
    expect((await execute<any, any>(Order, await travel(input))).value).toEqual([200, 200, 300]);
  });

  it('is frozen and masked as it was', async () => {
    const [money, card, line] = await travel([price, Card.from({ holder: 'Ada', pin: '4711' }), new Line()]);
    expect([money, money.notes, line].map(Object.isFrozen)).toEqual([true, true, false]);
    expect([card.pin, JSON.stringify(card), show(card).includes('4711')]).toEqual(['4711', '{"holder":"Ada"}', false]);
  });

  it('keeps its cycles, and what else it holds', async () => {
    const line: any = Object.assign(new Line(), { price, seen: new Set([price]) });
    line.next = line;
    const back = await travel(line);
    expect([back.next === back, back.seen.has(back.price), back.total()]).toEqual([true, true, 200]);
  });

  it('has its secrets left out, or refused', async () => {
    const card = Card.from({ holder: 'Ada', pin: '4711' });
    const hides = (_holder: object, key: string) => key === 'pin';
    expect({ ...(await travel(card, Order, Order, { hides })) }).toEqual({ holder: 'Ada' });
    await expect(travel({ card }, Order, Order, { hides, refusal: 'stays here.' })).rejects.toThrow(
      'value.card.pin is secret, and stays here.',
    );
  });

  it("may be a flow member's DTO, or a class that a discriminator picks", async () => {
    class Pet {
      @IsString() name = 'Rex';
    }
    class Dog extends Pet {}
    class Form {
      @ValidateNested()
      @Type(() => Pet, { discriminator: { property: 'kind', subTypes: [{ name: 'dog', value: Dog }] } })
      pet: Pet = new Dog();
    }
    @UseCase()
    class Adopt {
      @Input(Form) input!: Form;
      @Step() adopt() {}
    }
    expect(await travel(new Form(), flow([Adopt] as any))).toStrictEqual(new Form());
  });

  it('is refused when no attribute has its very class', async () => {
    class Tip extends Money {}
    await expect(travel({ tip: Tip.from({ euros: 1 }) })).rejects.toThrow('value.tip is an instance of Tip');
    await expect(travel(new Order())).rejects.toThrow('value is an instance of Order');
  });

  it('is refused when its class has no field to rebuild it from', async () => {
    class Id {
      readonly #value = Math.random();
      toString() {
        return String(this.#value);
      }
    }
    class Form {
      @Type(() => Id) id = new Id();
    }
    @UseCase()
    class Find {
      @Input(Form) input!: Form;
      @Step() find() {}
    }
    await expect(travel(new Form(), Find)).rejects.toThrow('value.id is an instance of Id');
  });

  describe('after a deploy', () => {
    function release(attribute: string, className: string) {
      const Amount = Object.defineProperty(class extends Money {}, 'name', { value: className });
      class Pay {
        @Step() pay() {}
      }
      (Attribute(Amount) as any)(Pay.prototype, attribute);
      UseCase()(Pay);
      return { Pay, Amount };
    }
    const before = release('amount', 'Amount');
    const amount = before.Amount.from({ euros: 1 });

    it.each([
      ['amount', 'a'],
      ['sum', 'Amount'],
    ])('is found as the attribute %s of the class %s', async (attribute, className) => {
      const { Pay, Amount } = release(attribute, className);
      expect(await travel(amount, before.Pay, Pay)).toBeInstanceOf(Amount);
    });

    it('says which class is gone', async () => {
      await expect(travel(amount, before.Pay, release('sum', 'Sum').Pay)).rejects.toThrow(
        'holds an instance of Amount, the type of Pay.amount, which is no attribute here.',
      );
    });
  });
});
