import ts from 'typescript';
import { nameOf } from './report';
import { isPrivate, publicNodes, resolveAlias, type Surface } from './surface';

/** The declarations that a user can reach and that have an `any` in them. */
export function usesOfAny({ statements }: Surface): string[] {
  const hasAny = (node: ts.Node): boolean =>
    [...publicNodes(node)].some(({ kind }) => kind === ts.SyntaxKind.AnyKeyword);
  return [...new Set([...statements].filter(hasAny).map(nameOf))];
}

/** The exports, and their members, for which an editor would show no doc comment. */
export function undocumented({ checker, exports, isOwn }: Surface): string[] {
  const isBare = (symbol: ts.Symbol): boolean => symbol.getDocumentationComment(checker).length === 0;
  // A member under a symbol is a brand or a protocol, which nobody calls by name.
  const isNamed = ({ name, declarations = [] }: ts.Symbol): boolean =>
    !name.startsWith('__@') && declarations.some((each) => isOwn(each) && !isPrivate(each));

  return [...exports].flatMap(([name, alias]) => {
    const symbol = resolveAlias(checker, alias);
    const members = [checker.getDeclaredTypeOfSymbol(symbol), checker.getTypeOfSymbol(symbol)]
      .flatMap((type) => checker.getPropertiesOfType(type))
      .filter((member) => isNamed(member) && isBare(member) && !(member.name in Error.prototype));
    return [...(isBare(symbol) ? [name] : []), ...members.map((member) => `${name}.${member.name}`)];
  });
}
