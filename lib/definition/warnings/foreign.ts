import { prototypeMember } from '../../attributes/declarations';
import { isConstructor, isObject } from '../../kind/guards';
import type { Class } from '../../kind/types';
import type { Warning } from '../../outcome/warning';
import type { StepDefinition } from '../definition';

const EFFECT_MARKS = [Symbol.for('effect/Effect'), Symbol.for('effect/Stream'), '~effect/Effect'];

const sorts = new WeakMap<object, string>();

/** The warning for what a step has returned, if that is a result or work of another library. */
export function foreignResult(place: string, returned: unknown): Warning | undefined {
  const prototype: object | null = isObject(returned) ? Object.getPrototypeOf(returned) : null;
  return prototype === null || prototype === Object.prototype
    ? undefined
    : warningFor(place, prototype, returned as object);
}

/** The same, where the class already shows it: by a `*`, or by the method's emitted return type. */
export function foreignSteps(type: Class, steps: readonly StepDefinition[]): Warning[] {
  return steps.flatMap(({ name, place, collaborator }) => {
    const [owner, method] = collaborator ? [collaborator.type, collaborator.method] : [type, name];
    const code: unknown = prototypeMember(owner, method)?.value;
    if (typeof code !== 'function') return [];
    const emitted: unknown = Reflect.getOwnMetadata('design:returntype', owner.prototype, method);
    const prototype: unknown = code.prototype ?? (isConstructor(emitted) && emitted.prototype);
    return (isObject(prototype) && warningFor(place, prototype)) || [];
  });
}

function warningFor(place: string, prototype: object, value = prototype): Warning | undefined {
  let sort = sorts.get(prototype);
  if (sort === undefined) sorts.set(prototype, (sort = foreignSortOf(prototype, value)));
  if (sort === '') return undefined;
  return {
    code: 'foreignResult',
    message: `${place} returns ${sort}, which counts as a success. Return its value or a failure(); to hand it on as it is, return success('ok', it).`,
  };
}

function foreignSortOf(prototype: object, value: object): string {
  const has = (...keys: PropertyKey[]): boolean => keys.every((key) => key in prototype);
  if (has('isOk', 'isErr') || has('map', 'mapErr') || has('map', 'isLeft', 'isRight'))
    return "another library's result without looking into it";
  if (EFFECT_MARKS.some((mark) => mark in value)) return 'a value of Effect without running it';
  if (has('subscribe', Object(Symbol).observable ?? '@@observable') || has('subscribe', 'pipe', 'forEach'))
    return 'an Observable without subscribing to it';
  return has('next', 'throw') && /Generator]$/.test(Object.prototype.toString.call(prototype))
    ? 'a generator without running it'
    : '';
}
