import ts from 'typescript';
import { isPrivate, resolveAlias, type Surface } from './surface';

const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });

/** A subpath's exports and the declarations that they reach. It changes with the API, not with a file or a comment. */
export function reportOf({ name, checker, exports, statements, imports }: Surface): string {
  const names = [...exports.keys()].sort().map((each) => {
    const symbol = exports.get(each)!;
    const isValue =
      resolveAlias(checker, symbol).flags & ts.SymbolFlags.Value &&
      !symbol.declarations?.some(ts.isTypeOnlyImportOrExportDeclaration);
    return `    ${isValue ? '' : 'type '}${each},`;
  });
  // Overloads stay together, and in their order.
  const groups = new Map<string, string[]>();
  for (const statement of statements) {
    const key = `${nameOf(statement)} ${statement.getSourceFile().fileName}`;
    groups.set(key, [...(groups.get(key) ?? []), print(statement)]);
  }
  const sections = [
    [...imports].sort().join('\n'),
    `export {\n${names.join('\n')}\n};`,
    ...[...groups.keys()].sort().map((key) => groups.get(key)!.join('\n')),
  ];
  const code = sections.filter(Boolean).join('\n\n');
  return `# ${name}\n\nWritten by \`npm run api\`; \`npm run test:api\` compares it with the build.\n\n\`\`\`ts\n${code}\n\`\`\`\n`;
}

export function nameOf(statement: ts.Statement): string {
  const declaration = ts.isVariableStatement(statement) ? statement.declarationList.declarations[0]! : statement;
  return ts.getNameOfDeclaration(declaration as ts.Declaration)?.getText() ?? '';
}

function print(statement: ts.Statement): string {
  const shown = ts.isClassDeclaration(statement) ? withoutPrivateMembers(statement) : statement;
  return printer
    .printNode(ts.EmitHint.Unspecified, shown, statement.getSourceFile())
    .replace(ts.isModuleDeclaration(statement) ? /^export / : /^(export )?(declare )?/, '')
    .replace(/import\(["']\.[^)]*\)\./g, '');
}

function withoutPrivateMembers(node: ts.ClassDeclaration): ts.ClassDeclaration {
  const { modifiers, name, typeParameters, heritageClauses } = node;
  const members = node.members.filter((member) => !isPrivate(member));
  return ts.factory.updateClassDeclaration(node, modifiers, name, typeParameters, heritageClauses, members);
}
