import ts from 'typescript';
import { isCasework, symbolOf } from './read/origin';
import type { Edit } from './rule';

export function insert(position: number, text: string): Edit {
  return { range: [position, position], text };
}

/** Where a modifier goes: after the decorators. */
export function afterDecorators(node: ts.HasDecorators): number {
  const last = ts.getDecorators(node)?.at(-1);
  if (last === undefined) return node.getStart();
  const { text, languageVersion, languageVariant } = node.getSourceFile();
  const scanner = ts.createScanner(languageVersion, true, languageVariant, text, undefined, last.end);
  scanner.scan();
  return scanner.getTokenStart();
}

/** How the file of this node can name an export of Casework, and the edit that imports it if it must. */
export function imported(
  checker: ts.TypeChecker,
  node: ts.Node,
  name: string,
  sort: 'value' | 'type' = 'value',
): { name: string; edits: Edit[] } {
  const file = node.getSourceFile();
  const bindings = file.statements.flatMap(
    (each) => (ts.isImportDeclaration(each) && each.importClause?.namedBindings) || [],
  );
  const specifiers = bindings.flatMap((each) => (ts.isNamedImports(each) ? [...each.elements] : []));
  const isIt = (specifier: ts.ImportSpecifier): boolean => {
    const symbol = symbolOf(checker, specifier.name);
    return (
      symbol?.name === name && isCasework(symbol) && (sort === 'type' || !ts.isTypeOnlyImportDeclaration(specifier))
    );
  };
  const present = specifiers.find(isIt);
  if (present) return { name: present.name.text, edits: [] };

  const isTaken = checker.resolveName(
    name,
    node,
    ts.SymbolFlags.Value | ts.SymbolFlags.Type | ts.SymbolFlags.Alias,
    true,
  );
  const local = isTaken ? `Casework${name}` : name;
  const specifier = `${sort === 'type' ? 'type ' : ''}${isTaken ? `${name} as ${local}` : name}`;
  const last = specifiers.findLast(
    (each) =>
      !each.parent.parent.isTypeOnly && each.parent.parent.parent.moduleSpecifier.getText().slice(1, -1) === 'casework',
  );
  const top = file.statements.find(
    (each) => !ts.isExpressionStatement(each) && !(ts.isImportDeclaration(each) && !each.importClause),
  );
  const edit = last
    ? insert(last.end, `, ${specifier}`)
    : insert(top?.getStart() ?? 0, `import { ${specifier} } from 'casework';\n`);
  return { name: local, edits: [edit] };
}
