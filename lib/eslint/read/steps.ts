// The functions that the engine calls for a pre-condition or a step.
import ts from 'typescript';
import { memoize } from './memoize';
import { readClass, withRole, type ClassReading, type Member } from './members';
import { isCasework, optionsIn, written } from './origin';
import { instanceOf, propertyType, signatureOf } from './types';

/** Something that is called as `(value, context, call)`. */
export interface Callee {
  /** What a message calls it. */
  readonly label: string;
  /** Where a report goes. */
  readonly node: ts.Node;
  readonly signature: ts.Signature | undefined;
}

export interface Step {
  readonly member: Member;
  /** The method or the command. A step that is a use case has `inner` instead. */
  readonly run: Callee | undefined;
  readonly inner: ts.Expression | undefined;
  readonly values: ts.Node | undefined;
  readonly builder: Callee | undefined;
  readonly validators: readonly Callee[];
  readonly undo: Callee | undefined;
}

export function preConditionsOf(checker: ts.TypeChecker, reading: ClassReading): Callee[] {
  return withRole(reading, 'PreCondition').map((member) => calleeOf(checker, member, 'satisfied'));
}

export const stepsOf = memoize((checker, node: ts.ClassLikeDeclaration): readonly Step[] => {
  const reading = readClass(checker, node);
  return reading ? withRole(reading, 'Step').map((member) => readStep(checker, member, reading)) : [];
}, []);

function calleeOf(checker: ts.TypeChecker, member: Member, method: string): Callee {
  const type = ts.isMethodDeclaration(member.node)
    ? member.type
    : (propertyType(checker, member.type, method) ?? member.type);
  return { label: member.place, node: member.node.name, signature: signatureOf(type) };
}

function readStep(checker: ts.TypeChecker, member: Member, { members }: ClassReading): Step {
  const [first, second] = member.role?.args ?? [];
  const named = first && instanceOf(checker.getTypeAtLocation(first));
  const options = optionsIn(checker, named || second ? second : first);
  const isInner = isCasework(member.type.getProperty('execute'));
  const command = isInner || ts.isMethodDeclaration(member.node) ? undefined : (named ?? member.type);

  const helper = (sort: string, node: ts.Node, type: ts.Type | undefined): Callee => ({
    label: `the ${sort} of ${member.place}`,
    node,
    signature: signatureOf(type),
  });
  /** A function, or a class that has the method. */
  const given = (sort: string, node: ts.Node, method: string): Callee => {
    const type = checker.getTypeAtLocation(node);
    const instance = type.getConstructSignatures()[0]?.getReturnType();
    return helper(sort, node, instance ? propertyType(checker, instance, method) : type);
  };
  const ofCommand = (sort: string, method: string): Callee | undefined => {
    const type = propertyType(checker, command, method);
    return type && helper(sort, member.node.name, type);
  };
  const undoNamed = (node: ts.Node): Callee | undefined => {
    const name = ts.isExpression(node) ? written(checker, node) : node;
    const method = members.find((each) => ts.isStringLiteralLike(name) && each.name === name.text);
    return method && { ...helper('undo', method.node.name, method.type), label: `the undo ${method.place}` };
  };

  const [builder, undo] = [options?.get('builder'), options?.get('undo')];
  return {
    member,
    run: isInner ? undefined : calleeOf(checker, member, 'execute'),
    inner: isInner ? (first ?? undefined) : undefined,
    values: options?.get('with'),
    // Options that cannot be read may name a builder, which could make anything.
    builder: builder
      ? given('builder', builder, 'build')
      : options
        ? ofCommand('builder', 'build')
        : helper('builder', member.node.name, undefined),
    validators: member.validators.flatMap(({ args }) => args).map((each) => given('validator', each, 'validate')),
    undo: undo ? undoNamed(undo) : options && ofCommand('undo', 'undo'),
  };
}
