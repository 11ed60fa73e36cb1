import { Attribute, execute, flow, Input, Step, UseCase } from 'casework';
import { Expose, Type } from 'class-transformer';
import { IsString, ValidateNested } from 'class-validator';
import * as v from 'valibot';
import { z } from 'zod';
import { INCIDENTAL } from '../../lib/internal';

class Filter {
  @IsString() city!: string;
}

class SearchDto {
  @ValidateNested() @Type(() => Filter) filter!: Filter;
}

function taking(decorator: (target: object, key: never) => void, options = {}) {
  @UseCase(options)
  class Search {
    @Step() search(input: unknown) {
      return JSON.parse(JSON.stringify(input));
    }
  }
  decorator(Search.prototype, 'input' as never);
  return Search;
}

const ofDto = taking(Input(SearchDto), { unknownKeys: 'reject' });
const strictInputs = {
  'a DTO': ofDto,
  'a pipe': taking(Input(SearchDto, { pipe: { whitelist: true, forbidNonWhitelisted: true } })),
  zod: taking(Input(z.strictObject({ filter: z.object({ city: z.string() }) }))),
  valibot: taking(Input(v.strictObject({ filter: v.object({ city: v.string() }) }))),
  'a flow': flow([ofDto]),
};
const expected = { filter: { city: 'Oslo' } };

describe.each(Object.entries(strictInputs))('with %s', (_name, useCase) => {
  it('a key such as filter[city] is unfolded, in any kind of source', async () => {
    const form = new FormData();
    form.append('filter[city]', 'Oslo');
    for (const input of [{ 'filter[city]': 'Oslo' }, new URLSearchParams('filter[city]=Oslo'), form])
      expect(await execute(useCase, input as never).unwrap()).toEqual(expected);
  });

  it('an incidental key is dropped unless it is declared, also from a copy', async () => {
    const input = { ...expected, tenant: 'acme', [INCIDENTAL]: ['tenant', 'filter'] };
    expect(await execute(useCase, { ...input } as never).unwrap()).toEqual(expected);
  });
});

it('a key with brackets stays itself where it is declared so, or its object is given too', async () => {
  @UseCase()
  class Page {
    @Attribute() @Expose({ name: 'page[size]' }) readonly size!: number;
    @Attribute({ optional: true }) readonly page?: number;
    @Step() give(input: object) {
      return input;
    }
  }
  expect(await execute(Page, { 'page[size]': '5' } as never).unwrap()).toEqual({ size: 5 });
  const both = await execute(ofDto, { ...expected, 'filter[city]': 'Rome' } as never);
  expect(both.value.errors).toMatchObject([{ path: 'filter[city]', code: 'unknown' }]);
});
