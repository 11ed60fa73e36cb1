import fc from 'fast-check';
import { predict, type End } from './model';
import { perform, type Mode, type Performance } from './perform';
import { programs, type Node } from './program';

// To search further: FAULT_SEED=7 FAULT_RUNS=50000 npm run jest -- spec/engine/composition/faults
const settings = { seed: Number(process.env.FAULT_SEED ?? 1), numRuns: Number(process.env.FAULT_RUNS ?? 600) };
const modes: Mode[] = ['async', 'sync', 'async with middleware', 'sync with middleware'];

const idsOf = (log: string[], verb: string) =>
  log.filter((line) => line.startsWith(`${verb} `)).map((line) => line.split(' ')[1]!);
const succeeded = (end: End) =>
  end.is === 'success' || (end.is === 'thrown' && Object(end.fault).name === 'AfterCommitError');
const nodesOf = (node: Node): Node[] => [
  node,
  ...node.steps.flatMap((step) => ('node' in step ? nodesOf(step.node) : [])),
];

/** What must hold of any run, read from the log alone: a check on the model as much as on the engine. */
function expectPromisesKept(program: Node, { log, end, raised, dropped }: Performance) {
  const undone = idsOf(log, 'undo');
  expect(new Set(undone).size).toBe(undone.length);

  const standing: string[] = [];
  const useCaseSteps = nodesOf(program).flatMap(({ steps }) =>
    steps.flatMap(({ id, kind }) => (kind === 'useCase' ? id : [])),
  );
  const writes = new Map<string, string>();
  const lost = new Set<string>();
  let open: string | undefined;
  for (const line of log) {
    const [verb, id, , transaction] = line.split(' ') as [string, string, string, string];
    if (verb === 'begin' || verb === 'undo' || verb === 'effect') expect(open).toBeUndefined();
    if (verb === 'begin') open = id;
    if (verb === 'commit' || verb === 'rollback') open = undefined;
    if (verb === 'run') writes.set(id, transaction);
    if (verb === 'rollback') for (const [step, within] of writes) if (within === id) lost.add(step);
    if (verb === 'done') standing.push(id);
    if (verb === 'undo' && !useCaseSteps.includes(id)) expect(standing.pop()).toBe(id);
    if (verb === 'effect') expect(lost.has(id) || undone.includes(id)).toBe(false);
  }
  expect(open).toBeUndefined();
  expect(standing.filter((id) => lost.has(id))).toEqual([]);

  if (!succeeded(end)) expect([standing, idsOf(log, 'effect')]).toEqual([[], []]);
  else if (program.transaction) expect(log).toContain(`commit ${program.id}`);

  // A step after an `all` is handed its outcomes, and with them the exceptions that its members made safe.
  const listed = nodesOf(program).filter(({ kind }) => kind === 'all');
  const handedOn = (message: string) =>
    !message.startsWith('undo') && listed.some(({ id }) => message.includes(` ${id}.`));
  const reported = JSON.stringify([end, dropped]);
  expect(raised.filter((message) => !reported.includes(`"${message}"`) && !handedOn(message))).toEqual([]);
}

describe('random programs with faults', () => {
  it.each(modes)(
    'keep every promise, and do just what the model does: %s',
    async (mode) => {
      const property = fc.asyncProperty(programs, async (program) => {
        const performance = await perform(program, mode);
        expectPromisesKept(program, performance);
        expect({ log: performance.log, end: performance.end }).toEqual(predict(program));
      });
      await fc.assert(property, settings);
    },
    3_600_000,
  );

  it('reach every way to end', () => {
    const runs = fc.sample(programs, settings).map((program) => JSON.stringify(predict(program)));
    const ways = [
      '"success"',
      '"refusal"',
      '"exception"',
      '"abort"',
      '"outcomes"',
      'UndoError',
      'AfterCommitError',
      'CannotCommit',
      'RollbackError',
    ];
    const patterns = [
      ...ways,
      '"fault":"commit',
      '"fault":"begin',
      'undo .*undo .*undo ',
      'undo .*"run ',
      'commit .*undo ',
    ];
    expect(patterns.filter((pattern) => !runs.some((run) => new RegExp(pattern).test(run)))).toEqual([]);
  });
});
