import ts from 'typescript';
import { courseOfClass, courseOfFlow, flowIn, nameOfFlow, type Course, type Gift } from '../follow/course';
import { isFields, showValue, takes } from '../follow/fits';
import { faultOfOutput } from '../follow/output';
import { optionsIn } from '../read/origin';
import { show } from '../read/types';
import { rule, type Finding } from '../rule';

const messages = {
  result: '{{place}} is {{declared}}, but {{by}} gives {{given}}. Change one of them.',
  output: '{{place}}: {{by}} gives {{given}}, in which {{fault}}. Give what the output declares, or change the output.',
  nothing:
    '{{place}} is declared, but the call can succeed with no step having returned a value. Return one on every path.',
};
type Id = keyof typeof messages;

export const noMismatchedResult = rule<Id>({
  description: 'The last step, and every finish, gives the declared result or output',
  messages,

  useCase(checker, reading) {
    const member = reading.members.find(({ name }) => name === 'result');
    if (
      member === undefined ||
      (member.role ? member.role.name !== 'Output' : member.unsure || ts.isMethodDeclaration(member.node))
    )
      return [];
    const course = courseOfClass(checker, reading.node);
    const { place, type, node, role } = member;
    if (role) return role.args[0] ? checkOutput(checker, role.args[0], node.name, place, course) : [];
    if (ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier) return [];

    const unfit = course.results.find(({ value }) => !takes(checker, type, value));
    if (unfit)
      return [
        {
          node: node.name,
          messageId: 'result',
          data: { place, declared: show(checker, type), ...told(checker, unfit) },
        },
      ];
    return course.passes && !takes(checker, type, checker.getUndefinedType())
      ? [{ node: node.name, messageId: 'nothing', data: { place } }]
      : [];
  },

  expressions: {
    'CallExpression[arguments.length=2][arguments.1.type=/^(ObjectExpression|Identifier)$/]'(checker, node) {
      const flow = flowIn(checker, node);
      const options = flow && optionsIn(checker, flow.arguments[1]);
      const output = options?.get('output');
      return flow && output
        ? checkOutput(
            checker,
            output,
            output,
            `The output of ${nameOfFlow(flow, options?.get('name'))}`,
            courseOfFlow(checker, flow),
          )
        : [];
    },
  },
});

function checkOutput(
  checker: ts.TypeChecker,
  source: ts.Node,
  node: ts.Node,
  place: string,
  { results, passes }: Course,
): Finding<Id>[] {
  for (const gift of results) {
    const fault = isFields(gift.value) ? undefined : faultOfOutput(checker, source, gift.value);
    if (fault) return [{ node, messageId: 'output', data: { place, fault, ...told(checker, gift) } }];
  }
  return passes && faultOfOutput(checker, source, checker.getUndefinedType())
    ? [{ node, messageId: 'nothing', data: { place } }]
    : [];
}

function told(checker: ts.TypeChecker, { value, by }: Gift): Record<string, string> {
  return { by, given: showValue(checker, value) };
}
