import * as v from 'valibot';
import { z } from 'zod';
import { execute, executeSync } from 'casework';
import { giving, misfit, read } from './support';

class User {
  hash = 'x';
  friends = [{ name: 'Bo', hash: 'y' }];
  get name() {
    return 'Ada';
  }
}
const Zod = z.object({ name: z.string(), friends: z.array(z.object({ name: z.string() })) });
const Valibot = v.object({ name: v.string(), friends: v.array(v.object({ name: v.string() })) });

/** A library that checks a value and gives it back whole, as ArkType does. */
const keeping = (schema: z.ZodType) => ({
  '~standard': { ...schema['~standard'], vendor: 'keeping', validate: (value: unknown) => ({ value }) },
});

describe('an output schema', () => {
  it.each([
    ['zod', Zod],
    ['valibot', Valibot],
    ['one that keeps undeclared keys', keeping(Zod)],
    ['a class that stands for one', Object.assign(class {}, { schema: Zod })],
  ])('keeps the declared keys: %s', (_, schema) => {
    expect(read(schema, new User())).toEqual({ name: 'Ada', friends: [{ name: 'Bo' }] });
  });

  it("keeps only the keys of the value's own part of a union", () => {
    const part = (kind: string, key: string) => z.object({ kind: z.literal(kind), [key]: z.number() });
    const schema = keeping(z.array(z.union([part('public', 'likes'), part('own', 'earnings')])));
    const rows = ['public', 'own'].map((kind) => ({ kind, likes: 1, earnings: 2 }));
    expect(read(schema, rows)).toEqual([
      { kind: 'public', likes: 1 },
      { kind: 'own', earnings: 2 },
    ]);
  });

  it('gives all that the schema allows', () => {
    const Tree = z.object({
      at: z.date(),
      get children() {
        return z.array(Tree);
      },
    });
    const at = new Date(0);
    const cases: [z.ZodType, unknown][] = [
      [z.string(), 'a'],
      [z.looseObject({ a: z.number() }), { a: 1, b: { c: 2 } }],
      [z.record(z.string(), z.object({ a: z.number() })), { x: { a: 1 } }],
      [z.tuple([z.object({ a: z.number() })], z.object({ b: z.number() })), [{ a: 1 }, { b: 2 }]],
      [z.union([z.object({ a: z.number() }), z.date(), z.null()]), at],
      [z.union([z.object({ a: z.number() }), z.any()]), { b: 1 }],
      [z.union([z.object({ a: z.number() }), z.object({ b: z.number() }).transform((b) => b)]), { b: 1 }],
      [z.intersection(z.object({ a: z.number() }), z.object({ b: z.number() })), { a: 1, b: 2 }],
      [z.object({ any: z.any(), map: z.map(z.string(), z.number()) }), { any: { a: 1 }, map: new Map([['a', 1]]) }],
      [Tree, { at, children: [{ at, children: [] }] }],
    ];
    for (const [schema, value] of cases)
      expect([read(schema, value), read(keeping(schema), value)]).toEqual([value, value]);
    expect(
      read(
        z.object({ a: z.string() }).transform(({ a }) => ({ b: a })),
        { a: 'x' },
      ),
    ).toEqual({ b: 'x' });
  });

  it('names the path of a misfit', () => {
    for (const schema of [Zod, Valibot])
      expect(misfit(schema, { name: 'Ada', friends: [{}] })).toMatch(/^"friends.0.name" was refused by the schema/);
    expect(misfit(Zod, 1)).toMatch(/^it was refused by the schema/);
  });

  it('may be async', async () => {
    const schema = z.object({ name: z.string().refine(async (name) => name !== '') });
    expect(await execute(giving(schema, new User())).unwrap()).toEqual({ name: 'Ada' });
    await expect(execute(giving(schema, { name: '' }))).rejects.toMatchObject({ name: 'OutputError', path: 'name' });
    expect(() => executeSync(giving(schema, { name: '' }))).toThrow('the output of Show returned a promise');
  });
});
