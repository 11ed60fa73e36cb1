import ts from 'typescript';
import { schemaSide } from './input';
import { written } from './origin';
import { instanceOf } from './types';

/** What `@Output`, or a flow's option `output`, declares. */
export interface Output {
  /** What it reads; for a list, each item. */
  readonly taken: ts.Type;
  /** What it makes, where that has a type of its own. */
  readonly made: ts.Type | undefined;
  readonly form: 'class' | 'list' | 'schema';
}

export function readOutput(checker: ts.TypeChecker, source: ts.Node): Output {
  const literal = ts.isExpression(source) ? written(checker, source) : source;
  const item = ts.isArrayLiteralExpression(literal) ? literal.elements[0] : undefined;
  const named = checker.getTypeAtLocation(item ?? source);
  const instance = instanceOf(named);
  if (instance) return { taken: instance, made: item ? undefined : instance, form: item ? 'list' : 'class' };
  const taken = schemaSide(checker, named, 'input') ?? checker.getAnyType();
  return { taken, made: schemaSide(checker, named, 'output'), form: 'schema' };
}
