import ts from 'typescript';
import type { Results } from '../follow/course';
import { showValue, takes } from '../follow/fits';
import { courseOf, courseOfClass } from '../follow/follow';
import { faultOfOutput } from '../follow/output';
import { readFlow } from '../read/flows';
import { isPublic, type Member } from '../read/members';
import { readOutput } from '../read/output';
import { show } from '../read/types';
import { rule, type Finding } from '../rule';

const messages = {
  result: '{{place}} is {{declared}}, but {{by}} gives {{given}}. Change one of them.',
  output: '{{place}} does not fit what {{by}} gives: {{fault}}. Change one of them.',
  nothing:
    '{{place}} is declared, but the call can succeed with no step having returned a value. Return one on every path.',
};
type Id = keyof typeof messages;

export const noMismatchedResult = rule<Id>({
  description: 'The last step, and every finish, gives the declared result or output',
  messages,

  useCase(checker, { node, members }) {
    const result = members.find(({ name }) => name === 'result');
    if (result === undefined || ts.isMethodDeclaration(result.node) || !isPublic(result.node)) return [];
    const { ofSteps } = courseOfClass(checker, node);
    if (result.role === undefined) return checkResult(checker, result, ofSteps);
    const source = result.role.name === 'Output' ? result.role.args[0] : undefined;
    return source ? checkOutput(checker, source, result.node.name, result.place, ofSteps) : [];
  },

  expressions: {
    'CallExpression[arguments.length>1]'(checker, node) {
      const flow = readFlow(checker, node);
      const source = flow?.options?.get('output');
      return source
        ? checkOutput(checker, source, source, `The output of ${flow?.name}`, courseOf(checker, node).ofSteps)
        : [];
    },
  },
});

function* checkResult(
  checker: ts.TypeChecker,
  { place, type, node: { name: node } }: Member,
  { gifts, passes }: Results,
): Iterable<Finding<Id>> {
  const unfit = gifts.find(({ value }) => !takes(checker, type, value));
  if (unfit) {
    const data = { place, declared: show(checker, type), by: unfit.by, given: showValue(checker, unfit.value) };
    yield { node, messageId: 'result', data };
  } else if (passes && !takes(checker, type, checker.getUndefinedType()))
    yield { node, messageId: 'nothing', data: { place } };
}

function* checkOutput(
  checker: ts.TypeChecker,
  source: ts.Node,
  node: ts.Node,
  place: string,
  { gifts, passes }: Results,
): Iterable<Finding<Id>> {
  const output = readOutput(checker, source);
  for (const { value, by } of gifts) {
    const fault = faultOfOutput(checker, output, value);
    if (fault) yield { node, messageId: 'output', data: { place, by, fault } };
  }
  if (passes && faultOfOutput(checker, output, checker.getUndefinedType()))
    yield { node, messageId: 'nothing', data: { place } };
}
