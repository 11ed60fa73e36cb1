import ts from 'typescript';
import { insert } from '../edits';
import { isEnding, isOutcome } from '../read/endings';
import { isGrant, isRefusal } from '../read/grants';
import { bare, calledName } from '../read/origin';
import { is, itemOf, partsOf, signatureOf } from '../read/types';
import { rule, type Finding } from '../rule';

const messages = {
  ignored:
    'Nobody looks at the outcome of {{call}}, so a failure would pass in silence. Handle it, call .unwrap(), or put "void" before it.',
  unreturned: 'What {{call}} gives is dropped, so the call goes on as if it were not there. Return it.',
  unwrap: 'Throw unless it succeeds, with .unwrap().',
  discard: 'Say that the outcome does not matter, with "void".',
};
type Id = keyof typeof messages;

export const noIgnoredOutcome = rule<Id>({
  description: 'Somebody looks at the outcome of every call, and every ending, grant and refusal is returned',
  messages,
  hasSuggestions: true,
  expressions: {
    'ExpressionStatement > .expression': dropped,
    // As in `ids.forEach((id) => execute(…))`.
    'CallExpression > ArrowFunctionExpression[expression=true]'(checker, arrow) {
      const findings = ts.isArrowFunction(arrow) && !ts.isBlock(arrow.body) ? dropped(checker, arrow.body) : [];
      const expected =
        findings.length > 0 ? signatureOf(checker.getContextualType(arrow)?.getNonNullableType()) : undefined;
      return expected && is(expected.getReturnType(), ts.TypeFlags.Void) ? findings : [];
    },
  },
});

function dropped(checker: ts.TypeChecker, expression: ts.Expression): Finding<Id>[] {
  const whole = bare(expression);
  if (ts.isConditionalExpression(whole))
    return [whole.whenTrue, whole.whenFalse].flatMap((each) => dropped(checker, each));
  if (ts.isBinaryExpression(whole))
    return /^(&&|\|\||\?\?|,)$/.test(whole.operatorToken.getText()) ? dropped(checker, whole.right) : [];
  const call = ts.isAwaitExpression(whole) ? bare(whole.expression) : whole;
  if (!ts.isCallExpression(call) && call === whole) return [];

  const type = checker.getTypeAtLocation(call);
  if (ts.isCallExpression(call) && !holdsOutcome(checker, type) && holdsAnswer(checker, type))
    return [{ node: call, messageId: 'unreturned', data: { call: nameOf(call) } }];
  if (!holdsOutcome(checker, type) || isLookedAt(checker, call)) return [];
  const discard = {
    messageId: 'discard',
    edits:
      call === whole
        ? [insert(whole.getStart(), 'void ')]
        : [insert(whole.getStart(), 'void ('), insert(whole.end, ')')],
  } as const;
  const canUnwrap = partsOf(type).every(isOutcome);
  const suggest = canUnwrap
    ? [{ messageId: 'unwrap', edits: [insert(call.end, '.unwrap()')] } as const, discard]
    : [discard];
  return [{ node: call, messageId: 'ignored', data: { call: nameOf(call) }, suggest }];
}

/** What a member answers with, from `failure`, `refuse` and their like, or from a helper that returns one. */
function holdsAnswer(checker: ts.TypeChecker, type: ts.Type): boolean {
  if (!is(type, ts.TypeFlags.Object | ts.TypeFlags.UnionOrIntersection)) return false;
  return partsOf(checker.getAwaitedType(type) ?? type).some(
    (part) => isEnding(part) || isGrant(part) || isRefusal(part),
  );
}

/** An outcome, a promise of one, or a list of either. */
function holdsOutcome(checker: ts.TypeChecker, type: ts.Type, inList = false): boolean {
  if (!is(type, ts.TypeFlags.Object | ts.TypeFlags.UnionOrIntersection)) return false;
  return partsOf(checker.getAwaitedType(type) ?? type).some((part) => {
    const item = inList ? undefined : itemOf(checker, part);
    return item ? holdsOutcome(checker, item, true) : isOutcome(part);
  });
}

/** By a hook, or by a function that is handed the outcome. What is kept in a variable may be looked at anywhere. */
function isLookedAt(checker: ts.TypeChecker, node: ts.Expression): boolean {
  if (!ts.isCallExpression(node)) return true;
  const name = calledName(checker, node);
  if (name !== undefined) return /^on[A-Z]/.test(name);

  const { expression: callee, arguments: args } = node;
  const receiver = ts.isPropertyAccessExpression(callee) ? bare(callee.expression) : undefined;
  const method = ts.isPropertyAccessExpression(callee) ? callee.name.text : '';
  if (receiver?.getText() === 'Promise') {
    const list = args[0] && bare(args[0]);
    return (
      list !== undefined &&
      (ts.isArrayLiteralExpression(list) ? [...list.elements] : [list]).every(
        (each) => !holdsOutcome(checker, checker.getTypeAtLocation(each)) || isLookedAt(checker, bare(each)),
      )
    );
  }
  if (method === 'map' && args[0] && ts.isArrowFunction(args[0]))
    return ts.isBlock(args[0].body) || isLookedAt(checker, bare(args[0].body));
  if (receiver && holdsOutcome(checker, checker.getTypeAtLocation(receiver)))
    return !/^(catch|finally)$/.test(method) || isLookedAt(checker, receiver);
  return args.some((each) => {
    const type = checker.getTypeAtLocation(each);
    return holdsOutcome(checker, signatureOf(type)?.getReturnType() ?? type);
  });
}

function nameOf(node: ts.Expression): string {
  if (!ts.isCallExpression(node)) return node.getText();
  const {
    expression: callee,
    arguments: [first],
  } = node;
  const text = callee.getText();
  const name = ts.isPropertyAccessExpression(callee) && !/^[\w$.#?]+$/.test(text) ? callee.name.text : text;
  return `${name}(${first && ts.isIdentifier(first) ? first.text : '…'})`;
}
