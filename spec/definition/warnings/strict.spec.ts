import { Attribute, Engine, execute, explain, failure, flow, Input, Step, success, UseCase } from 'casework';
import { testEngine } from 'casework/testing';
import { Effect, Either, Stream } from 'effect';
import { err, errAsync, ok } from 'neverthrow';
import { of, Observable, Subject } from 'rxjs';
import { collectWarnings, refusals } from './support';

const emitted = collectWarnings();
const strict = new Engine({ strict: true });

function forgetful(options = {}) {
  const ran: string[] = [];
  @UseCase(options)
  class Rename {
    authorRequired() {
      return false;
    }
    @Step() rename() {
      ran.push('rename');
    }
  }
  return { Rename, ran };
}

describe('a warning', () => {
  it('is emitted once, whatever engine runs the class, and the call goes on', async () => {
    const { Rename, ran } = forgetful();
    new Engine().verify([Rename]);
    await Promise.all([execute(Rename), execute(flow([Rename])), new Engine().execute(Rename)]);
    expect(ran).toHaveLength(3);
    expect(emitted).toEqual([
      'undecoratedMethod: Rename.authorRequired has no decorator, and nothing in the class uses it, so it never runs. Add @PreCondition() or @Step(), or remove it.',
    ]);
  });

  it('is refused under strict, on every call, before any step of the outermost flow', async () => {
    const [sound, { Rename }] = [forgetful({ allow: ['undecoratedMethod'] }), forgetful({ safe: true })];
    const Both = flow([sound.Rename, flow([Rename])], { safe: true });
    await execute(Rename); // That it has been emitted changes nothing.
    const calls = [
      () => strict.execute(Both),
      () => strict.execute(Both),
      () => strict.check(Rename),
      () => strict.runner(Rename).execute(),
      () => testEngine([], { strict: true }).execute(Rename),
      async () => strict.executeSync(Rename),
    ];
    for (const call of calls)
      await expect(call()).rejects.toMatchObject({
        name: 'DefinitionError',
        message: expect.stringContaining('Rename.authorRequired has no decorator'),
      });
    expect(sound.ran).toEqual([]);
  });

  it('is refused in a call that a step of a strict engine starts', async () => {
    const { Rename, ran } = forgetful();
    @UseCase()
    class Outer {
      @Step() inner(_input, _context, parent) {
        return execute(Rename, {}, {}, { parent });
      }
    }
    await expect(strict.execute(Outer)).rejects.toThrow('Rename.authorRequired');
    expect(ran).toEqual([]);
  });

  it('is not given for the helper of a subclass that was loaded after the class was read, as under Nest', () => {
    const { Rename } = forgetful();
    explain(Rename);
    @UseCase()
    class Retitle extends Rename {
      @Step() more() {
        this.authorRequired();
      }
    }
    expect([refusals(Rename), refusals(Retitle)]).toEqual([[], []]);
  });

  it('is listed by verify beside the other faults', () => {
    @UseCase()
    class Idle {}
    expect(() => strict.verify([forgetful().Rename, Idle])).toThrow(/Idle has no step[^]*Rename\.authorRequired/);
  });
});

describe('allow', () => {
  it('accepts its own causes, in its own class and its subclasses', async () => {
    const { Rename } = forgetful({ allow: ['undecoratedMethod'] });
    @UseCase()
    class Retitle extends Rename {
      spare() {}
    }
    expect((await strict.execute(Retitle)).type).toBe('ok');
    await execute(Rename);
    expect(emitted).toEqual([]);
    expect(refusals(forgetful({ allow: ['emptyInput'] }).Rename)).toEqual(['undecoratedMethod Rename.authorRequired']);
  });

  it("on a flow is the flow's, and not its members'", () => {
    const Flow = flow([forgetful().Rename], { input: class Form {}, allow: ['emptyInput', 'undecoratedMethod'] });
    expect(refusals(Flow)).toEqual(['undecoratedMethod Rename.authorRequired']);
  });

  it.each([[['undecoratedMethods']], ['emptyInput'], [null]])('refuses %p, and lists the codes', (allow) =>
    expect(refusals(forgetful({ allow }).Rename)).toEqual([expect.stringMatching(/"allow" must be.*foreignResult/)]),
  );
});

