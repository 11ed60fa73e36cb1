import { courseOfClass } from '../follow/follow';
import { rule } from '../rule';

export const noOpenInput = rule({
  description: 'A class whose steps are use cases says which keys a caller may send',
  messages: {
    open: '{{name}} has no attributes and no @Input, so any caller can set {{places}}. Declare the keys that a caller may send.',
  },

  *useCase(checker, { node, name }) {
    const { start, needs } = courseOfClass(checker, node);
    const places = [...new Set(needs.map(({ place }) => place))];
    if (start === undefined && places.length > 0)
      yield { node: node.name ?? node, messageId: 'open', data: { name, places: places.join(', ') } };
  },
});
