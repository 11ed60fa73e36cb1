import { setImmediate as tick } from 'node:timers/promises';
import { Expose } from 'class-transformer';
import { IsString, IsUUID, MinLength, ValidateBy } from 'class-validator';
import { z } from 'zod';
import { Attribute, Engine, execute, flow, Input, Kind, PreCondition, Step, UseCase } from 'casework';

const id = '123e4567-e89b-42d3-a456-426614174000';
const faults = ({ value }) => value.errors.map(({ path, code }) => `${path} ${code}`);

abstract class Guarded {
  @PreCondition() userRequired(_input, { anonymous }) {
    return !anonymous;
  }
  @PreCondition() mayEdit(input, { ask }, call) {
    return ask({ self: this, input, call });
  }
  @Step() edit() {
    return 'edited';
  }
}

class AttributeForm {
  @Attribute() @IsUUID() id!: string;
  @Attribute() @MinLength(3) title!: string;
}
class Dto {
  @IsUUID() id!: string;
  @IsString() @MinLength(3) title!: string;
}

@UseCase()
class ByAttributes extends Guarded {
  @Attribute() @IsUUID() id!: string;
  @Attribute() @MinLength(3) title!: string;
}
@UseCase()
class ByInputClass extends Guarded {
  @Input() input!: AttributeForm;
}
@UseCase()
class ByDto extends Guarded {
  @Input() input!: Dto;
}
@UseCase()
class BySchema extends Guarded {
  @Input(z.object({ id: z.uuid(), title: z.string().min(3) })) input;
}
const InAFlow = flow([ByAttributes], { name: 'InAFlow' });

const reads = {
  this: ({ self }) => (self.input ?? self).id,
  'the input': ({ input }) => input.id,
  'call.input': ({ call }) => call.input.id,
  'call.data': ({ call }) => call.data.id,
  'a spread': ({ input }) => ({ ...input }).id,
  'Object.values': ({ input }) => Object.values(input),
  'JSON.stringify': ({ input }) => JSON.stringify(input),
};

const badIds = { missing: undefined, 'an operator': { $ne: null }, 'a malformed UUID': "1' OR '1'='1" };

describe.each([ByAttributes, ByInputClass, ByDto, BySchema, InAFlow])('the pre-conditions of %p', (useCase: any) => {
  const run = (input, context): any => execute(useCase, input, context);

  it.each(Object.entries(reads))('read good input from %s', async (_, read) => {
    const query = jest.fn(() => true);
    expect((await run({ id, title: 'Hello' }, { ask: (from) => query(read(from)) })).value).toBe('edited');
    expect(String(query.mock.calls[0])).toContain(id);
  });

  it.each(Object.entries(reads))('never get a bad value from %s', async (_, read) => {
    const query = jest.fn(() => false);
    for (const bad of Object.values(badIds)) {
      const outcome = await run({ id: bad, title: 'Hello' }, { ask: (from) => query(read(from)) });
      expect(outcome).toMatchObject({ type: 'validationFailed', member: 'input', value: { errors: [{ path: 'id' }] } });
    }
    expect(query).not.toHaveBeenCalled();
  });

  it.each([{ id: { $ne: null } }, 'rubbish', [1]])(
    'still come first for an anonymous caller who posts %p',
    async (input) => {
      expect((await run(input, { anonymous: true })).type).toBe('userRequired');
    },
  );

  it.each([true, false])('cannot catch the interruption and answer %p', async (answer) => {
    const ask = async (from) => {
      await tick();
      try {
        return reads['the input'](from);
      } catch {
        return answer;
      }
    };
    expect((await run({ id: 'x', title: 'Hello' }, { ask })).type).toBe('validationFailed');
  });

  it('report all the faults, whether one was read or not', async () => {
    for (const ask of [reads.this, () => true]) {
      const { value } = await run({ id: 'x', title: 'a' }, { ask });
      expect(value.errors.map(({ path }) => path)).toEqual(['id', 'title']);
      expect(value.subject).toEqual({ id: 'x', title: 'a' });
    }
  });

  it('count every read when the input is no object', async () => {
    const query = jest.fn(() => false);
    for (const read of Object.values(reads))
      expect((await run('rubbish', { ask: (from) => query(read(from)) })).type).toBe('validationFailed');
    expect(query).not.toHaveBeenCalled();
  });

  it('keep an exception of their own apart from a fault of the input', async () => {
    const outcome = await run({}, { ask: () => Promise.reject(new Error('down')) });
    expect([outcome.status, outcome.type]).toEqual(['preConditionFailed', 'exception']);
  });

  it('do not disturb a good call that runs at the same time', async () => {
    const ask = async (from) => (await tick(), reads.this(from) === id);
    const outcomes = await Promise.all(['x', id, 'y', id].map((id) => run({ id, title: 'Hello' }, { ask })));
    expect(outcomes.map(({ type }) => type)).toEqual(['validationFailed', 'ok', 'validationFailed', 'ok']);
  });
});

