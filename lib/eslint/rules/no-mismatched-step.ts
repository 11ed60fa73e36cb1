import { isFields, lackOf, showValue, takes } from '../follow/fits';
import { courseOfClass } from '../follow/follow';
import { inputOf } from '../read/input';
import { preConditionsOf } from '../read/steps';
import { classOf, isObject, parameterOf, show } from '../read/types';
import { rule } from '../rule';

export const noMismatchedStep = rule({
  description: 'The first parameter of a step, builder, validator or undo takes what it will be fed',
  messages: {
    mismatch: '{{label}} takes {{taken}}, but is fed {{fed}} by {{by}}. Change the parameter, or what comes before it.',
    key: '{{label}} takes {{taken}}, but {{by}} gives no such "{{key}}". Change the parameter, or what comes before it.',
  },

  *useCase(checker, reading) {
    const input = inputOf(checker, reading);
    const asked = input
      ? preConditionsOf(checker, reading).map((callee) => ({ callee, fed: [{ value: input.value, by: 'the input' }] }))
      : [];

    for (const { callee, fed } of [...asked, ...courseOfClass(checker, reading.node).feeds]) {
      // A generic function takes whatever its parameter is inferred from.
      const parameter = callee.signature?.typeParameters ? undefined : parameterOf(callee.signature, 0);
      const unfit = parameter && fed.find(({ value }) => !takes(checker, parameter, value));
      // Naming the use case itself is a short way to name its attributes.
      if (!unfit || (isFields(unfit.value) && reading.lineage.some((each) => each === classOf(parameter)))) continue;
      const { value, by } = unfit;
      const key =
        isFields(value) && isObject(parameter) && !checker.isArrayLikeType(parameter)
          ? lackOf(checker, parameter, value)
          : undefined;
      const data = {
        label: callee.label.replace(/^the/, 'The'),
        taken: show(checker, parameter),
        fed: showValue(checker, value),
        by,
        key: key ?? '',
      };
      yield { node: callee.node, messageId: key ? 'key' : 'mismatch', data };
    }
  },
});
