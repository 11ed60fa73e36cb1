// Random programs with all of the control flow. Members run at once here, so no model could foretell the log:
// what must hold is read from what happened to each run of each step.
import {
  AfterCommitError,
  all,
  DefinitionError,
  Engine,
  execute,
  failure,
  firstOf,
  flow,
  onlyIf,
  parallel,
  Step,
  UseCase,
  type StepCall,
} from 'casework';
import fc from 'fast-check';
import { ADAPTER } from '../../../lib/internal';
import { oneStep } from '../composition/support/parts';

const settings = { seed: Number(process.env.FAULT_SEED ?? 1), numRuns: Number(process.env.FAULT_RUNS ?? 500) };

const weighted = <const T>(...choices: [T, number][]) =>
  fc.constantFrom(...choices.flatMap(([value, weight]) => Array<T>(weight).fill(value)));
const fate = weighted(['works', 30], ['throws', 1]);
const attempts = {
  retry: weighted([undefined, 3], [{ attempts: 2, delay: 1 }, 1]),
  timeout: weighted([undefined, 6], [2, 1], [6, 1]),
};

function nodeOf(depth: number): fc.Arbitrary<any> {
  const options = fc.record({
    ...attempts,
    safe: weighted([false, 3], [true, 1]),
    transaction: weighted([false, 5], [true, 2], ['savepoint', 2]),
  });
  const inner = depth > 0 ? nodeOf(depth - 1) : fc.constant(undefined);
  const step = fc.record({
    options: fc.record(attempts),
    does: weighted(['work', 30], ['fail', 3], ['throw', 2], ['throwOnce', 6], ['abort', 1]),
    takes: fc.constantFrom(0, 0, 1, 3),
    heedsSignal: fc.boolean(),
    starts: fc.oneof({ arbitrary: fc.constant(undefined), weight: 3 }, inner),
    awaits: fc.boolean(),
    undo: fate,
    effect: fate,
    deferred: fate,
  });
  const useCase = fc.record({ options, steps: fc.array(step, { minLength: 1, maxLength: 2 }) });
  if (depth === 0) return useCase;
  const kind = fc.constantFrom('flow', 'flow', 'parallel', 'parallel', 'firstOf', 'all', 'runs', 'skipped');
  const members = fc.array(inner, { minLength: 1, maxLength: 3 });
  return fc.oneof(useCase, { arbitrary: fc.record({ options, kind, members }), weight: 3 });
}

const programs = fc.record({
  node: fc.oneof(nodeOf(1), nodeOf(2), nodeOf(3)),
  commitBreaks: weighted([false, 9], [true, 1]),
});

/** One run of one step. */
class Work {
  completed = false;
  write: 'pending' | 'committed' | 'lost' = 'pending';
  undone = 0;
  effects = 0;
  deferred = 0;
}

/** Transactions and savepoints that only keep track of the writes, and complain when they are misused. */
function databaseOf(commitBreaks: boolean, complaints: string[]) {
  async function open(work: any, outer?: any) {
    const handle = { writes: [] as Work[], busy: false, root: outer?.root ?? { open: true } };
    if (outer?.busy) complaints.push('two savepoints at once');
    if (outer) outer.busy = true;
    try {
      await work(handle, {
        savepoint: (inner) => open(inner, handle),
        enter: (inner) => inner(),
        onLost() {},
        commitUnknown: false,
      });
      if (commitBreaks && !outer) throw new Error('commit');
      if (outer) outer.writes.push(...handle.writes);
      else for (const each of handle.writes) each.write = 'committed';
    } catch (error) {
      for (const each of handle.writes) each.write = 'lost';
      throw error;
    } finally {
      if (outer) outer.busy = false;
      else handle.root.open = false;
    }
  }
  return Object.assign((work: any) => open(work), {
    [ADAPTER]: { outside: (work) => work(), seesForeign: () => false },
  });
}

