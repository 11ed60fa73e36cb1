import type { Dictionary } from '../../kind/guards';
import type { Field } from '../../attributes/shape';
import { compile, quote } from './compile';

/** Copies the fields that have a value into a new object. */
export type Pick = (target: Dictionary) => Dictionary;

/** For a filled object with no faults, in which every required field has a value. */
export function generatePick(fields: readonly Field[]): Pick | undefined {
  const firstOptional = fields.findIndex(({ optional }) => optional);
  const names = fields.map(({ name }) => quote(name));
  const leading = names.splice(0, firstOptional < 0 ? names.length : firstOptional);
  const source = `function pick(target) {
    const input = { ${leading.map((name) => `${name}: target[${name}]`).join(', ')} };
    ${names.map((name) => `if (target[${name}] !== undefined) input[${name}] = target[${name}];`).join('\n')}
    return input;
  }`;
  return compile(source, {});
}
