// The rows of the table under "Without pipe" in docs/existing-dtos.md, each with when it applies.
import { keyOf, type ClassPlan, type FieldPlan } from './plans';

const isObject = (value: unknown): value is object => typeof value === 'object' && value !== null;
const isNil = (value: unknown): boolean => value === undefined || value === null;
const isBlank = (value: unknown): boolean => typeof value === 'string' && value.trim() === '';
const itemsOf = ({ list }: FieldPlan, value: unknown): unknown[] => (list && Array.isArray(value) ? value : [value]);
const FORM = { text: 'string', email: 'string', choice: 'string', integer: 'number', boolean: 'boolean' };

export const DIFFERENCES: Record<string, (field: FieldPlan, value: unknown) => boolean> = {
  Conversion: (field, value) =>
    typeof field.type === 'string' &&
    (field.typed || (field.emitted && !field.list)) &&
    !isNil(value) &&
    !DIFFERENCES.Transforms(field, value) &&
    itemsOf(field, value)
      .filter((item) => !isBlank(item))
      .some((item) =>
        field.type === 'date' ? !(field.typed && /Z$/.test(`${item}`)) : typeof item !== FORM[field.type as string],
      ),
  'Empty text': (field, value) => itemsOf(field, value).some(isBlank),
  Lists: (field, value) =>
    !isNil(value) &&
    ((field.list && !Array.isArray(value)) ||
      itemsOf(field, value).some(
        (item) => isObject(item) && (Array.isArray(item) || /^\d/.test(Object.keys(item)[0])),
      )),
  'Nested objects': (field, value) => {
    const { type, ruled, emitted } = field;
    if (typeof type === 'string' || isNil(value)) return false;
    const isOdd = (item: any): boolean => !isObject(item) || ('cat' in type && !['cat', 'dog'].includes(item['kind']));
    const isRecord = (item: any): boolean => !emitted && Object.values(item).every(isObject);
    return !ruled || itemsOf(field, value).some((item) => isOdd(item) || isRecord(item));
  },
  Keys: ({ ruled, extras, type }, value) =>
    !ruled ||
    /"constructor"/.test(`${JSON.stringify(value)}`) ||
    (typeof type !== 'string' && 'cat' in type && type.keepsTag) ||
    (value === undefined &&
      extras.includes('initialised') &&
      (extras.includes('exposed') || extras.includes('renamed'))),
  Transforms: ({ extras, type, list }, value) =>
    extras.includes('transformed') && type === 'text' && !list && typeof value !== 'string',
  Groups: ({ extras }) => extras.includes('grouped'),
};

/** The rows that apply to this value, or to one inside it. */
export function rowsFor(field: FieldPlan, value: unknown): string[] {
  const { type } = field;
  const planOf = (item: any): ClassPlan | undefined =>
    typeof type === 'string' ? undefined : 'nested' in type ? type.nested : type[item.kind];
  const inside = itemsOf(field, value)
    .filter(isObject)
    .flatMap((item) => planOf(item)?.fields.flatMap((inner) => rowsFor(inner, item[keyOf(inner)])) ?? []);
  return [...Object.keys(DIFFERENCES).filter((row) => DIFFERENCES[row](field, value)), ...inside];
}
