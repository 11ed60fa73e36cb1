import ts from 'typescript';
import { isGrant, isRefusal } from '../read/grants';
import { bare } from '../read/origin';
import { partsOf, returnOf, signatureOf } from '../read/types';
import { rule, type Finding } from '../rule';

const messages = {
  refusal:
    '{{code}} may be a refusal, which is an object and so counts as true. Return it from the pre-condition, or make it a pre-condition of its own.',
  grant:
    '{{code}} may be a grant, whose values are lost when it is used as a truth value. Return it from the pre-condition, or make it a pre-condition of its own.',
};
type Id = keyof typeof messages;

const { AmpersandAmpersandToken: AND, BarBarToken: OR } = ts.SyntaxKind;

function tested(checker: ts.TypeChecker, node: ts.Expression): Finding<Id>[] {
  const expression = bare(node);
  // The left side is looked at on its own.
  if (
    ts.isBinaryExpression(expression) &&
    (expression.operatorToken.kind === AND || expression.operatorToken.kind === OR)
  )
    return tested(checker, expression.right);
  return judge(expression, checker.getTypeAtLocation(expression));
}

function judge(node: ts.Node, type: ts.Type, keepsGrant = false): Finding<Id>[] {
  const parts = partsOf(type);
  const messageId = parts.some(isRefusal) ? 'refusal' : !keepsGrant && parts.some(isGrant) ? 'grant' : undefined;
  const code = messageId && node.getText().replace(/\s+/g, ' ');
  return messageId && code ? [{ node, messageId, data: { code: code.length > 60 ? 'This' : code } }] : [];
}

export const noTruthyGrant = rule<Id>({
  description: 'A grant or a refusal is returned, never used as a truth value',
  messages,
  expressions: {
    ':matches(IfStatement, ConditionalExpression, WhileStatement, DoWhileStatement, ForStatement) > .test': tested,
    'UnaryExpression[operator="!"] > .argument': tested,
    'CallExpression[callee.name="Boolean"] > .arguments': tested,
    'LogicalExpression[operator="&&"] > .left': tested,
    // `grantOrFalse || refuse(…)` hands the grant on.
    'LogicalExpression[operator="||"] > .left': (checker, node) => judge(node, checker.getTypeAtLocation(node), true),
    'CallExpression[callee.property.name=/^(every|some|filter|find|findLast|findIndex)$/] > .arguments': (
      checker,
      node,
    ) => judge(node, returnOf(checker, signatureOf(checker.getTypeAtLocation(node)))),
  },
});
