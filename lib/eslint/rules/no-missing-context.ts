import type ts from 'typescript';
import { takes } from '../follow/fits';
import { grantedAs } from '../read/grants';
import type { ClassReading } from '../read/members';
import { preConditionsOf, stepsOf, type Callee } from '../read/steps';
import { isOptional, isVague, parameterOf, propertiesOf, returnOf } from '../read/types';
import { rule } from '../rule';

export const noMissingContext = rule({
  description: 'A member finds in its context what it asks for',
  messages: {
    early:
      '{{label}} asks for "{{key}}", which only {{granter}} grants, and that runs later. Move {{granter}} above it.',
    unasked:
      '{{label}} asks for "{{key}}" in its context, but no step or pre-condition does, so callers are not made to pass it. Ask for it in the step too.',
  },

  *useCase(checker, reading) {
    if (!reading.complete) return;
    const conditions = preConditionsOf(checker, reading);
    for (const [index, asker] of conditions.entries()) {
      for (const key of askedBy(checker, asker)) {
        const granter = lateGranter(checker, key, conditions, index);
        if (granter)
          yield {
            node: asker.node,
            messageId: 'early',
            data: { label: asker.label, key: key.name, granter: granter.label },
          };
      }
    }

    const steps = stepsOf(checker, reading.node);
    for (const asker of steps.flatMap(({ builder, validators, undo }) =>
      [builder ?? [], validators, undo ?? []].flat(),
    )) {
      for (const { name } of askedBy(checker, asker).filter((key) => !isOptional(key)))
        if (!isInContract(checker, reading, name))
          yield {
            node: asker.node,
            messageId: 'unasked',
            data: { label: asker.label.replace(/^the/, 'The'), key: name },
          };
    }
  },
});

function askedBy(checker: ts.TypeChecker, { signature }: Callee): ts.Symbol[] {
  const context = parameterOf(signature, 1);
  return context ? propertiesOf(checker, context.getNonNullableType()) : [];
}

function mayGrant(checker: ts.TypeChecker, { signature }: Callee, key: string): boolean {
  const answer = returnOf(checker, signature);
  return isVague(answer) || grantedAs(checker, answer, key).some((type) => type !== undefined);
}

/** Whenever it passes, and with a type that fits. */
function grants(checker: ts.TypeChecker, { signature }: Callee, key: ts.Symbol): boolean {
  const types = grantedAs(checker, returnOf(checker, signature), key.name);
  return types.length > 0 && types.every((type) => type && takes(checker, checker.getTypeOfSymbol(key), type));
}

/** The pre-condition for whose sake the compiler lets callers leave this key out, if it comes too late. */
function lateGranter(
  checker: ts.TypeChecker,
  key: ts.Symbol,
  conditions: readonly Callee[],
  index: number,
): Callee | undefined {
  const isServed = (each: Callee): boolean =>
    isOptional(key) ? mayGrant(checker, each, key.name) : grants(checker, each, key);
  if (conditions.slice(0, isOptional(key) ? index + 1 : index).some(isServed)) return undefined;
  // A granter that asks for the key itself keeps it in the caller's context.
  const keeps = (each: Callee): boolean =>
    askedBy(checker, each).some((own) => own.name === key.name && (isOptional(key) || !isOptional(own)));
  const later = conditions.slice(index + 1).filter((each) => grants(checker, each, key));
  return later[0] && !keeps(later[0]) ? later[0] : undefined;
}

function isInContract(checker: ts.TypeChecker, reading: ClassReading, key: string): boolean {
  const asks = (callee: Callee): boolean =>
    callee.signature === undefined || askedBy(checker, callee).some(({ name }) => name === key);
  const conditions = preConditionsOf(checker, reading);
  if (conditions.some((each) => asks(each) || mayGrant(checker, each, key))) return true;
  return stepsOf(checker, reading.node).some(({ run, builder, undo, member }) => {
    // What an inner use case asks for is not followed.
    if (run === undefined) return true;
    // A command's own `build` and `undo` are part of the contract.
    return [run, builder, undo].some((each) => each?.node === member.node.name && asks(each));
  });
}
