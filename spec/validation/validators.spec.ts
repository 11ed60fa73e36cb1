import { setImmediate as tick } from 'node:timers/promises';
import { Attribute, execute, Input, Step, UseCase, Validate } from 'casework';
import { Type } from 'class-transformer';
import {
  IsEmail,
  IsNotEmpty,
  IsPositive,
  Length,
  Matches,
  MinLength,
  Validate as Rule,
  ValidateNested,
  ValidatorConstraint,
} from 'class-validator';
import { injectable } from 'tsyringe';
import * as v from 'valibot';
import { z } from 'zod';

const faults = ({ type, value }) =>
  type === 'validationFailed' ? value.errors.map(({ path, code }) => `${path} ${code}`) : type;

function check(value, ...validators): any {
  @UseCase()
  class Save {
    @Validate(...validators)
    @Step()
    save(fed) {
      return fed;
    }
  }
  return execute(Save, value);
}

class Titles {
  async has(title) {
    await tick();
    return title === 'Taken';
  }
}

describe('a class with rules', () => {
  class Draft {
    @IsNotEmpty() title!: string;
  }
  class Publishable {
    @MinLength(5) title!: string;
    @IsPositive() words!: number;
  }
  class Article {
    @IsEmail() title = 'Hi';
    #words = 0;
    get words() {
      return this.#words;
    }
  }

  it('is applied to any object with those properties, in place of its own rules', async () => {
    const article = new Article();
    expect((await check(article, Draft)).value).toBe(article);
    expect(faults(await check(article, Publishable))).toEqual(['title minLength', 'words isPositive']);
    expect(faults(await check({ title: 'Hello', words: 1, more: true }, Publishable))).toBe('ok');
  });

  it('ends the call at that step, with the errors and the subject', async () => {
    const article = { title: 'Hi', words: 1 };
    const outcome = await check(article, Publishable);
    expect(outcome).toMatchObject({ status: 'failure', member: 'save' });
    expect(outcome.value).toEqual({
      errors: [
        {
          path: 'title',
          code: 'minLength',
          message: 'title must be longer than or equal to 5 characters',
          params: [5],
        },
      ],
    });
    expect(outcome.value.subject).toBe(article);
  });

  it('converts nothing', async () => {
    expect(faults(await check({ title: 'Hello', words: '1' }, Publishable))).toEqual(['words isPositive']);
  });

  it.each([null, 'text', 1])('refuses %p, which is no object', async (value) => {
    expect(faults(await check(value, Draft))).toEqual([' type']);
  });

  it('checks each item of a list, and nested objects', async () => {
    class Issue {
      @ValidateNested({ each: true }) @Type(() => Draft) articles!: Draft[];
    }
    const articles = [{ title: 'a' }, { title: '' }];
    expect(faults(await check(articles, Draft))).toEqual(['1.title isNotEmpty']);
    expect(faults(await check({ articles }, Issue))).toEqual(['articles.1.title isNotEmpty']);
  });

  it('takes a custom constraint from the container, and awaits it', async () => {
    @ValidatorConstraint({ name: 'isFree' })
    @injectable()
    class IsFree {
      constructor(private titles: Titles) {}
      async validate(title) {
        return !(await this.titles.has(title));
      }
    }
    class Unique {
      @Rule(IsFree) title!: string;
    }
    expect(faults(await check({ title: 'Taken' }, Unique))).toEqual(['title isFree']);
    expect(faults(await check({ title: 'Free' }, Unique))).toBe('ok');
  });

  it('with no rules yet finds nothing, and neither does a value that has none', async () => {
    expect(faults(await check({}, class Empty {}))).toBe('ok');
    expect(faults(await check(new Titles()))).toBe('ok');
  });
});

