import type ts from 'typescript';

type Reader<Node, T> = (checker: ts.TypeChecker, node: Node) => T;

/**
 * Reads each node once for all rules. An editor makes a new checker after each change, so nothing goes stale.
 * A node that leads back to itself, as a use case that contains itself does, reads as `inCycle` there.
 */
export function memoize<Node extends object, T>(read: Reader<Node, T>, inCycle: T): Reader<Node, T> {
  const byChecker = new WeakMap<ts.TypeChecker, WeakMap<Node, T>>();
  return (checker, node) => {
    const known = byChecker.get(checker) ?? new WeakMap<Node, T>();
    byChecker.set(checker, known);
    if (!known.has(node)) known.set(node, inCycle).set(node, read(checker, node));
    return known.get(node) as T;
  };
}
