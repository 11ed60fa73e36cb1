import type ts from 'typescript';
import { isFields, lackOf, showValue, takes } from '../follow/fits';
import { courseOfClass } from '../follow/follow';
import { inputOf, type Field } from '../read/input';
import { isCasework } from '../read/origin';
import { preConditionsOf } from '../read/steps';
import { classOf, isObject, isOptional, parameterOf, propertiesOf, show } from '../read/types';
import { rule } from '../rule';

export const noMismatchedStep = rule({
  description: 'The first parameter of a step, builder, validator or undo takes what it will be fed',
  messages: {
    mismatch: '{{label}} takes {{taken}}, but is fed {{fed}} by {{by}}. Change the parameter, or what comes before it.',
    key: '{{label}} takes {{taken}}, but {{by}} gives no such "{{key}}". Change the parameter, or what comes before it.',
    stranger:
      '{{label}} takes {{taken}}, but {{by}} has none of those keys. If they are the context, make it the second parameter.',
    call: '{{label}} takes the call too early. The parameters are the value, the context and then the call.',
  },

  *useCase(checker, reading) {
    const input = inputOf(checker, reading);
    const asked = input
      ? preConditionsOf(checker, reading).map((callee) => ({ callee, fed: [{ value: input.value, by: 'the input' }] }))
      : [];

    for (const { callee, fed } of [...asked, ...courseOfClass(checker, reading.node).feeds]) {
      // A generic function takes whatever its parameter is inferred from.
      const parameter = callee.signature?.typeParameters ? undefined : parameterOf(callee.signature, 0);
      const label = callee.label.replace(/^the/, 'The');
      if ([0, 1].some((position) => isCall(parameterOf(callee.signature, position)))) {
        yield { node: callee.node, messageId: 'call', data: { label } };
        continue;
      }
      const stranger = parameter && fed.find(({ value }) => isFields(value) && sharesNoKey(checker, parameter, value));
      if (stranger) {
        yield {
          node: callee.node,
          messageId: 'stranger',
          data: { label, taken: show(checker, parameter), by: stranger.by },
        };
        continue;
      }
      const unfit = parameter && fed.find(({ value }) => !takes(checker, parameter, value));
      // Naming the use case itself is a short way to name its attributes.
      if (!unfit || (isFields(unfit.value) && reading.lineage.some((each) => each === classOf(parameter)))) continue;
      const { value, by } = unfit;
      const key =
        isFields(value) && isObject(parameter) && !checker.isArrayLikeType(parameter)
          ? lackOf(checker, parameter, value)
          : undefined;
      const data = {
        label,
        taken: show(checker, parameter),
        fed: showValue(checker, value),
        by,
        key: key ?? '',
      };
      yield { node: callee.node, messageId: key ? 'key' : 'mismatch', data };
    }
  },
});

function isCall(type: ts.Type | undefined): boolean {
  return isCasework(type?.getProperty('data')) && isCasework(type?.getProperty('signal'));
}

/** Any input fits a type whose keys are all optional, such as `{ user?: User }`, and leaves them all empty. */
function sharesNoKey(checker: ts.TypeChecker, target: ts.Type, fields: readonly Field[]): boolean {
  const keys = isObject(target) && !target.getStringIndexType() ? propertiesOf(checker, target) : [];
  return keys.length > 0 && keys.every((key) => isOptional(key) && !fields.some(({ name }) => name === key.name));
}
