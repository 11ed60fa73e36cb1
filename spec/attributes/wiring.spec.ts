import 'reflect-metadata';
import { Validate as Constrain, ValidatorConstraint } from 'class-validator';
import { container, inject, injectable } from 'tsyringe';
import { Attribute, DefinitionError, Engine, execute, executeSync, Kind, Step, UseCase } from 'casework';
import { brief, Echo, run, thrownBy } from './support';

describe('a custom constraint', () => {
  @ValidatorConstraint({ name: 'free', async: true })
  @injectable()
  class IsFree {
    constructor(@inject('taken') private readonly taken: { ids: number[]; asked: unknown[] }) {}

    async validate(id) {
      this.taken.asked.push(id);
      await new Promise(setImmediate);
      return !this.taken.ids.includes(id);
    }
  }

  @UseCase()
  class Claim extends Echo {
    @Attribute(Kind.Integer) @Constrain(IsFree) id!: number;
  }

  function database(...ids: number[]) {
    const taken = { ids, asked: [] };
    return { taken, container: container.createChildContainer().register('taken', { useValue: taken }) };
  }

  it('gets its own dependencies in two engines, or two calls, at once', async () => {
    const [one, two] = [database(1), database(2)];
    const outcomes = await Promise.all([
      ...[one, two].map(({ container }) => new Engine({ container }).execute(Claim, { id: '1' })),
      ...[one, two].map(({ container }) => execute(Claim, { id: '2' }, {}, { container })),
    ]);
    expect(outcomes.map(({ status }) => status)).toEqual(['failure', 'success', 'success', 'failure']);
  });

  it('is not asked about a value of the wrong type', async () => {
    const { taken, container } = database();
    const outcome: any = await execute(Claim, { id: { $ne: null } }, {}, { container });
    expect(brief(outcome.value.errors)).toEqual(['id:type']);
    expect(taken.asked).toEqual([]);
  });
});

it("reports an inner use case's attribute by the inner path and class", () => {
  @UseCase()
  class Inner extends Echo {
    @Attribute([Kind.Integer]) ids!: number[];
  }
  @UseCase()
  class Outer {
    @Attribute([String]) ids!: string[];
    @Step(Inner) inner;
  }
  const outcome: any = executeSync(Outer, { ids: ['1', 'x'] });
  expect([outcome.useCase, brief(outcome.value.errors)]).toEqual([Inner, ['ids.1:type']]);
});

describe('a dependency', () => {
  it('typed by an interface, with no @inject, is a DefinitionError with the position and the fix', () => {
    interface Mailer {
      send(): void;
    }
    @UseCase()
    class Invite extends Echo {
      constructor(private readonly mailer: Mailer) {
        super();
      }
    }
    const error = thrownBy(() => run(Invite, {}));
    expect(error).toBeInstanceOf(DefinitionError);
    expect(error.message).toMatch(/Invite.*parameter 1.*@inject/);
  });

  it("whose constructor throws is reported with the use case and the original's text", () => {
    class Mailer {
      constructor() {
        throw new Error('SMTP_URL is not set');
      }
    }
    @UseCase()
    class Invite extends Echo {
      constructor(@inject(Mailer) private readonly mailer: Mailer) {
        super();
      }
    }
    expect(() => run(Invite, {})).toThrow(/Invite[^]*SMTP_URL is not set/);
  });

  it('in a cycle is a short error', () => {
    @injectable()
    class Hen {
      constructor(@inject('egg') readonly egg: unknown) {}
    }
    @injectable()
    class Egg {
      constructor(@inject('hen') readonly hen: unknown) {}
    }
    @UseCase()
    class Hatch extends Echo {
      constructor(@inject('hen') private readonly hen: unknown) {
        super();
      }
    }
    const farm = container.createChildContainer().register('hen', Hen).register('egg', Egg);
    const { message } = thrownBy(() => run(Hatch, {}, new Engine({ container: farm })));
    expect(message).toMatch(/Hatch[^]*cycle/);
    expect(message.length).toBeLessThan(500);
  });
});