describe('a good attribute beside a bad one', () => {
  const input = { id, title: 'a' };

  it.each([ByAttributes, ByInputClass, ByDto, InAFlow])('can be read in %p', async (useCase: any) => {
    for (const read of [reads.this, reads['the input'], reads['call.input']])
      expect((await execute(useCase, input, { ask: (from) => read(from) !== id })).type).toBe('mayEdit');
  });

  it('cannot be read when a schema has refused the input as a whole', async () => {
    expect((await execute(BySchema, input, { ask: (from) => reads.this(from) !== id })).type).toBe('validationFailed');
  });
});

describe('what counts as a bad value', () => {
  class Owner {
    @Attribute(Kind.Integer) id!: number;
  }
  @UseCase()
  class Share extends Guarded {
    @Attribute([Kind.Integer], { optional: true }) tags?: number[];
    @Attribute({ optional: true }) owner?: Owner;
    @Attribute({ optional: true }) @Expose({ name: 'user_id' }) userId?: number;
    @Attribute({ accept: (page) => page > 0 }) page: number = 1;
    @Attribute({ optional: true }) @IsUUID() id?: string;
  }
  const reading = async (name, input, engine = new Engine()) => {
    const query = jest.fn(() => false);
    const { type } = await engine.execute(Share, input, { ask: ({ self }) => query(self[name]) });
    return [type, query.mock.calls];
  };

  it.each([
    ['an item of a list', 'tags', { tags: [1, 'x'] }],
    ['a nested attribute', 'owner', { owner: { id: { $gt: 0 } } }],
    ['an attribute sent under another key', 'userId', { user_id: 'x' }],
    ['an attribute that has a default', 'page', { page: 'x' }],
    ['a value that accept refuses', 'page', { page: 0 }],
    ['a value that comes after more faults than are reported', 'id', { tags: Array(200).fill('x'), id: 'x' }],
  ])('%s', async (_, name, input) => {
    expect(await reading(name, input)).toEqual(['validationFailed', []]);
  });

  it('every attribute, once the input is past a limit', async () => {
    const engine = new Engine({ limits: { values: 5 } });
    expect(await reading('id', { id, tags: Array(10).fill(1) }, engine)).toEqual(['validationFailed', []]);
  });

  it('not an optional attribute that is left out', async () => {
    expect(await reading('id', { page: 'x' })).toEqual(['mayEdit', [[undefined]]]);
  });
});

describe('custom rules', () => {
  const isFree = jest.fn(async (_email, _args) => false);
  @UseCase()
  class Invite extends Guarded {
    @Attribute() @ValidateBy({ name: 'isFree', validator: { validate: isFree } }) email!: string;
    @Attribute() seats!: number;
  }
  beforeEach(() => isFree.mockClear());

  it('do not run for a caller whom a pre-condition refuses or interrupts', async () => {
    expect((await execute(Invite, { email: 'a', seats: 1 }, { ask: () => false })).type).toBe('mayEdit');
    const interrupted = await execute(Invite, { email: 'a' }, { ask: ({ self }) => self.seats > 0 });
    expect(faults(interrupted)).toEqual(['seats required']);
    expect(isFree).not.toHaveBeenCalled();
  });

  it('run once all have passed, and are reported with the other faults', async () => {
    expect(faults(await execute(Invite, { email: 'a', seats: 'x' }, { ask: () => true }))).toEqual([
      'email isFree',
      'seats type',
    ]);
  });

  it('may look at a bad attribute without tripping over it', async () => {
    isFree.mockImplementationOnce(async (_email, { object }) => object.seats !== 0);
    expect(faults(await execute(Invite, { email: 'a', seats: 'x' }, { ask: () => true }))).toEqual(['seats type']);
  });
});
