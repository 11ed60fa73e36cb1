import type { Dictionary } from '../../kind/guards';
import type { FieldReader } from '../field';
import { BAD, type Reading } from '../reading';
import type { Field } from '../../attributes/shape';
import { readKey, UNREADABLE } from '../source';
import { compile, quote } from './compile';

/** Takes and checks every field. Says whether all of them could be converted. */
export type Fill = (target: Dictionary, source: Dictionary, reading: Reading) => boolean;

/**
 * The general loop over the fields, unrolled for one class, so that V8 sees one property and one function at each
 * place. It handles a good scalar and the built-in rules; all else goes, field by field, to the general code.
 */
export function generateFill(readers: readonly FieldReader[]): Fill | undefined {
  if (readers.some(({ field }) => field.computed)) return undefined;
  const scope: Record<string, unknown> = { BAD, UNREADABLE, readKey, inherited: Object.prototype };
  const constant = (value: unknown): string => {
    const name = `c${Object.keys(scope).length}`;
    scope[name] = value;
    return name;
  };

  const take = (reader: FieldReader, index: number): string => {
    const { name, key, type } = reader.field;
    const value = `v${index}`;
    const given = name === key ? read(key) : `reading.raw ? ${read(key)} : ${read(name)}`;
    const general = `${value} = ${constant(reader)}.take(given, target, source, reading); good &&= ${value} !== BAD;`;
    const start = `let ${value}; try { given = ${given}; } catch { given = UNREADABLE; }`;
    if (type.form !== 'scalar' || !isPlain(reader.field)) return `${start} ${general}`;
    return `${start}
      if (typeof given !== "object") ${value} = ${constant(type.convert)}(given);
      if (${value} !== undefined) { target[${quote(name)}] = ${value}; count++; } else { ${general} }`;
  };

  const check = (reader: FieldReader, index: number): string => {
    const { checks, conditions } = reader.field.rules;
    const value = `v${index}`;
    if (checks.length === 0 && !reader.field.exemptible) return '';
    const general = `${constant(reader)}.check(${value}, target, reading);`;
    if (reader.field.checksEntity || conditions.length > 0 || checks.some(({ test, when }) => !test || when))
      return general;
    const tests = checks.map(
      (rule) =>
        `if (!${constant(rule.test)}(${value})) ${constant(reader)}.report(${constant(rule)}, ${value}, target, reading);`,
    );
    return `if (${value} === undefined || ${value} === null) ${general} else if (good || ${value} !== BAD) { ${tests.join('\n')} }`;
  };

  const source = `function fill(target, source, reading) {
    let given, count = 0, good = true;
    ${readers.map(take).join('\n')}
    reading.count(count);
    if (reading.strictness.validate) { ${readers.map(check).join('\n')} }
    return good;
  }`;
  return compile(source, scope);
}

function read(key: string): string {
  return `(inherited[${quote(key)}] === undefined ? source[${quote(key)}] : readKey(source, ${quote(key)}))`;
}

/** Whether a value that converts needs nothing more done to it. */
function isPlain({ transforms, trim, options, hasSetter }: Field): boolean {
  return !hasSetter && transforms.length === 0 && !trim && !options.accept && !options.reject && !options.freeze;
}
