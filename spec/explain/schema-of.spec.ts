import { initTRPC } from '@trpc/server';
import { createHTTPServer } from '@trpc/server/adapters/standalone';
import Ajv from 'ajv';
import { Attribute, execute, flow, Input, Kind, schemaOf, Step, toJsonSchema, UseCase } from 'casework';
import { Transform } from 'class-transformer';
import { IsEmail, IsInt, MaxLength, Min, Validate, ValidatorConstraint } from 'class-validator';
import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { z } from 'zod';

class Line {
  @Attribute(Kind.Integer) @Min(1) readonly quantity!: number;
}

@ValidatorConstraint({ name: 'known' })
class Known {
  async validate(customer: string) {
    return customer !== 'nobody';
  }
}

@UseCase({ description: 'Places an order' })
class Order {
  @Attribute({ trim: true }) @MaxLength(64) @Validate(Known) readonly customer!: string;
  @Attribute() @Transform(({ value }) => value * 100) readonly price!: number;
  @Attribute(Line, { description: 'What is bought' }) readonly line!: Line;
  @Attribute() readonly page: number = 1;
  @Step() place() {
    return { price: this.price, page: this.page };
  }
}

const order = { customer: ' Ada ', price: '2', line: { quantity: 1 } };
const validate = (useCase, input: unknown) => schemaOf(useCase)['~standard'].validate(input);

function taking(decorator: (target: object, key: never) => void) {
  @UseCase()
  class Take {
    @Step() take() {}
  }
  decorator(Take.prototype, 'input' as never);
  return Take;
}

describe('schemaOf', () => {
  it('gives the input back at once, as it came', () => {
    expect((validate(Order, order) as { value: unknown }).value).toBe(order);
    expect(order).toEqual({ customer: ' Ada ', price: '2', line: { quantity: 1 } });
  });

  it('reports types and built-in rules by path, and leaves constraints to the call', () => {
    expect(validate(Order, { customer: 'nobody', line: { quantity: 0 }, page: 'x' })).toEqual({
      issues: [['price'], ['line', 'quantity'], ['page']].map((path) => ({ path, message: expect.any(String) })),
    });
    expect(validate(Order, 'text')).toEqual({ issues: [{ path: [], message: expect.stringContaining('object') }] });
  });

  it("needs none of the use case's dependencies, and shows no secret", () => {
    @UseCase()
    class SignIn {
      @Attribute({ secret: true }) @MaxLength(4, { message: '$value is too long' }) readonly pin!: string;
      constructor(users: Map<string, string>) {
        if (!(users instanceof Map)) throw new Error('no users');
      }
      @Step() signIn() {}
    }
    expect(validate(SignIn, { pin: '123456' })).toEqual({
      issues: [{ path: ['pin'], message: '[secret] is too long' }],
    });
  });

  it('takes a DTO, a pipe, a list, a schema and a flow with an input', async () => {
    class Dto {
      @IsEmail() email!: string;
      @IsInt() age!: number;
    }
    const schema = z.object({ email: z.email().toUpperCase(), age: z.int().refine(async (age) => age > 0) });
    const [good, bad] = ['ada@example.com', 'nope'].map((email) => ({ email, age: 36 }));
    const ofDto = taking(Input(Dto));
    for (const useCase of [
      ofDto,
      taking(Input(Dto, { pipe: true })),
      taking(Input(schema)),
      flow([ofDto], { input: Dto }),
    ]) {
      expect(await validate(useCase, good)).toEqual({ value: { email: 'ada@example.com', age: 36 } });
      expect(await validate(useCase, bad)).toMatchObject({ issues: [{ path: ['email'] }] });
    }
    expect(validate(taking(Input([Dto])), [good, bad])).toMatchObject({ issues: [{ path: [1, 'email'] }] });
  });

  it('refuses a flow without an input', () => {
    expect(() => schemaOf(flow([Order], { name: 'Shop' }))).toThrow(/schemaOf\(Shop\).*\{ input: TheClass }/);
  });

  it('writes the usual form of a rule, where toJsonSchema stays exact', () => {
    const { description, properties } = schemaOf(Order)['~standard'].jsonSchema.input({ target: 'draft-2020-12' });
    expect([description, properties?.customer]).toEqual([
      'Places an order',
      { type: 'string', minLength: 1, maxLength: 64 },
    ]);
    expect(toJsonSchema(Order).properties?.customer).toHaveProperty('anyOf');
  });

  it('writes draft 07, and refuses a target that it does not know', () => {
    const { input } = schemaOf(Order)['~standard'].jsonSchema;
    const isValid = new Ajv({ allowUnionTypes: true }).compile(input({ target: 'draft-07' }));
    expect([isValid(order), isValid({ ...order, line: { quantity: 0 } })]).toEqual([true, false]);
    expect(() => input({ target: 'draft-04' })).toThrow("no JSON Schema for 'draft-04'");
  });

  it('serves a tRPC procedure, whose input is transformed only once', async () => {
    const t = initTRPC.create();
    const place = t.procedure.input(schemaOf(Order)).mutation(({ input }) => execute(Order, input).unwrap());
    const server = createHTTPServer({ router: t.router({ place }) }).listen(0, '127.0.0.1');
    await once(server, 'listening');
    const post = async (body: object) => {
      const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/place`;
      const headers = { 'content-type': 'application/json' };
      return (await fetch(url, { method: 'POST', headers, body: JSON.stringify(body) })).json();
    };
    const [placed, refused] = await Promise.all([post(order), post({ ...order, line: {} })]).finally(() =>
      server.close(),
    );
    expect(placed).toEqual({ result: { data: { price: 200, page: 1 } } });
    expect(refused).toMatchObject({ error: { message: 'line.quantity is required', data: { code: 'BAD_REQUEST' } } });
  });
});
