import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { root } from '../package/support/build';

/** What one subpath offers, as the built declarations have it. */
export interface Surface {
  /** As a user imports it: `casework/http`. */
  name: string;
  checker: ts.TypeChecker;
  /** By exported name. */
  exports: Map<string, ts.Symbol>;
  /** The package's declarations that the exports reach, less those that the root reaches already. */
  statements: Set<ts.Statement>;
  /** The names that those take from other packages, as import lines. */
  imports: Set<string>;
  isOwn(node: ts.Node): boolean;
}

/** Reads every subpath of the package that is built in `folder`, the root first. */
export function surfacesOf(folder: string): Surface[] {
  const manifest = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const entries = Object.entries<{ types?: string }>(manifest.exports).flatMap(([subpath, { types }]) =>
    types ? [{ name: manifest.name + subpath.slice(1), file: join(folder, types) }] : [],
  );
  const program = ts.createProgram(
    entries.map(({ file }) => file),
    { module: ts.ModuleKind.Node20, strict: true, types: ['node'], typeRoots: [join(root, 'node_modules/@types')] },
  );
  const checker = program.getTypeChecker();
  const isOwn = (node: ts.Node): boolean => node.getSourceFile().fileName.startsWith(join(folder, 'dist'));
  let shared: Set<ts.Statement> | undefined;

  return entries.map(({ name, file }) => {
    const source = program.getSourceFile(file);
    if (!source) throw new Error(`package.json exports ${name}, but the build has no declarations for it.`);
    const symbols = checker.getExportsOfModule(checker.getSymbolAtLocation(source)!);
    // `export =` is what a default import gives.
    const whole = checker.getSymbolAtLocation(source)!.exports?.get(ts.InternalSymbolName.ExportEquals);
    const exports = new Map(whole ? [['default', whole]] : symbols.map((symbol) => [symbol.name, symbol]));
    const surface: Surface = { name, checker, exports, statements: new Set(), imports: new Set(), isOwn };
    gather(surface, shared ?? new Set());
    shared ??= surface.statements;
    return surface;
  });
}

export function resolveAlias(checker: ts.TypeChecker, symbol: ts.Symbol): ts.Symbol {
  return symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
}

/** Every node under this one, but for private members, which no user can see. */
export function* publicNodes(node: ts.Node): Generator<ts.Node> {
  if (isPrivate(node)) return;
  yield node;
  const children: ts.Node[] = [];
  node.forEachChild((child) => void children.push(child));
  for (const child of children) yield* publicNodes(child);
}

export function isPrivate(node: ts.Node): boolean {
  if (!ts.isClassElement(node) || ts.isConstructorDeclaration(node)) return false;
  const hasPrivateName = node.name !== undefined && ts.isPrivateIdentifier(node.name);
  return hasPrivateName || (ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Private) !== 0;
}

function gather({ checker, exports, statements, imports, isOwn }: Surface, shared: Set<ts.Statement>): void {
  function reach(symbol: ts.Symbol | undefined): void {
    const declarations = symbol ? (resolveAlias(checker, symbol).declarations ?? []) : [];
    for (const declaration of declarations.filter((each) => isOwn(each) && !ts.isSourceFile(each))) {
      const statement = ts.findAncestor(declaration, (node) => ts.isSourceFile(node.parent)) as ts.Statement;
      if (shared.has(statement)) continue;
      statements.add(statement);
      // What a file adds to another module, or to the globals, comes along with any of its names.
      for (const each of declaration.getSourceFile().statements.filter(ts.isModuleDeclaration)) statements.add(each);
    }
    const from = ts.findAncestor(symbol?.declarations?.[0], ts.isImportDeclaration)?.moduleSpecifier.getText();
    if (from && !declarations.some(isOwn)) imports.add(`import { ${symbol!.name} } from ${from};`);
  }

  exports.forEach(reach);
  for (const statement of statements) {
    for (const node of publicNodes(statement)) if (ts.isIdentifier(node)) reach(checker.getSymbolAtLocation(node));
  }
}
