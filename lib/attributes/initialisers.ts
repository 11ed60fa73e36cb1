import type { Dictionary } from '../kind/guards';
import type { Class } from '../kind/types';

/** Stands in for any dependency: each of its properties, and each call of it, is itself again. */
const inert: unknown = new Proxy(() => undefined, {
  get: (_target, key) => (key === 'then' ? undefined : key === Symbol.toPrimitive ? () => '' : inert),
  apply: () => inert,
});

const samples = new WeakMap<Class, Dictionary>();

/** What the fields' initialisers give. Only building the class can tell, so that is done once, and only on demand. */
export function initialValuesOf(type: Class): Dictionary {
  const sample = samples.get(type) ?? build(type);
  samples.set(type, sample);
  return sample;
}

export function initialValueOf(type: Class, name: string): unknown {
  const sample = initialValuesOf(type);
  return Object.hasOwn(sample, name) && sample[name] !== inert ? sample[name] : undefined;
}

function build(type: Class): Dictionary {
  try {
    return Reflect.construct(type, Array<unknown>(32).fill(inert));
  } catch {
    return {}; // The constructor needs its real dependencies, so the type has to be spelt out.
  }
}
