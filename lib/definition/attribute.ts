import type { TransformFnParams } from 'class-transformer';
import { isKind } from '../kind/define';
import { isPlainObject } from '../kind/guards';
import type { Class } from '../kind/types';

import { declare, type AttributeOptions } from '../attributes/declarations';
import { initialValueOf } from '../attributes/initialisers';
import { DEFAULT_LIMITS } from '../conversion/limits';
import { readerOf } from '../conversion/object-reader';
import { assertCalled, placeOf } from '../attributes/placement';
import { BAD, Reading } from '../conversion/reading';
import { readKey } from '../conversion/source';

import type { AttributeDecorator, AttributeType, ValueOf } from '../attributes/types';

type NoOptions = Record<never, never>;

/**
 * Declares one input value. It is required unless it is `optional` or has a default. The type may be left out
 * where the compiler emits it, or where a default or initialiser shows it.
 *
 * @example
 * @Attribute() readonly name!: string;
 * @Attribute([Kind.Integer], { optional: true }) readonly ids?: number[];
 */
export function Attribute<const Type extends AttributeType, const Options extends object = NoOptions>(
  type: Type,
  options?: Options & AttributeOptions<ValueOf<Type>>,
): AttributeDecorator<Type, Options>;
export function Attribute<const Options extends AttributeOptions = NoOptions>(
  options?: Options & AttributeOptions,
): AttributeDecorator<never, Options>;
export function Attribute(first?: unknown, second?: AttributeOptions): (...place: unknown[]) => void {
  assertCalled('@Attribute', [first, second]);
  const [type, options = {}] =
    isPlainObject(first) && !isKind(first) ? [undefined, { ...first, ...second }] : [first, second];
  return (...place) => {
    const { owner, name } = placeOf('@Attribute', place);
    declare({ owner, name, type, options }, (params) => convertForTransformer(owner, name, params));
  };
}

/** Converts one attribute for `plainToInstance`. A bad value stays as it was given, for validation to find. */
function convertForTransformer(owner: Class, name: string, { value, obj }: TransformFnParams): unknown {
  const reader = readerOf(owner).fields.find(({ field }) => field.name === name);
  if (reader === undefined) return value;
  const { key, transforms } = reader.field;
  // class-transformer has run the user's transforms, but has also rebuilt whatever they did not touch.
  const given = transforms.length > 0 ? value : readKey(obj, obj instanceof owner ? name : key);
  const reading = new Reading(DEFAULT_LIMITS, { validate: false, rejectUnknown: false });
  reading.raw = transforms.length === 0 && !(obj instanceof owner);
  try {
    const converted = reader.take(given, { [name]: initialValueOf(owner, name) }, obj, reading);
    reading.release();
    return converted === BAD ? given : converted;
  } catch (thrown) {
    reading.recover(thrown);
    return given;
  }
}
