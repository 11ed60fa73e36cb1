import { lineageOf } from '../kind/guards';
import type { Class } from '../kind/types';
import { sourceOf, tokensOf } from './tokens';

/** A `#field`, or what a compiler makes of one: `_field.set(this, …)`, or a call of its own helper. */
const PRIVATE = /(^| )(#\S|\. (set|add) \( this [,)]|_*(class_?)?private_?(field|add|method)\w* \( this )/i;

const known = new WeakMap<Class, boolean>();

/** Whether an instance keeps something where no copy of its properties reaches. */
export function hasPrivateState(type: Class): boolean {
  const found = known.get(type) ?? lineageOf(type).some(keepsState);
  known.set(type, found);
  return found;
}

function keepsState(type: Class): boolean {
  const code = (tokensOf(sourceOf(type)) ?? []).flatMap(({ text }) => (/^["']/.test(text) ? [] : [text]));
  return PRIVATE.test(code.join(' '));
}
