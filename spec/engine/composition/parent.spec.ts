import 'reflect-metadata';
import { container } from 'tsyringe';
import {
  all,
  DefinitionError,
  Engine,
  execute,
  executeSync,
  failure,
  flow,
  PreCondition,
  Step,
  UseCase,
  type Call,
} from 'casework';
import { logged, loggingDriver, oneStep, rejectionOf, throwing, tick } from './support/parts';

let log: any[];
let engine: Engine;
beforeEach(() => {
  log = [];
  engine = new Engine({ transaction: loggingDriver(log) });
});

const Refuse = oneStep('Refuse', () => failure('no'));
const start = (child: any, parent: Call) => execute(child, {}, {}, { parent });
const calling = (child: any) => oneStep('Caller', (_input, _context, call) => start(child, call));
const ignoring = (child: any) => oneStep('Caller', async (_input, _context, call) => void (await start(child, call)));
const holding = (name: string) =>
  logged(log, name, (_input, _context, call) => call.afterCommit(() => log.push('effect')));
const inTransaction = (...members: any[]) => engine.execute(flow(members, { transaction: true, name: 'Outer' }));

describe('a call with a parent', () => {
  it('shares the transaction, and holds its effects for the outer commit', async () => {
    const Look = oneStep('Look', (_input, _context, call) => call.transaction);
    const outcome = await inTransaction(calling(flow([holding('child'), Look], { transaction: true })));
    expect([outcome.value, log]).toEqual(['handle', ['begin', 'child', 'commit', 'effect']]);
  });

  it('is undone with the outer call, in its place', async () => {
    await inTransaction(logged(log, 'a'), calling(holding('child')), logged(log, 'b'), Refuse);
    expect(log).toEqual(['begin', 'a', 'child', 'b', 'rollback', 'undo b', 'undo child', 'undo a']);
  });

  it('is undone when the very step that started it then throws', () => {
    const Caller = oneStep('Caller', (_input, _context, parent) => {
      executeSync(logged(log, 'child'), {}, {}, { parent });
      throw new Error('boom');
    });
    expect(() => executeSync(Caller)).toThrow('boom');
    expect(log).toEqual(['child', 'undo child']);
  });

  it('stands alone without the option', async () => {
    const Alone = oneStep('Alone', () => engine.execute(flow([holding('child')], { transaction: true })));
    await engine.execute(flow([Alone, Refuse]));
    expect(log).toEqual(['begin', 'child', 'commit', 'effect']);
  });

  it.each(['outer', 'own'] as const)('is stopped by the %s signal', async (which) => {
    const controllers = { outer: new AbortController(), own: new AbortController() };
    const Child = flow([logged(log, 'a', () => controllers[which].abort(which)), logged(log, 'b')]);
    const Caller = oneStep('Caller', (_input, _context, parent) =>
      execute(Child, {}, {}, { parent, signal: controllers.own.signal }),
    );
    await expect(execute(Caller, {}, {}, { signal: controllers.outer.signal })).rejects.toBe(which);
    expect(log).toEqual(['a', 'undo a']);
  });

  it("uses the outer call's container, through a runner too", async () => {
    const Child = oneStep('Child', () => 1);
    const own = { resolve: (type: any) => (log.push(type.name), container.resolve(type)) };
    const Caller = oneStep('Caller', (_input, _context, parent) => engine.runner(Child).execute({}, {}, { parent }));
    await engine.execute(Caller, {}, {}, { container: own });
    expect(log).toEqual(['Caller', 'Child']);
  });

  it('has its own input, and adds its transitions to the outer ones', async () => {
    const Child = oneStep('Child', (_input, _context, { data }) => [data]);
    const outcome = await execute(calling(Child), { outer: 1 });
    expect(outcome.value).toEqual([{}]);
    expect(outcome.transitions.map(({ useCase }) => useCase.name)).toEqual(['Child', 'Caller']);
  });

  it('may fail outside a transaction: it is undone at once, and the outer call goes on', async () => {
    const outcome = await execute(flow([ignoring(flow([holding('child'), Refuse])), logged(log, 'next')]));
    expect([outcome.status, log]).toEqual(['success', ['child', 'undo child', 'next']]);
  });

  it('keeps the outer transaction from committing when it fails inside it', async () => {
    const error = await rejectionOf(inTransaction(ignoring(flow([holding('child'), Refuse], { name: 'Child' }))));
    expect(error.message).toMatch(/^Outer cannot commit, because \w+ failed/);
    expect(error.cause).toMatchObject({ type: 'no', useCase: Refuse });
    expect(log).toEqual(['begin', 'child', 'rollback', 'undo child']);
  });

  it('does so even when the step catches what it throws', async () => {
    const boom = new Error('boom');
    const Caller = oneStep('Caller', (_input, _context, call) =>
      start(oneStep('Throw', throwing(boom)), call).catch(() => 1),
    );
    expect((await rejectionOf(inTransaction(Caller))).cause).toBe(boom);
  });

  it('does not when it was refused before its first step', async () => {
    @UseCase()
    class Forbidden {
      @PreCondition() allowed() {
        return false;
      }
      @Step() run() {}
    }
    expect((await inTransaction(ignoring(Forbidden))).status).toBe('success');
  });

  it('is waited for before the commit, and undone, even if nobody awaited it', async () => {
    const Child = flow([oneStep('Slow', tick), logged(log, 'child')]);
    const forgetting = (ending?: unknown) =>
      oneStep('Caller', (_input, _context, call) => (void start(Child, call), ending), { transaction: true });
    await engine.execute(forgetting());
    await engine.execute(forgetting(failure('no')));
    expect(log).toEqual(['begin', 'child', 'commit', 'begin', 'child', 'rollback', 'undo child']);
  });

  it('is waited for, and undone, when a sibling in Promise.all throws first', async () => {
    const children = [
      oneStep('Throw', throwing(new Error('boom'))),
      flow([oneStep('Slow', tick), logged(log, 'slow')]),
    ];
    const Caller = oneStep('Caller', (_input, _context, call) =>
      Promise.all(children.map((child) => start(child, call))),
    );
    await expect(inTransaction(Caller)).rejects.toThrow('boom');
    expect(log).toEqual(['begin', 'slow', 'rollback', 'undo slow']);
  });

  it('keeps its andThen inside the outer call', async () => {
    const Caller = oneStep('Caller', (_input, _context, call) => start(logged(log, 'a'), call).andThen(holding('b')));
    await inTransaction(Caller, Refuse);
    expect(log).toEqual(['begin', 'a', 'b', 'rollback', 'undo b', 'undo a']);
  });

  it('stands alone when a held-back effect starts it', async () => {
    const Child = flow([holding('child')], { transaction: true });
    await inTransaction(oneStep('Later', (_input, _context, call) => call.afterCommit(() => start(Child, call))));
    expect(log).toEqual(['begin', 'commit', 'begin', 'child', 'commit', 'effect']);
  });

  it("still joins the outer call when it is given an earlier member's call", async () => {
    let earlier!: Call;
    const Keep = oneStep('Keep', (_input, _context, call) => void (earlier = call));
    const Use = oneStep('Use', () => start(flow([holding('child')], { transaction: true }), earlier));
    await inTransaction(Keep, Use, Refuse);
    expect(log).toEqual(['begin', 'child', 'rollback', 'undo child']);
  });

  it('cannot be a firstOf or all inside a transaction', async () => {
    await expect(inTransaction(calling(all([logged(log, 'a')])))).rejects.toThrow(/cannot run inside a transaction/);
    expect(log).toEqual(['begin', 'rollback']);
  });

  it('refuses a parent that is no call', async () => {
    const Copying = oneStep('Copying', (_input, _context, call) => start(Refuse, { ...call }));
    await expect(execute(Copying)).rejects.toBeInstanceOf(DefinitionError);
  });
});
