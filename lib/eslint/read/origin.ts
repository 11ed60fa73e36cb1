// Where a name comes from. Going by declarations, not by spelling, sees through renamed imports and barrel files.
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import ts from 'typescript';

const packages = new Map<string, string>();

/** A package's name, and the folder in it, as in `casework/dist`. */
function packageAt(folder: string): string {
  let found = packages.get(folder);
  if (found === undefined) {
    const parent = dirname(folder);
    const inside = folder.slice(parent.length).replace(/^\/?/, '/');
    found = nameIn(join(folder, 'package.json')) ?? (parent === folder ? '' : packageAt(parent) + inside);
    packages.set(folder, found);
  }
  return found;
}

function nameIn(manifest: string): string | undefined {
  try {
    return JSON.parse(readFileSync(manifest, 'utf8')).name;
  } catch {
    return undefined;
  }
}

export function isFrom(node: ts.Node | undefined, place: RegExp): boolean {
  return node !== undefined && place.test(`${packageAt(dirname(node.getSourceFile().fileName))}/`);
}

export function isCasework(symbol: ts.Symbol | undefined): boolean {
  return isFrom(symbol?.declarations?.[0], /^casework\/(dist|lib)\//);
}

/** A declaration file shows no decorators, so nothing can be said of a class in one. */
export function isSource(node: ts.Node): boolean {
  return (
    !node.getSourceFile().isDeclarationFile &&
    (ts.getCombinedModifierFlags(node as ts.Declaration) & ts.ModifierFlags.Ambient) === 0
  );
}

export function symbolOf(checker: ts.TypeChecker, node: ts.Node): ts.Symbol | undefined {
  const symbol = ts.isShorthandPropertyAssignment(node.parent)
    ? checker.getShorthandAssignmentValueSymbol(node.parent)
    : checker.getSymbolAtLocation(node);
  return symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
}

/** The name of the function or method of Casework that is called, if it is one. */
export function calledName(checker: ts.TypeChecker, { expression }: ts.CallExpression): string | undefined {
  const symbol = symbolOf(checker, written(checker, expression));
  return isCasework(symbol) ? symbol?.name : undefined;
}

/** Without parentheses and `satisfies`, which change nothing. A cast is the author's word, and stays. */
export function bare(node: ts.Expression): ts.Expression {
  const changesNothing =
    ts.isParenthesizedExpression(node) ||
    ts.isSatisfiesExpression(node) ||
    ts.isNonNullExpression(node) ||
    (ts.isAsExpression(node) && ts.isConstTypeReference(node.type));
  return changesNothing ? bare(node.expression) : node;
}

/** The expression as it was written out, behind any constants that name it. */
export function written(checker: ts.TypeChecker, start: ts.Expression): ts.Expression {
  const path = new Set([bare(start)]);
  let last = start;
  for (last of path) {
    const isName = ts.isIdentifier(last) || ts.isPropertyAccessExpression(last);
    const value = isName ? constantIn(symbolOf(checker, last)?.valueDeclaration) : undefined;
    if (value) path.add(bare(value));
  }
  return last;
}

function constantIn(node: ts.Declaration | undefined): ts.Expression | undefined {
  if (node && ts.isExportAssignment(node)) return node.expression;
  return node && ts.isVariableDeclaration(node) && node.parent.flags & ts.NodeFlags.Const
    ? node.initializer
    : undefined;
}

export type Options = ReadonlyMap<string, ts.Expression | ts.MethodDeclaration>;

/** The options of a decorator or a flow; `undefined` when they are not all written out. */
export function optionsIn(checker: ts.TypeChecker, argument: ts.Expression | undefined): Options | undefined {
  const options = new Map<string, ts.Expression | ts.MethodDeclaration>();
  if (argument === undefined) return options;
  const literal = written(checker, argument);
  if (!ts.isObjectLiteralExpression(literal)) return undefined;
  for (const each of literal.properties) {
    if (ts.isSpreadAssignment(each) || ts.isAccessor(each) || ts.isComputedPropertyName(each.name)) return undefined;
    options.set(
      each.name.text,
      ts.isPropertyAssignment(each) ? each.initializer : ts.isMethodDeclaration(each) ? each : each.name,
    );
  }
  return options;
}

/** Whether the test holds for any node under this one. */
export function contains(node: ts.Node, test: (each: ts.Node) => boolean): boolean {
  return node.forEachChild((child) => test(child) || contains(child, test)) === true;
}
