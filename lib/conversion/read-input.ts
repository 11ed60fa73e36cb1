import { isPromise, type Dictionary } from '../kind/guards';
import { readObject } from './nested';
import { readerOf, type ObjectReader } from './object-reader';
import type { Reading } from './reading';
import { childrenOf, isLiteral, itemAt, readKey, sourceOf, UNREADABLE, type Layers } from './source';

const NOTHING: Dictionary = Object.freeze({});

/** Fills the target from a caller's whole input. What is wrong with it is then among the reading's findings. */
export function readInput(reader: ObjectReader, target: Dictionary, input: unknown, reading: Reading): void {
  reading.shape = reader.shape;
  reading.input = input;
  if (isLiteral(input)) return read(reader, target, input, reading);
  const source = input === undefined || input === null ? NOTHING : sourceOf(input);
  if (source === undefined) return reading.refuseAll('type', notAnObject(input));
  // An instance of the very class was converted before, by a pipe or by an earlier call.
  if (source instanceof reader.shape.type) reading.raw = false;
  read(reader, target, source, reading);
}

/** The same, from values of which some are already converted. */
export function readLayers(reader: ObjectReader, target: Dictionary, layers: Layers, reading: Reading): void {
  read(reader, target, layers.raw ?? NOTHING, reading, layers);
}

/** Reads an input that is a list. Gives the items that could be converted. */
export function readList(reader: ObjectReader, input: unknown, reading: Reading): unknown[] {
  const items: unknown[] = [];
  eachItem(input, reading, (item) => items.push(readObject(reader, item, reading, readerOf)));
  return items;
}

/** Visits the items of a whole input. One fault refuses it all, since a list has no attributes to guard one by one. */
export function eachItem(input: unknown, reading: Reading, visit: (item: unknown) => void): void {
  const items = isList(input) ? input : undefined;
  if (items === undefined) return reading.refuseAll('type', 'must be a list');
  try {
    reading.count(items.length);
    for (let index = 0; index < items.length && !reading.isFull; index++) {
      const mark = reading.list.length;
      visit(itemAt(items, index));
      reading.nest(mark, index);
    }
    reading.refused ||= reading.faults > 0;
  } catch (thrown) {
    reading.recover(thrown);
  }
}

function isList(input: unknown): input is readonly unknown[] {
  return !isLiteral(input) && childrenOf(input) === input && input !== undefined;
}

function read(reader: ObjectReader, target: Dictionary, source: Dictionary, reading: Reading, layers?: Layers): void {
  try {
    reader.read(target, source, reading, layers);
    if (reading.isFull) reading.refused = true;
  } catch (thrown) {
    reading.recover(thrown);
  }
}

function notAnObject(input: unknown): string {
  try {
    return isPromise(input) ? 'is a promise: await it first' : 'must be an object';
  } catch {
    return 'could not be read';
  }
}

/** The input as far as it could be converted, and otherwise as it was given: enough to draw a form again. */
export function draftOf(
  reader: ObjectReader,
  target: Dictionary,
  source: Dictionary | undefined,
  reading: Reading,
  layers?: Layers,
): Dictionary {
  const draft: Dictionary = {};
  const unread = reading.refused && !reading.isFull;
  for (const { name, key, computed } of unread ? [] : reader.shape.fields) {
    const holder = layers?.holderOf(name);
    let value = computed ? undefined : readKey(target, name);
    if (value === undefined) value = holder ? holder[name] : source && readKey(source, key);
    if (value !== undefined && value !== UNREADABLE) draft[name] = value;
  }
  return draft;
}