it("strict refuses 'false', which an environment variable would give", () =>
  expect(() => new Engine({ strict: 'false' as never })).toThrow('"strict" must be true or false'));

describe('emptyInput', () => {
  class Form {
    name!: string;
  }
  class Sound {
    @Attribute() name!: string;
  }
  const taking = (source) => {
    @UseCase()
    class SignUp {
      @Input(source) input;
      @Step() signUp() {}
    }
    return SignUp;
  };

  it('is an input class with no field that can be seen', () => {
    expect(refusals(taking(Form))).toEqual(['emptyInput SignUp.input']);
    expect(refusals(flow([taking(Sound)], { name: 'Flow', input: Form }))).toEqual(['emptyInput Flow.input']);
    expect(refusals(taking(class Child extends Sound {}))).toEqual([]);
  });
});

describe('foreignResult', () => {
  function returning(make: () => unknown) {
    const log: string[] = [];
    @UseCase({ transaction: true, safe: true })
    class Charge {
      @Step({ undo: 'refund' }) charge(_input, _context, call) {
        call.afterCommit(() => log.push('mail'));
        return make();
      }
      private refund() {
        log.push('refund');
      }
    }
    const transaction = (work) => work(undefined).then(() => log.push('commit'));
    const run = (isStrict: boolean) => new Engine({ strict: isStrict, transaction }).execute(Charge);
    return { run, log };
  }

  const foreign = {
    "neverthrow's err": () => err('declined'),
    "neverthrow's ok": () => ok(1),
    "neverthrow's async result": () => errAsync('declined'),
    'an Effect': () => Effect.fail('declined'),
    "Effect's Either, later": async () => Either.left('declined'),
    "Effect's Exit": () => Effect.runSyncExit(Effect.fail('declined')),
    "Effect's Stream": () => Stream.make(1),
    'an Observable': () => of(1),
    'a Subject': () => new Subject(),
    'a generator': () => (function* () {})(),
    'an async generator': () => (async function* () {})(),
  };

  it.each(Object.entries(foreign))('is %s: a success, or under strict undone and not committed', async (_, make) => {
    const { run, log } = returning(make);
    expect([(await run(false)).type, (await run(false)).type]).toEqual(['ok', 'ok']);
    expect(emitted).toEqual([expect.stringMatching(/^foreignResult: Charge\.charge returns /)]);
    log.length = 0;
    await expect(run(true)).rejects.toThrow("allow: ['foreignResult']");
    expect(log).toEqual(['refund']);
  });

  it.each(Object.entries(foreign))('is not %s inside success()', async (_, make) => {
    expect((await returning(() => success('ok', make())).run(true)).type).toBe('ok');
  });

  it('is none of what only looks alike', async () => {
    class Tree {
      isLeft() {}
      isRight() {}
      subscribe() {}
      next() {}
    }
    const values = [new Tree(), { isOk: true, isErr: false }, [ok(1)], new Map().keys(), Object.create(null), null];
    for (const value of [...values, failure('declined')]) await returning(() => value).run(true);
    expect(emitted).toEqual([]);
  });

  it('is also the result of an undo, where it is too late to refuse', async () => {
    @UseCase()
    class Book {
      @Step({ undo: 'release' }) reserve() {}
      @Step() pay() {
        return failure('declined');
      }
      private release() {
        return of('never sent');
      }
    }
    expect((await strict.execute(Book)).type).toBe('declined');
    expect(emitted).toEqual([expect.stringMatching(/^foreignResult: Book\.release returns an Observable/)]);
  });

  it('is known before any step where the class shows it', () => {
    class Export {
      async *execute() {}
    }
    @UseCase()
    class Report {
      @Step() *rows() {}
      @Step() export!: Export;
      @Step() send(): Observable<number> {
        return of(1);
      }
    }
    expect(refusals(Report)).toEqual(['rows', 'export', 'send'].map((name) => `foreignResult Report.${name}`));
  });
});
