import type ts from 'typescript';
import { grantsIn } from '../read/grants';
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
        const granter = conditions.find((each) => grants(checker, each, key.name));
        if (granter === undefined || conditions.indexOf(granter) <= index) continue;
        // A granter that asks for the key itself keeps it in the caller's context.
        const kept = askedBy(checker, granter).some(
          (own) => own.name === key.name && (isOptional(key) || !isOptional(own)),
        );
        if (!kept)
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

function grants(checker: ts.TypeChecker, { signature }: Callee, key: string): boolean {
  return grantsIn(checker, returnOf(checker, signature)).some((values) => values.getProperty(key));
}

function isInContract(checker: ts.TypeChecker, reading: ClassReading, key: string): boolean {
  const asks = (callee: Callee): boolean =>
    callee.signature === undefined || askedBy(checker, callee).some(({ name }) => name === key);
  const conditions = preConditionsOf(checker, reading);
  if (conditions.some((each) => asks(each) || grants(checker, each, key) || isVague(returnOf(checker, each.signature))))
    return true;
  return stepsOf(checker, reading.node).some(({ run, builder, undo, member }) => {
    // What an inner use case asks for is not followed.
    if (run === undefined) return true;
    // A command's own `build` and `undo` are part of the contract.
    return [run, builder, undo].some((each) => each?.node === member.node.name && asks(each));
  });
}
