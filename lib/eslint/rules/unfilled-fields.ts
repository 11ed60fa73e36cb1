// For no-undecorated-member: the fields of an input or output class that nothing gives a value.
import ts from 'typescript';
import { has, isPublic, readClass, withRole, type ClassReading, type Member } from '../read/members';
import { calledName, contains, optionsIn } from '../read/origin';
import { readOutput } from '../read/output';
import { classOf, instanceOf, itemOf } from '../read/types';

/** In a class whose other fields have `@Attribute`. An abstract one may be the parent of use cases, which answer for it. */
export function besideAttributes(reading: ClassReading): Member[] {
  const roles = new Set(reading.members.map(({ role }) => role?.name));
  const isData = roles.has('Attribute') && !roles.has('Step') && !roles.has('PreCondition');
  return isData && !has(reading.node, ts.ModifierFlags.Abstract) ? unfilledIn(reading) : [];
}

/** A class that has lost its only decorator looks like any other, until a use case names it. */
export function inBareClasses(checker: ts.TypeChecker, useCase: ClassReading): Member[] {
  const outputs = withRole(useCase, 'Output').map(({ role }) => role?.args[0]);
  const inputs = withRole(useCase, 'Input').flatMap(({ type, role }) => {
    const [source, options] = role?.args ?? [];
    // Options, such as `pipe`, may let undeclared keys in.
    return !options && (!source || classOf(checker.getTypeAtLocation(source)) === classOf(type)) ? [type] : [];
  });
  return unfilledAmong(checker, inputs, outputs);
}

/** The same for the `input` and `output` of a flow, and the event of a `waitFor`. */
export function inBareArguments(checker: ts.TypeChecker, call: ts.Expression): Member[] {
  if (!ts.isCallExpression(call) || call.arguments.length < 2) return [];
  const [name, second] = [calledName(checker, call) ?? '', call.arguments[1]];
  const options = /^(flow|firstOf|all|parallel)$/.test(name) ? optionsIn(checker, second) : undefined;
  const [input, output] = [name === 'waitFor' ? second : options?.get('input'), options?.get('output')];
  const made = input && instanceOf(checker.getTypeAtLocation(input));
  return unfilledAmong(checker, made ? [made] : [], output && ts.isExpression(output) ? [output] : []);
}

function unfilledAmong(checker: ts.TypeChecker, inputs: ts.Type[], outputs: (ts.Expression | undefined)[]): Member[] {
  const named = new Set<ts.Type>();
  for (const source of outputs) {
    const output = source && readOutput(checker, source);
    if (output && output.form !== 'schema') named.add(output.taken);
  }
  // An output reads the classes inside it too, where an input takes them as they are.
  for (const type of named)
    for (const member of readingOf(checker, type)?.members ?? []) {
      const held = member.type.getNonNullableType();
      if (member.role?.name === 'Attribute' && classOf(itemOf(checker, held) ?? held) && !held.getProperty('toJSON'))
        named.add(itemOf(checker, held) ?? held);
    }
  return [...named, ...inputs].flatMap((type) => {
    const reading = readingOf(checker, type);
    return reading && isBare(reading) ? unfilledIn(reading) : [];
  });
}

function readingOf(checker: ts.TypeChecker, type: ts.Type): ClassReading | undefined {
  const node = classOf(type);
  return node && readClass(checker, node);
}

/** A static member may be a schema that the class is read by. */
function isBare({ node, members, complete }: ClassReading): boolean {
  return (
    complete &&
    members.every(({ decorators }) => decorators.length === 0) &&
    !node.members.some((each) => has(each, ts.ModifierFlags.Static))
  );
}

function unfilledIn({ node: owner, members }: ClassReading): Member[] {
  return members.filter(
    ({ name, node, decorators, unsure }) =>
      node.parent === owner &&
      ts.isPropertyDeclaration(node) &&
      !node.initializer &&
      decorators.length === 0 &&
      !unsure &&
      isPublic(node) &&
      !has(node, ts.ModifierFlags.Ambient) &&
      !contains(owner, (each) => assigns(each, name)),
  );
}

function assigns(node: ts.Node, name: string): boolean {
  if (!ts.isBinaryExpression(node) || !ts.isPropertyAccessExpression(node.left)) return false;
  const { kind } = node.operatorToken;
  return node.left.name.text === name && kind >= ts.SyntaxKind.FirstAssignment && kind <= ts.SyntaxKind.LastAssignment;
}
