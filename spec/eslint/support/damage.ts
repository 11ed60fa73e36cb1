import ts from 'typescript';

function nodesIn(node: ts.Node): ts.Node[] {
  const children: ts.Node[] = [];
  node.forEachChild((child) => void children.push(...nodesIn(child), child));
  return children;
}

/**
 * The text with some names, values and types swapped for others of the same file, as code is while it is being edited.
 * `picks` say which; it still parses.
 */
export function damaged(text: string, picks: readonly (readonly [number, number])[]): string {
  const nodes = nodesIn(ts.createSourceFile('file.ts', text, ts.ScriptTarget.Latest, true));
  const isValue = (node: ts.Node) =>
    (ts.isCallExpression(node.parent) && node.parent.arguments.includes(node as ts.Expression)) ||
    ts.isArrayLiteralExpression(node.parent) ||
    ts.isReturnStatement(node.parent) ||
    (ts.isExpressionWithTypeArguments(node.parent) && ts.isIdentifier(node)) ||
    ((ts.isVariableDeclaration(node.parent) || ts.isPropertyAssignment(node.parent)) &&
      node.parent.initializer === node);
  const isType = (node: ts.Node) => 'type' in node.parent && node.parent.type === node;
  const [values, types] = [nodes.filter(isValue), nodes.filter(isType)];
  const targets = [...values, ...types];

  let done = text.length;
  return picks
    .map(([target, other]) => ({ node: targets[target % targets.length]!, other }))
    .sort((a, b) => b.node.end - a.node.end)
    .reduce((result, { node, other }) => {
      if (node.end > done) return result;
      done = node.getStart();
      const pool = isType(node) ? types : values;
      const swapped = pool[other % pool.length]!.getText();
      return (
        result.slice(0, done) +
        (ts.isIdentifier(node) && /^\w+$/.test(swapped) ? swapped : `(${swapped})`) +
        result.slice(node.end)
      );
    }, text);
}
