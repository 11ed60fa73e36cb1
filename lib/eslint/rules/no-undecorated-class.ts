import ts from 'typescript';
import { imported, insert } from '../edits';

import { has, withRole } from '../read/members';
import { calledName, contains, isSource, symbolOf } from '../read/origin';
import { rule } from '../rule';

export const noUndecoratedClass = rule({
  description: 'A class with steps has @UseCase, unless it is only a parent',
  messages: {
    undecorated:
      '{{name}} has steps but is no use case. Add @UseCase(), or make the class abstract; a subclass needs its own.',
    decorate: 'Add @UseCase().',
  },
  hasSuggestions: true,

  *otherClass(checker, reading, program) {
    const { node, name } = reading;
    if (withRole(reading, 'Step').length === 0 || has(node, ts.ModifierFlags.Abstract)) return;
    if (isOnlyAPart(checker, node, program)) return;
    const useCase = imported(checker, node, 'UseCase');
    const indent = ' '.repeat(node.getSourceFile().getLineAndCharacterOfPosition(node.getStart()).character);
    const edits = [...useCase.edits, insert(node.getStart(), `@${useCase.name}()\n${indent}`)];
    yield {
      node: node.name ?? node,
      messageId: 'undecorated',
      data: { name },
      suggest: [{ messageId: 'decorate', edits }],
    };
  },
});

/** Whether it is extended, returned as a mixin is, or decorated by a call. Only a suspect costs this search. */
function isOnlyAPart(checker: ts.TypeChecker, node: ts.ClassLikeDeclaration, program: ts.Program): boolean {
  const isSuchUse = ({ parent }: ts.Node): boolean => {
    const heritage = ts.findAncestor(parent, (each) =>
      ts.isHeritageClause(each) ? true : ts.isExpression(each) ? false : 'quit',
    );
    if (heritage) return (heritage as ts.HeritageClause).token === ts.SyntaxKind.ExtendsKeyword;
    if (ts.isCallExpression(parent))
      return ts.isCallExpression(parent.expression) && calledName(checker, parent.expression) === 'UseCase';
    return ts.isReturnStatement(parent) || (ts.isAsExpression(parent) && isSuchUse(parent));
  };
  const isUse = (each: ts.Node): boolean =>
    ts.isIdentifier(each) && isSuchUse(each) && symbolOf(checker, each)?.valueDeclaration === node;
  return program
    .getSourceFiles()
    .some((file) => isSource(file) && file.text.includes(node.name?.text ?? '') && contains(file, isUse));
}