describe('other validators', () => {
  const taken = { path: 'title', code: 'taken', message: 'title is taken' };

  it('a class with validate comes from the container', async () => {
    @injectable()
    class TitleIsFree {
      constructor(private titles: Titles) {}
      async validate({ title }) {
        if (await this.titles.has(title)) return [taken];
      }
    }
    expect((await check({ title: 'Taken' }, TitleIsFree)).value).toEqual({ errors: [taken] });
    expect(faults(await check({ title: 'Free' }, TitleIsFree))).toBe('ok');
  });

  it('a function returns its faults, or nothing', async () => {
    function declared() {
      return [taken];
    }
    for (const found of [declared, () => [taken], async () => [taken]])
      expect((await check({}, found)).value).toEqual({ errors: [taken] });
    for (const nothing of [undefined, null, []]) expect(faults(await check({}, () => nothing))).toBe('ok');
  });

  it.each([false, true, 'is taken', taken, ['is taken']].map((each) => [each]))(
    'a function that returns %p is a misuse, never a pass',
    async (returned) => {
      await expect(check({}, () => returned)).rejects.toThrow(
        /Save\.save .* Return a list of \{ path, code, message \}/,
      );
    },
  );

  it.each([
    ['zod', z.object({ tags: z.array(z.string().trim().min(2)) })],
    ['valibot', v.object({ tags: v.array(v.pipe(v.string(), v.trim(), v.minLength(2))) })],
  ])('a %s schema checks the value, and does not replace it', async (_, schema) => {
    const good = { tags: [' ab '], more: true };
    expect((await check(good, schema)).value).toBe(good);
    expect(faults(await check({ tags: ['ab', 'a'] }, schema))).toEqual(['tags.1 rejected']);
  });

  it('several run top to bottom and left to right, until one finds faults', async () => {
    const ran = [];
    const named = (name) => (failing) => (ran.push(name), name === failing ? [taken] : []);
    @UseCase()
    class Save {
      @Validate(named('a'), named('b'))
      @Validate(named('c'))
      @Step()
      @Validate(named('d'))
      save() {
        ran.push('step');
      }
    }
    await execute(Save, 'none');
    expect(ran.splice(0)).toEqual(['a', 'b', 'c', 'd', 'step']);
    await execute(Save, 'b');
    expect(ran).toEqual(['a', 'b']);
  });
});

describe('groups', () => {
  class Article {
    @IsNotEmpty() title = '';
    @MinLength(100, { groups: ['publish'] }) body = '';
    @IsEmail({}, { groups: ['mail'] }) author = '';
    @IsPositive({ always: true }) words = 0;
  }

  it("with no argument, the value's own rules run, but none of a group", async () => {
    expect(faults(await check(new Article()))).toEqual(['title isNotEmpty', 'words isPositive']);
    expect(faults(await check(new Article(), Article))).toEqual(['title isNotEmpty', 'words isPositive']);
  });

  it('{ groups } runs the rules of those groups, and those marked always', async () => {
    expect(faults(await check(new Article(), { groups: ['publish'] }))).toEqual(['body minLength', 'words isPositive']);
  });

  it("an attribute's rule of a group waits for the step that asks for it", async () => {
    @UseCase()
    class Save {
      @Attribute() @MinLength(5, { groups: ['publish'] }) title!: string;
      @Step() draft() {}
      @Validate({ groups: ['publish'] }) @Step() publish() {}
    }
    const outcome = await execute(Save, { title: 'Hi' });
    expect([outcome.member, faults(outcome)]).toEqual(['publish', ['title minLength']]);
  });
});

describe('the validation of the input', () => {
  it('reports all its faults at once, in the order of the attributes, and runs no rule on a value of the wrong type', async () => {
    const query = jest.fn(() => true);
    @ValidatorConstraint()
    class Exists {
      validate = query;
    }
    class Form {
      @Attribute() @Length(3, 9) @Matches(/^\w+$/) name!: string;
      @Attribute() @IsPositive() @Rule(Exists) projectId!: number;
      @Attribute() @IsEmail() email!: string;
    }
    @UseCase()
    class Create {
      @Input() input!: Form;
      @Step() create() {}
    }
    const outcome: any = await execute(Create, { name: '!', projectId: 'x', role: 'admin' });
    expect(faults(outcome)).toEqual(['name matches', 'name isLength', 'projectId type', 'email required']);
    expect(outcome.value.subject).toEqual({ name: '!', projectId: 'x' });
    expect(query).not.toHaveBeenCalled();
  });

  it('gives the same answer on every call for a global pattern', async () => {
    @UseCase()
    class Match {
      @Attribute() @Matches(/^a+$/g) text!: string;
      @Step() match() {}
    }
    for (let call = 0; call < 3; call++) expect(faults(await execute(Match, { text: 'aa' }))).toBe('ok');
  });
});
