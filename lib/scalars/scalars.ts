import { Kind } from '../kind/kind';
import { dateComplaint, parseDate } from './dates';

/** A type that has a text form. */
export interface Scalar {
  readonly form: 'scalar';
  readonly name: 'string' | 'number' | 'integer' | 'bigint' | 'boolean' | 'date' | 'oneOf';
  /** The value as this type, or `undefined` if it is none. Pure. */
  readonly convert: (value: unknown) => unknown;
  /** Why `convert` refused, without repeating the value. */
  readonly complaint: (value: unknown) => string;
  readonly values?: readonly unknown[];
}

const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const WHOLE = /^([+-]?\d+)(?:\.0*)?$/;
const SEPARATED = /^[+-]?[\d.]*\d[,'’_\s]\d[\d.,'’_\s]*$|^[+-]?\d+(?:\.\d+){2,}$|^[+-]?,\d+$/;
/** Parsing a BigInt takes more than linear time. */
const MAX_BIGINT_DIGITS = 4096;

/** The commonest case, a few plain digits, needs no regular expression. */
function fewDigits(text: string): number | undefined {
  if (text.length === 0 || text.length > 9) return undefined;
  let number = 0;
  for (let index = 0; index < text.length; index++) {
    const digit = text.charCodeAt(index) - 48;
    if (digit < 0 || digit > 9) return undefined;
    number = number * 10 + digit;
  }
  return number;
}

function toText(value: unknown): string | undefined {
  if (typeof value === 'string') return value;
  return typeof value === 'bigint' || Number.isFinite(value) ? String(value) : undefined;
}

/** JSON has already rounded a long id that was sent as a number. */
function toExactText(value: unknown): string | undefined {
  if (typeof value === 'string') return value;
  return Number.isInteger(value) && !Number.isSafeInteger(value) ? undefined : toText(value);
}

function toNumber(value: unknown): number | undefined {
  if (typeof value === 'number') return Number.isFinite(value) ? value : undefined;
  if (typeof value === 'string') return fewDigits(value) ?? parseDecimal(value.trim());
  return typeof value === 'bigint' ? parseDecimal(String(value)) : undefined;
}

function parseDecimal(text: string): number | undefined {
  const number = DECIMAL.test(text) ? Number(text) : NaN;
  if (number === 0) return /^[^e]*[1-9]/i.test(text) ? undefined : number;
  if (Math.abs(number) <= Number.MAX_SAFE_INTEGER) return number;
  // A long whole number, such as an id, must not turn into its neighbour.
  const whole = toBigInt(text);
  return Number.isFinite(number) &&
    (whole === undefined || whole === BigInt(number) || String(whole) === String(number))
    ? number
    : undefined;
}

function toInteger(value: unknown): number | undefined {
  if (typeof value === 'number') return Number.isSafeInteger(value) ? value : undefined;
  return (typeof value === 'string' ? fewDigits(value) : undefined) ?? safely(toBigInt(value));
}

function safely(whole: bigint | undefined): number | undefined {
  return Number.isSafeInteger(Number(whole)) ? Number(whole) : undefined;
}

function toBigInt(value: unknown): bigint | undefined {
  if (typeof value === 'bigint') return value;
  if (typeof value === 'number') return Number.isSafeInteger(value) ? BigInt(value) : undefined;
  const digits = typeof value === 'string' ? WHOLE.exec(value.trim())?.[1] : undefined;
  return digits === undefined || digits.length > MAX_BIGINT_DIGITS ? undefined : BigInt(digits);
}

const BOOLEANS = new Map<unknown, boolean>([
  ...[true, 1, 'true', '1', 'yes', 'on'].map((word) => [word, true] as const),
  ...[false, 0, 'false', '0', 'no', 'off'].map((word) => [word, false] as const),
]);

function toBoolean(value: unknown): boolean | undefined {
  if (value === true || value === 'true') return true;
  if (value === false || value === 'false') return false;
  return BOOLEANS.get(typeof value === 'string' ? value.trim().toLowerCase() : value);
}

function toDate(value: unknown): Date | undefined {
  if (typeof value === 'string') return parseDate(value.trim());
  return Kind.Date.is(value) ? new Date(value) : undefined; // A copy, which the caller cannot change later.
}

function numberComplaint(noun: string, tooLong: string): (value: unknown) => string {
  return (value) => {
    const text = toText(value)?.trim() ?? '';
    if (text.length < 64 && SEPARATED.test(text)) return `must be ${noun}: use a point for decimals, and no separators`;
    return Number.isInteger(value) || WHOLE.test(text) || (noun === 'a number' && DECIMAL.test(text))
      ? tooLong
      : `must be ${noun}`;
  };
}

const scalar = (name: Scalar['name'], convert: Scalar['convert'], complaint: Scalar['complaint']): Scalar => ({
  form: 'scalar',
  name,
  convert,
  complaint,
});

export const SCALARS: ReadonlyMap<Kind, Scalar> = new Map<Kind, Scalar>([
  [
    Kind.String,
    scalar('string', toExactText, (value) =>
      Number.isInteger(value) ? 'is too large a number to be exact: send it as text' : 'must be a text',
    ),
  ],
  [
    Kind.Number,
    scalar('number', toNumber, numberComplaint('a number', 'is too large, or too small, for a number to hold exactly')),
  ],
  [
    Kind.Integer,
    scalar('integer', toInteger, numberComplaint('a whole number', 'is too large for a whole number to hold exactly')),
  ],
  [
    Kind.BigInt,
    scalar(
      'bigint',
      toBigInt,
      numberComplaint('a whole number', `is too large: send it as text, of at most ${MAX_BIGINT_DIGITS} digits`),
    ),
  ],
  [Kind.Boolean, scalar('boolean', toBoolean, () => 'must be true or false (or 1 or 0, yes or no, on or off)')],
  [Kind.Date, scalar('date', toDate, dateComplaint)],
]);

/** Takes one of the values as it is, else the only one that the given value is a text form of. */
export function oneOf(values: readonly unknown[]): Scalar {
  const exact = new Set(values);
  const fitting = (given: unknown): unknown[] => {
    const text = toText(given)?.trim();
    const fits = (value: unknown): boolean => {
      if (typeof value === 'string') return value.toLowerCase() === text?.toLowerCase();
      if (typeof value === 'number') return value === toNumber(given);
      return typeof value === 'bigint'
        ? value === toBigInt(given)
        : typeof value === 'boolean' && value === toBoolean(given);
    };
    return exact.has(text) && text !== undefined ? [text] : [...exact].filter(fits);
  };
  const convert = (given: unknown): unknown => {
    if (exact.has(given)) return given ?? undefined;
    const [only, other] = fitting(given);
    return other === undefined ? only : undefined;
  };
  return { ...scalar('oneOf', convert, () => `must be one of: ${values.map(String).join(', ')}`), values };
}
