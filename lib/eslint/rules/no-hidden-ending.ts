import ts from 'typescript';
import { insert } from '../edits';
import { isEnding, textsOf } from '../read/endings';
import { withRole } from '../read/members';
import { calledName } from '../read/origin';
import { preConditionsOf, stepsOf, type Callee } from '../read/steps';
import { is, isVague, partsOf, propertyType, returnOf, show } from '../read/types';
import { rule, type Edit } from '../rule';

export const noHiddenEnding = rule({
  description: 'The compiler sees every ending, so that exhaustive() can be trusted',
  messages: {
    any: '{{label}} returns any, so the compiler takes it for a step, and nobody is made to handle its refusal. Annotate it with boolean.',
    merged:
      'The return type of {{label}} is {{type}}, which swallows this ending. Return a more exact type, or success(value).',
    key: '{{key}} is one of several names, but the compiler takes it to handle them all. Write the name, or a list of names.',
    attribute:
      '{{place}} has {{method}}(), so the compiler takes it for {{role}}, with endings that never happen. Move the attributes into an @Input class.',
    annotate: 'Annotate it with boolean.',
  },
  hasSuggestions: true,

  *useCase(checker, reading) {
    for (const callee of preConditionsOf(checker, reading)) {
      const answer = returnOf(checker, callee.signature);
      // A type that does not resolve is `any` too, and is the compiler's to report.
      if (callee.signature === undefined || answer !== checker.getAnyType()) continue;
      const edits = annotating(checker, callee);
      yield {
        node: callee.node,
        messageId: 'any',
        data: { label: callee.label },
        suggest: edits ? [{ messageId: 'annotate', edits }] : [],
      };
    }

    for (const { type, node, place } of withRole(reading, 'Attribute')) {
      const method = ['satisfied', 'execute'].find(
        (name) => propertyType(checker, type, name)?.getCallSignatures().length,
      );
      const role = method === 'execute' ? 'a step' : 'a pre-condition';
      if (method) yield { node: node.name, messageId: 'attribute', data: { place, method, role } };
    }

    for (const { run } of stepsOf(checker, reading.node)) {
      const returned = returnOf(checker, run?.signature);
      const swallows = (part: ts.Type): boolean =>
        is(part, ts.TypeFlags.Object | ts.TypeFlags.NonPrimitive) && part.getProperties().length === 0;
      if (!run || isVague(returned) || !partsOf(returned).some(swallows)) continue;
      const seen = partsOf(returned).filter(isEnding);
      for (const node of endingsIn(checker, run.signature?.declaration))
        if (!seen.some((each) => checker.isTypeAssignableTo(checker.getTypeAtLocation(node), each)))
          yield { node, messageId: 'merged', data: { label: run.label, type: show(checker, returned) } };
    }
  },

  expressions: {
    *'CallExpression[callee.property.name="when"][arguments.0.type!="Literal"]'(checker, call) {
      const key =
        ts.isCallExpression(call) && calledName(checker, call) && endsExhaustively(call)
          ? call.arguments[0]
          : undefined;
      for (const node of key && ts.isArrayLiteralExpression(key) ? key.elements : key ? [key] : [])
        if (!ts.isSpreadElement(node) && textsOf(checker.getTypeAtLocation(node)).length > 1)
          yield { node, messageId: 'key', data: { key: node.getText() } };
    },
  },
});

function endsExhaustively({ parent }: ts.Node): boolean {
  return (
    ts.isPropertyAccessExpression(parent) && (parent.name.text === 'exhaustive' || endsExhaustively(parent.parent))
  );
}

/** The calls of `failure` and the like in a function, but not in the functions inside it. */
function endingsIn(checker: ts.TypeChecker, code: ts.Node | undefined): ts.Node[] {
  const found: ts.Node[] = [];
  code?.forEachChild((node) => {
    if (ts.isCallExpression(node) && /^(failure|finish|success)$/.test(calledName(checker, node) ?? ''))
      found.push(node);
    else if (!ts.isFunctionLike(node)) found.push(...endingsIn(checker, node));
  });
  return found;
}

function annotating(checker: ts.TypeChecker, { node, signature }: Callee): Edit[] | undefined {
  const code = signature?.declaration;
  if (!code || !ts.isMethodDeclaration(code) || code.getSourceFile() !== node.getSourceFile()) return undefined;
  const type = signature.getReturnType() === checker.getAnyType() ? 'boolean' : 'Promise<boolean>';
  if (code.type) return [{ range: [code.type.getStart(), code.type.end], text: type }];
  return code.body && [insert(code.body.pos, `: ${type}`)];
}
