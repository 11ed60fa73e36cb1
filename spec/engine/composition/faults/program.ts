// A random program: nested use cases, each part of which may be set to go wrong.
import fc from 'fast-check';

export interface Node {
  id: string;
  kind: 'class' | 'flow' | 'firstOf' | 'all';
  safe: boolean;
  transaction: false | 'works' | 'beginBreaks' | 'commitBreaks' | 'rollbackBreaks';
  /** Only a class has a pre-condition. */
  guard: 'passes' | 'refuses' | 'throws';
  /** Those of a flow are all of the kind 'useCase'. */
  steps: Action[];
}

export type Action = {
  id: string;
  slow: boolean;
  undo: false | 'works' | 'throws';
  effect: false | 'works' | 'throws';
} & (
  | { kind: 'method' | 'command'; does: 'value' | 'nothing' | 'finish' | 'fail' | 'throw' | 'abort' | 'abortAndThrow' }
  | { kind: 'useCase'; node: Node }
  | { kind: 'parent'; node: Node; outcome: 'returned' | 'ignored' | 'caught' }
);

const weighted = <const T>(...choices: [T, number][]) =>
  fc.constantFrom(...choices.flatMap(([value, weight]) => Array<T>(weight).fill(value)));

const common = {
  id: fc.constant(''),
  slow: fc.boolean(),
  undo: weighted([false, 5], ['works', 14], ['throws', 1]),
  effect: weighted([false, 10], ['works', 9], ['throws', 1]),
};

const leaf = fc.record({
  ...common,
  kind: fc.constantFrom('method', 'command'),
  does: weighted(
    ['value', 30],
    ['nothing', 15],
    ['finish', 3],
    ['fail', 5],
    ['throw', 3],
    ['abort', 1],
    ['abortAndThrow', 1],
  ),
});

function nodeOf(depth: number): fc.Arbitrary<Node> {
  const shape = (kind: fc.Arbitrary<Node['kind']>, step: fc.Arbitrary<Action>) =>
    fc.record({
      id: common.id,
      kind,
      safe: weighted([false, 3], [true, 1]),
      transaction: weighted([false, 24], ['works', 12], ['beginBreaks', 1], ['commitBreaks', 2], ['rollbackBreaks', 2]),
      guard: weighted(['passes', 40], ['refuses', 2], ['throws', 1]),
      steps: fc.array(step, { minLength: 1, maxLength: 3 }),
    });
  if (depth === 0) return shape(fc.constant('class'), leaf);

  const node = nodeOf(depth - 1);
  const member = fc.record({ ...common, kind: fc.constant('useCase' as const), node });
  const child = fc.record({
    ...common,
    kind: fc.constant('parent' as const),
    node,
    outcome: fc.constantFrom('returned', 'ignored', 'caught'),
  });
  return fc.oneof(
    shape(fc.constant('class'), fc.oneof(leaf, leaf, member, child)),
    shape(fc.constantFrom('flow', 'flow', 'firstOf', 'all'), member),
  );
}

/** Names each part by its path, and takes out what cannot be written down or would be refused. */
function settle(node: Node, id: string, enclosed: boolean): Node {
  const branches = (node.kind === 'firstOf' || node.kind === 'all') && !enclosed;
  const kind = node.kind === 'class' || branches ? node.kind : 'flow';
  const transaction = !branches && node.transaction;
  const steps = node.steps.map((step, index): Action => {
    const own = { ...step, id: `${id}.${index}`, undo: kind === 'class' && step.undo };
    return 'node' in own ? { ...own, node: settle(own.node, `${own.id}u`, enclosed || transaction !== false) } : own;
  });
  return { ...node, id, kind, transaction, steps, guard: kind === 'class' ? node.guard : 'passes' };
}

export const programs = fc.oneof(nodeOf(1), nodeOf(2), nodeOf(3)).map((node) => settle(node, 'u', false));
