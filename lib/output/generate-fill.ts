import { compile, quote } from '../conversion/generated/compile';
import type { Dictionary } from '../kind/guards';
import { Misfit } from './output-error';
import type { OutputType } from './output-type';

/** How one key gets from a source to a target. `P` is the state of one reading. */
export interface Filler<P> {
  readonly name: string;
  readonly type: OutputType;
  /** Whether nothing happens to a value that is there, but that it is read as its type. */
  readonly isPlain: boolean;
  readonly take: ((target: Dictionary, source: Dictionary) => unknown) | undefined;
  readonly read: (value: unknown, pass: P) => unknown;
  readonly put: (value: unknown, target: Dictionary, source: Dictionary, pass: P) => void;
}

type Fill<P> = (source: Dictionary, pass: P) => Dictionary;

/** What is already of its type, and so needs no reader. */
const IS_RIGHT: Partial<Record<string, string>> = {
  string: `typeof value === 'string'`,
  boolean: `typeof value === 'boolean'`,
  number: 'Number.isFinite(value)',
  integer: 'Number.isSafeInteger(value)',
};

/** Code that names each key reads 100 entities several times sooner than the loop, which is the fallback. */
export function fillOf<P>(fillers: readonly Filler<P>[]): Fill<P> {
  const lines = fillers.map(({ name, type, isPlain, take }, index) => {
    const [key, filler] = [quote(name), `fillers[${index}]`];
    const isRight = isPlain && type.form === 'scalar' && IS_RIGHT[type.name];
    return `at = ${key};
      value = ${take ? `${filler}.take(target, source)` : `source[${key}]`};
      ${isRight ? `if (${isRight}) target[${key}] = value; else` : ''}
      ${isPlain ? `if (value !== undefined && value !== null) target[${key}] = ${filler}.read(value, pass); else` : ''}
      ${filler}.put(value, target, source, pass);`;
  });
  const source = `function fill(source, pass) {
    const target = {};
    let at, value;
    try { ${lines.join('\n')} } catch (thrown) { throw Misfit.at(at, thrown); }
    return target;
  }`;
  return compile(source, { fillers, Misfit }) ?? ((source, pass) => fillEach(fillers, source, pass));
}

function fillEach<P>(fillers: readonly Filler<P>[], source: Dictionary, pass: P): Dictionary {
  const target: Dictionary = {};
  for (const { name, take, put } of fillers) {
    try {
      put(take ? take(target, source) : source[name], target, source, pass);
    } catch (thrown) {
      throw Misfit.at(name, thrown);
    }
  }
  return target;
}
