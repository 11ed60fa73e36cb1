import 'reflect-metadata';
import { container } from 'tsyringe';
import { Attribute, Engine, execute, executeSync, failure, flow, Step, UseCase } from 'casework';
import { logged, loggingDriver, oneStep, throwing } from './support/parts';

@UseCase()
class Add {
  @Attribute() readonly a!: number;
  @Attribute() readonly b!: number;
  @Step() add() {
    return { sum: this.a + this.b };
  }
}

@UseCase()
class Scale {
  @Attribute() readonly sum!: number;
  @Attribute({ default: 2 }) readonly by!: number;
  @Step() scale() {
    return { sum: this.sum * this.by };
  }
}

const Data = oneStep('Data', (_input, _context, { data }) => [data]);

describe('andThen', () => {
  it('runs on the accumulated data, with one await', async () => {
    expect(await execute(Add, { a: 1, b: 2 }).andThen(Scale).andThen(Data).unwrap()).toEqual([{ a: 1, b: 2, sum: 6 }]);
  });

  it('gives values to one use case only', async () => {
    const outcome = await execute(Add, { a: 1, b: 2 }).andThen(Scale, { by: 10 }).andThen(Scale);
    expect(outcome.value).toEqual({ sum: 60 });
  });

  it('keeps the whitelist of the first call', async () => {
    expect((await execute(Add, { a: 1, b: 2, by: 100 } as any).andThen(Scale)).value).toEqual({ sum: 6 });
  });

  it('never changes the outcome that it goes on from, so a chain can fork', async () => {
    const first = executeSync(Add, { a: 1, b: 2 });
    const forks = await Promise.all([first.andThen(Scale), first.andThen(Scale, { by: 3 })]);
    expect(forks.map(({ value }) => value)).toEqual([{ sum: 6 }, { sum: 9 }]);
    expect([first.value, first.useCase, first.transitions.length]).toEqual([{ sum: 3 }, Add, 1]);
  });

  it('lists the transitions of the whole chain', async () => {
    const { transitions } = await execute(Add, { a: 1, b: 2 }).andThen(Scale).andThen(Scale);
    expect(transitions.map(({ member, available }) => [member, available])).toEqual([
      ['add', ['a', 'b']],
      ['scale', ['a', 'b', 'sum']],
      ['scale', ['a', 'b', 'sum']],
    ]);
  });

  it('hands on a failure or a throw without running', async () => {
    const log: string[] = [];
    const boom = new Error('boom');
    const Next = logged(log, 'next');
    const outcome = await execute(Add, { a: 'x' } as any).andThen(Next);
    expect(outcome).toMatchObject({ type: 'validationFailed', useCase: Add });
    await expect(execute(oneStep('Throw', throwing(boom))).andThen(Next)).rejects.toBe(boom);
    expect(log).toEqual([]);
  });

  it('has the same engine, context, container and signal', async () => {
    const log: string[] = [];
    const built: unknown[] = [];
    const own = { resolve: (type: any) => (built.push(type), container.resolve(type)) };
    const [context, { signal }] = [{}, new AbortController()];
    const Look = oneStep('Look', (_input, given, call) => [given === context, call.signal === signal], {
      transaction: true,
    });
    const engine = new Engine({ transaction: loggingDriver(log) });
    const outcome = await engine.execute(Add, { a: 1, b: 2 }, context, { signal, container: own }).andThen(Look);
    expect([outcome.value, log, built]).toEqual([
      [true, true],
      ['begin', 'commit'],
      [Add, Look],
    ]);
  });

  it('undoes nothing of the call before it, whose effects have run', async () => {
    const log: string[] = [];
    const First = logged(log, 'first', (_input, _context, call) => call.afterCommit(() => log.push('effect')));
    const outcome = await execute(First).andThen(flow([logged(log, 'second'), oneStep('No', () => failure('no'))]));
    expect([outcome.type, log]).toEqual(['no', ['first', 'effect', 'second', 'undo second']]);
  });

  it('keeps a secret of the first call out of the next', async () => {
    @UseCase()
    class LogIn {
      @Attribute({ secret: true }) readonly password!: string;
      @Step() run() {}
    }
    const outcome = await execute(LogIn, { password: 'hunter22' }).andThen(Data);
    expect(JSON.stringify([outcome, outcome.transitions])).not.toContain('hunter22');
  });

  it('rejects, and does not throw, when given no use case', async () => {
    const pending = executeSync(Add, { a: 1, b: 2 }).andThen((() => 1) as any);
    await expect(pending).rejects.toMatchObject({ name: 'DefinitionError' });
  });

  it('leaves a plain function to then', async () => {
    expect(await execute(Add, { a: 1, b: 2 }).then((outcome) => outcome.unwrap().sum)).toBe(3);
  });
});
