// Follows `data` along `execute(A).andThen(B).andThen(C)`.
import ts from 'typescript';
import { bare, calledName, written } from '../read/origin';
import { classOf, instanceOf } from '../read/types';
import type { Course } from './course';
import { ANY_DATA, merged, NO_DATA, valuesIn, type Data } from './data';
import { courseOf, courseOfClass } from './follow';
import { Supply, type Gap } from './supply';

export function gapsOfAndThen(checker: ts.TypeChecker, call: ts.CallExpression): Gap[] {
  const [useCase, values] = call.arguments;
  if (useCase === undefined || !ts.isPropertyAccessExpression(call.expression)) return [];
  const supply = new Supply(checker, '', { fields: [], value: [] });
  supply.added = dataAfter(checker, call.expression.expression, new Set());
  supply.serve(useCase, courseOf(checker, useCase).needs, valuesIn(checker, values));
  return supply.gaps;
}

function dataAfter(checker: ts.TypeChecker, outcome: ts.Expression, seen: Set<ts.Node>): Data {
  const node = written(checker, outcome);
  if (seen.has(node)) return ANY_DATA;
  seen.add(node);
  if (ts.isAwaitExpression(node)) return dataAfter(checker, node.expression, seen);
  if (!ts.isCallExpression(node)) return ANY_DATA;

  const name = calledName(checker, node) ?? '';
  const receiver = ts.isPropertyAccessExpression(node.expression) ? node.expression.expression : undefined;
  const [first, second] = node.arguments;
  if (receiver && /^on[A-Z]/.test(name)) return dataAfter(checker, receiver, seen);
  if (receiver && first && name === 'andThen')
    return merged(dataAfter(checker, receiver, seen), courseOf(checker, first).adds);
  if (name !== 'execute' && name !== 'executeSync') return ANY_DATA;

  const runner = receiver && checker.getTypeAtLocation(receiver);
  if (runner?.getSymbol()?.name !== 'Runner')
    return first ? dataOfCall(checker, courseOf(checker, first), second) : ANY_DATA;
  const [useCase] = checker.getTypeArguments(runner as ts.TypeReference);
  const declaration = classOf(instanceOf(useCase) ?? useCase);
  return declaration ? dataOfCall(checker, courseOfClass(checker, declaration), first) : ANY_DATA;
}

function dataOfCall(checker: ts.TypeChecker, { start, adds }: Course, input: ts.Expression | undefined): Data {
  // With no whitelist every key of the input stays, and only a literal is sure to have no more than its type says.
  const raw =
    input === undefined
      ? NO_DATA
      : ts.isObjectLiteralExpression(bare(input))
        ? unconverted(valuesIn(checker, input))
        : ANY_DATA;
  return merged(start ?? raw, adds);
}

/** A `@Transform` may yet make anything of a caller's raw value. */
function unconverted({ keys, vague }: Data): Data {
  return { keys: new Map([...keys].map(([name, key]) => [name, { ...key, gifts: [] }])), vague };
}
