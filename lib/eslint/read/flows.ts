import ts from 'typescript';
import { calledName, optionsIn, written, type Options } from './origin';

const MODES = ['flow', 'firstOf', 'all', 'parallel', 'onlyIf'] as const;

export interface FlowReading {
  readonly mode: (typeof MODES)[number];
  readonly name: string;
  /** A list that is not written out stands for itself, as one member of which nothing is known. */
  readonly members: readonly ts.Expression[];
  readonly predicate: ts.Expression | undefined;
  readonly options: Options | undefined;
}

/** There is none unless the node is a call that makes a flow. */
export function readFlow(checker: ts.TypeChecker, node: ts.Node): FlowReading | undefined {
  if (!ts.isCallExpression(node)) return undefined;
  const called = calledName(checker, node);
  const mode = MODES.find((each) => each === called);
  const [first, second] = node.arguments.slice(mode === 'onlyIf' ? 1 : 0);
  if (mode === undefined || first === undefined) return undefined;

  const options = optionsIn(checker, second);
  const option = options?.get('name');
  const variable = ts.isVariableDeclaration(node.parent) ? node.parent.name.getText() : `${mode}(…)`;
  const name = option && ts.isStringLiteralLike(option) ? option.text : variable;
  if (mode === 'onlyIf') return { mode, name, members: [first], predicate: node.arguments[0], options };
  const list = written(checker, first);
  return {
    mode,
    name,
    members: ts.isArrayLiteralExpression(list) ? list.elements : [first],
    predicate: undefined,
    options,
  };
}
