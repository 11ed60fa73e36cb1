import ts from 'typescript';
import { gapsOfAndThen } from '../follow/chain';
import { courseOf, courseOfClass } from '../follow/follow';
import type { Gap } from '../follow/supply';
import { readFlow } from '../read/flows';
import { calledName } from '../read/origin';
import { show } from '../read/types';
import { rule, type Finding } from '../rule';

export const noMissingAttribute = rule({
  description: 'A use case in a flow, a step or andThen is given each of its attributes',
  messages: {
    missing:
      'Nothing gives {{place}} here. Add "{{name}}" to the input, have an earlier step return it in a plain object, or give this step the value.',
    skipped:
      '{{place}} is required, but the step that gives it may be skipped, or end without it. Give "{{name}}" on every path, or make the attribute optional.',
    unconvertible:
      '{{place}} is {{wanted}}, but gets {{given}} from {{by}}, which does not convert. Change one of them.',
  },

  useCase: (checker, { node }) => findingsOf(checker, courseOfClass(checker, node).gaps),

  expressions: {
    'CallExpression[arguments.length>0]'(checker, node) {
      if (readFlow(checker, node)) return findingsOf(checker, courseOf(checker, node).gaps);
      const isAndThen =
        ts.isCallExpression(node) &&
        ts.isPropertyAccessExpression(node.expression) &&
        node.expression.name.text === 'andThen';
      return isAndThen && calledName(checker, node) ? findingsOf(checker, gapsOfAndThen(checker, node)) : [];
    },
  },
});

function findingsOf(checker: ts.TypeChecker, gaps: readonly Gap[]): Finding<Gap['cause']>[] {
  return gaps.map(({ node, cause, need: { place, name, type }, gift }) => ({
    node,
    messageId: cause,
    data: { place, name, wanted: show(checker, type), given: gift ? show(checker, gift.type) : '', by: gift?.by ?? '' },
  }));
}
