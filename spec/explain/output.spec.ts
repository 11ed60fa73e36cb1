import Ajv from 'ajv/dist/2020';
import addFormats from 'ajv-formats';
import { Min } from 'class-validator';
import { z } from 'zod';
import { all, Attribute, executeSync, explain, failure, finish, firstOf, flow, Kind } from 'casework';
import { Output, Step, toJsonSchema, toMermaid, UseCase } from 'casework';
import { outputSchemaOf } from '../../lib/internal';
import { giving } from '../output/support';

class Author {
  @Attribute({ description: 'In full.', example: 'Ada' }) readonly name!: string;
  @Attribute({ secret: true }) readonly key!: string;
}
class View {
  @Attribute(Kind.Integer) @Min(1) readonly id!: number;
  @Attribute() readonly at!: Date;
  @Attribute(BigInt) readonly size!: bigint;
  @Attribute(Author, { nullable: true }) readonly author!: Author | null;
  @Attribute([() => View], { optional: true }) readonly replies?: View[];
}
const view = { id: 1, at: new Date(0), size: 1n, author: { name: 'Ada', key: 'k' } };

@UseCase({ description: 'Shows one.' })
class Show {
  @Attribute({ description: 'How it is to end.', example: 'well' }) readonly how!: string;
  @Output(View) readonly result!: View;
  @Step() first() {
    if (this.how !== 'well') return this.how === 'early' ? finish(view) : failure('badly');
  }
  @Step() second() {
    return { ...view, replies: [{ ...view, author: null }] };
  }
}

describe('descriptions', () => {
  it('are in explain and in JSON Schema', () => {
    expect(explain(Show)).toMatchObject({
      description: 'Shows one.',
      attributes: [{ description: 'How it is to end.', example: 'well' }],
    });
    expect(toJsonSchema(Show)).toMatchObject({
      description: 'Shows one.',
      properties: { how: { description: 'How it is to end.', examples: ['well'] } },
    });
    expect(explain(flow([Show], { description: 'A flow.' })).description).toBe('A flow.');
  });

  it('are not inherited by a use case, which does something else', () => {
    @UseCase()
    class Other extends Show {}
    expect(explain(Other)).not.toHaveProperty('description');
  });
});

describe('an output', () => {
  it('is explained', () => {
    expect(explain(Show).output).toMatchObject({
      form: 'class',
      name: 'View',
      attributes: [
        { name: 'id', type: 'integer', required: true, rules: ['min'] },
        { name: 'at', type: 'date' },
        { name: 'size', type: 'bigint' },
        { name: 'author', nullable: true, attributes: [{ description: 'In full.' }, { name: 'key', secret: true }] },
        { name: 'replies', type: 'View[]', required: false },
      ],
    });
    expect(explain(giving([Author])).output).toMatchObject({ form: 'list', name: 'Author[]' });
    expect(explain(giving(z.string())).output).toEqual({ form: 'schema', name: 'zod schema', attributes: [] });
  });

  it('is a box of the diagram, which every success passes', () => {
    const taken = (how: string) => /class (\S+) taken/.exec(toMermaid(Show, executeSync(Show, { how })))![1];
    expect(toMermaid(Show)).toContain('n4[\\"result<br>View"\\]');
    expect(toMermaid(Show)).toContain('n3 --> n4\n  n4 --> success');
    expect(['well', 'early', 'badly'].map(taken)).toEqual([
      'start,n1,n2,n3,n4,success',
      'start,n1,n2,n4,success',
      'start,n1',
    ]);
  });

  it('has a JSON Schema that its JSON meets', () => {
    const schema = outputSchemaOf(Show)!;
    const meets = addFormats(new Ajv()).compile(schema);
    const json = executeSync(Show, { how: 'well' }).toJSON().value as object;
    expect([json, { ...json, id: 0 }, { ...json, at: 1 }, {}].map((each) => meets(each))).toEqual([
      true,
      false,
      false,
      false,
    ]);
    expect(schema.$ref).toBe('#/$defs/View');
    expect(schema.$defs!.Author).toEqual({
      type: 'object',
      properties: { name: { type: 'string', description: 'In full.', examples: ['Ada'] } },
      required: ['name'],
    });
  });

  it('is known for a flow whose success is that of a member', () => {
    const Dated = giving(z.object({ at: z.date() }));
    expect(outputSchemaOf(flow([Show, Dated]))?.properties).toEqual({ at: { type: 'string', format: 'date-time' } });
    expect(outputSchemaOf(firstOf([Show, Dated]))?.anyOf).toHaveLength(2);
    expect(outputSchemaOf(all([Show]))).toBeUndefined();
  });
});