async function perform({ node, commitBreaks }: any) {
  const works: Work[] = [];
  const complaints: string[] = [];
  const controller = new AbortController();
  let over = false;

  const pause = (time: number) => time > 0 && new Promise((resolve) => setTimeout(resolve, time));
  const meet = (chance: string) => {
    if (over) complaints.push('work after the end');
    if (chance === 'throws') throw new Error('clean-up');
  };

  function stepOf(step: any) {
    const Started = step.starts && build(step.starts);
    let runs = 0;
    return async (_value: unknown, _context: unknown, call: StepCall<any>) => {
      const work = new Work();
      const id = works.push(work) - 1;
      const { transaction } = call;
      if (transaction) transaction.writes.push(work);
      else work.write = 'committed';
      call.defer(() => {
        work.deferred++;
        if (transaction?.root.open) complaints.push('deferred inside its transaction');
        meet(step.deferred);
      });
      call.afterCommit(() => {
        work.effects++;
        if (work.write !== 'committed') complaints.push('an effect without a commit');
        meet(step.effect);
      });

      const started = Started && execute(Started, {}, {}, { parent: call }).catch(() => {});
      // A savepoint that is not awaited would be open while the next step writes, which real adapters refuse.
      if (step.awaits || transaction) await started;
      await pause(step.takes);
      meet('works');
      if (step.does === 'abort') controller.abort(new Error('abort'));
      if (step.heedsSignal) call.signal?.throwIfAborted();
      if (step.does === 'throw' || (step.does === 'throwOnce' && runs++ === 0)) throw new Error('step');
      if (step.does === 'fail') return failure('refused');
      work.completed = true;
      return { [`work ${id}`]: id };
    };
  }

  function build({ options, kind, members, steps }: any): any {
    if (kind === 'runs' || kind === 'skipped') return onlyIf(() => kind === 'runs', build(members[0]), options);
    if (kind)
      return { flow, parallel, firstOf, all }[kind](members.map(build), { ...options, allow: ['unmergedResult'] });
    class Built {}
    steps.forEach((step: any, index: number) => {
      const undo = (value: object) => (works[Object.values(value)[0]]!.undone++, meet(step.undo));
      Object.assign(Built.prototype, { [`step${index}`]: stepOf(step), [`undo${index}`]: undo });
      (Step as any)({ ...step.options, undo: `undo${index}` })(Built.prototype, `step${index}`, {});
    });
    UseCase(options)(Built);
    return Built;
  }

  const engine = new Engine({ transaction: databaseOf(commitBreaks, complaints) });
  const ending = engine
    .execute(build(node), {}, {}, { signal: controller.signal })
    .catch((error) => error)
    .finally(() => (over = true));
  await jest.runAllTimersAsync();
  const end: any = await ending;
  const succeeded = end instanceof AfterCommitError || end.status === 'success';
  const data = end.status === 'success' && !controller.signal.aborted ? await end.andThen(ReadData).unwrap() : {};
  return { works, complaints, end, succeeded, inData: Object.values<any>(data).flatMap((id) => works[id] ?? []) };
}

const ReadData = oneStep('ReadData', (_value, _context, { data }) => ({ ...data }));

beforeEach(() => void jest.useFakeTimers({ doNotFake: ['nextTick'] }));
afterEach(() => void jest.useRealTimers());

// An unhandled rejection would end jest's process.
it('random programs with retries, timeouts, savepoints, parallel members and aborts keep every promise', async () => {
  const seen = new Set<string>();
  const property = fc.asyncProperty(programs, async (program) => {
    const { works, complaints, end, succeeded, inData } = await perform(program);
    expect(end).not.toBeInstanceOf(DefinitionError);
    expect(complaints).toEqual([]);
    for (const work of works) {
      const { completed, write, undone, effects, deferred } = work;
      const stands = succeeded && completed && (inData.includes(work) || undone === 0);
      expect({ undone, effects, deferred }).toEqual({
        undone: completed && !stands ? 1 : 0,
        effects: stands ? 1 : 0,
        deferred: 1,
      });
      expect(write).toMatch(stands ? /committed/ : /committed|lost/);
      if (succeeded && undone) seen.add(`undone in a success, ${write}`);
    }
    seen.add(end.type ?? (end.name === 'Error' ? end.message.replace(/.*(cannot commit).*/, '$1') : end.name));
  });
  await fc.assert(property, settings);

  const ways = ['ok', 'refused', 'exception', 'abort', 'commit', 'TimeoutError', 'UndoError', 'AfterCommitError'];
  expect([...seen]).toEqual(
    expect.arrayContaining([...ways, 'undone in a success, lost', 'undone in a success, committed']),
  );
}, 3_600_000);
