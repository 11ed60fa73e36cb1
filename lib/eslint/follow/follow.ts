// The ways in. Each class and flow is followed once, whichever rule asks.
import ts from 'typescript';
import { readFlow } from '../read/flows';
import { memoize } from '../read/memoize';
import { written } from '../read/origin';
import { classOf, instanceOf } from '../read/types';
import { UNKNOWN, type Course, type Follow } from './course';
import { followClass } from './follow-class';
import { followFlow, followWait } from './follow-flow';

export const courseOfClass = memoize(
  (checker, node: ts.ClassLikeDeclaration) => followClass(checker, node, courseOf),
  UNKNOWN,
);

const courseOfWritten = memoize((checker, node: ts.Expression): Course => {
  if (ts.isArrowFunction(node) && !ts.isBlock(node.body)) return courseOf(checker, node.body);
  const flow = readFlow(checker, node);
  if (flow) return followFlow(checker, flow, courseOf);
  const wait = ts.isCallExpression(node) && followWait(checker, node);
  if (wait) return wait;
  const type = checker.getTypeAtLocation(node);
  // `a ? A : B` has the type of A alone if the two look alike.
  const declaration = type.isUnion() || ts.isConditionalExpression(node) ? undefined : classOf(instanceOf(type));
  return declaration ? courseOfClass(checker, declaration) : UNKNOWN;
}, UNKNOWN);

/** Of whatever names a use case: a class, `() => Class` or a flow. */
export const courseOf: Follow = (checker, useCase) => courseOfWritten(checker, written(checker, useCase));
