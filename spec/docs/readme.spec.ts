// The README's table "What you get", on both sides. The guide's test runs its commands.
import { Attribute, Engine, execute, failure, Input, PreCondition, Step, UseCase } from 'casework';
import { toHttp } from 'casework/http';
import { plainToInstance } from 'class-transformer';
import { Allow, MinLength, validate, ValidateBy } from 'class-validator';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

const read = (page: string) => readFileSync(join(__dirname, '../..', page), 'utf8');

it('installs with the command that the guide is tested with', () => {
  const { version } = JSON.parse(read('package.json'));
  const [command] = /^npm install .*$/m.exec(read('README.md'));
  expect([command, read('docs/guide.md')]).toEqual([
    expect.stringContaining(version),
    expect.stringContaining(command),
  ]);
});

it('converts a query', async () => {
  class Query {
    @Allow() paid!: boolean;
    @Allow() since!: Date;
  }
  @UseCase()
  class Find {
    @Attribute() paid!: boolean;
    @Attribute() since!: Date;
    @Step() find() {}
  }
  const query = { paid: 'false', since: '2024-02-30' };
  const byHand = plainToInstance(Query, query, { enableImplicitConversion: true });
  expect({ ...byHand }).toEqual({ paid: true, since: new Date('2024-03-01') });
  const { errors, subject }: any = (await execute(Find, query)).value;
  expect([subject.paid, errors[0].message]).toEqual([false, 'since is a date or time that does not exist']);
});

it('refuses a stranger before any rule speaks or queries', async () => {
  let queries = 0;
  class Form {
    @MinLength(5) @ValidateBy({ name: 'isFree', validator: { validate: async () => ++queries > 0 } }) name!: string;
  }
  @UseCase()
  class Create {
    @Input() input!: Form;
    @PreCondition() userRequired() {
      return false;
    }
    @Step() create() {}
  }
  expect([(await execute(Create, { name: 'a' })).type, queries]).toEqual(['userRequired', 0]);
  expect([(await validate(plainToInstance(Form, { name: 'a' }))).length, queries]).toEqual([1, 1]);
});

it('rolls back, undoes and sends no mail when the third of four steps fails', async () => {
  const log: string[] = [];
  @UseCase({ transaction: true })
  class Order {
    @Step({ undo: 'refund' }) charge() {}
    @Step() mail(_value, _context, { afterCommit }) {
      afterCommit(() => log.push('mail'));
    }
    @Step() reserve() {
      return failure('soldOut');
    }
    @Step() ship() {
      log.push('ship');
    }
    private refund() {
      log.push('refund');
    }
  }
  const engine = new Engine({ transaction: (work) => work(undefined).catch(() => log.push('rollback')) });
  expect([(await engine.execute(Order)).type, log]).toEqual(['soldOut', ['rollback', 'refund']]);
});

it('keeps a password out of errors and responses', async () => {
  @UseCase()
  class SignUp {
    @Attribute({ secret: true }) @MinLength(8, { message: '$value is short' }) password!: string;
    @Step() signUp(input) {
      return input;
    }
  }
  const answers = await Promise.all(
    ['hunter2', 'hunter22'].map(async (password) => toHttp(await execute(SignUp, { password }))),
  );
  expect(answers.map(({ status }) => status)).toEqual([422, 200]);
  expect(JSON.stringify(answers)).not.toContain('hunter2');
});
