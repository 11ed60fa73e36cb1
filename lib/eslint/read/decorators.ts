import ts from 'typescript';
import { memoize } from './memoize';
import { bare, contains, isCasework, isFrom, isSource, symbolOf, written } from './origin';

export interface Decorator {
  readonly node: ts.Decorator;
  readonly name: string;
  /** `'wrapper'` is somebody else's decorator that may apply one of Casework's. */
  readonly from: 'casework' | 'wrapper' | 'other';
  readonly args: readonly ts.Expression[];
}

const DECORATORS = new Set(['UseCase', 'Attribute', 'Input', 'Output', 'PreCondition', 'Step', 'Validate']);
const NO_WRAPPERS =
  /^(class-validator|class-transformer|tsyringe|typeorm|reflect-metadata|typescript|casework|@nestjs|@types)\//;

export function decoratorsOf(checker: ts.TypeChecker, node: ts.Node): Decorator[] {
  return ((ts.canHaveDecorators(node) && ts.getDecorators(node)) || []).map((each) => {
    const applied = written(checker, each.expression);
    const callee = ts.isCallExpression(applied) ? written(checker, applied.expression) : applied;
    const args = ts.isCallExpression(applied) ? applied.arguments : [];
    const symbol = symbolOf(checker, callee);
    const from = isDecorator(symbol) ? 'casework' : mayWrap(checker, each) ? 'wrapper' : 'other';
    return { node: each, name: symbol?.name ?? '', from, args };
  });
}

export function find(decorators: readonly Decorator[], name: string): Decorator | undefined {
  return decorators.find((each) => each.from === 'casework' && each.name === name);
}

function isDecorator(symbol: ts.Symbol | undefined): boolean {
  return symbol !== undefined && DECORATORS.has(symbol.name) && isCasework(symbol);
}

/** Whether this code applies a decorator of Casework, or calls something that may. */
const mayWrap: (checker: ts.TypeChecker, code: ts.Node) => boolean = memoize((checker, code: ts.Node) => {
  return contains(code, (node) => {
    const callee = ts.isCallExpression(node)
      ? bare(node.expression)
      : node.parent === code && ts.isDecorator(code)
        ? node
        : undefined;
    if (callee === undefined || !(ts.isIdentifier(callee) || ts.isPropertyAccessExpression(callee))) return false;
    const symbol = symbolOf(checker, callee);
    const declarations = symbol?.declarations ?? [];
    // A call on `any`, deep in a decorator, says nothing; a decorator that does not resolve could be anything.
    if (declarations.length === 0) return ts.isDecorator(code);
    return (
      isDecorator(symbol) ||
      declarations.some((each) => (isSource(each) ? mayWrap(checker, each) : !isFrom(each, NO_WRAPPERS)))
    );
  });
}, false);
