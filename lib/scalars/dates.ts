import { isDate } from '../kind/guards';

const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];

const TIME = String.raw`(?<hour>\d\d?):(?<minute>\d\d)(?::(?<second>\d\d)(?:[.,](?<fraction>\d{1,9}))?)?`;
const ZONE = String.raw`(?: ?(?:Z|UTC|GMT)|(?: ?GMT| )?(?<sign>[+-])(?<zoneHour>\d\d)(?::?(?<zoneMinute>\d\d))?)`;

/** Only forms that mean one moment everywhere. `new Date(text)` would guess at the rest. */
const FORMS = [
  // ISO 8601, and its looser relatives from forms, SQL and spreadsheets.
  String.raw`(?<year>\d{4}|[+-]\d{6})(?<dash>[-/.])(?<month>\d\d?)\k<dash>(?<day>\d\d?)(?:[T ]${TIME}${ZONE}?)?`,
  // An HTTP header, and toUTCString().
  String.raw`[a-z]{3}, (?<day>\d\d?) (?<month>[a-z]{3}) (?<year>\d{4}) ${TIME}${ZONE}`,
  // String(date), which is what URLSearchParams and FormData make of a Date.
  String.raw`[a-z]{3} (?<month>[a-z]{3}) (?<day>\d\d) (?<year>\d{4}) ${TIME}${ZONE}(?: \([^()]*\))?`,
].map((form) => new RegExp(`^${form}$`, 'i'));

const DAY_OR_MONTH_FIRST = /^\d\d?[-/.]\d\d?[-/.]\d{2,4}\b/;
const LOST_PLUS = /^\d{4}-\d\d-\d\dT[\d:.]{5,18} \d\d:?\d\d$/;

function partsOf(text: string): Partial<Record<string, string>> | undefined {
  for (const form of FORMS) {
    const parts = form.exec(text)?.groups;
    if (parts) return parts;
  }
  return undefined;
}

/** The moment that a text names, in UTC unless it has an offset; `undefined` if there is no such moment. */
export function parseDate(text: string): Date | undefined {
  const parts = partsOf(text);
  if (parts === undefined) return undefined;
  const {
    year,
    month = '',
    day,
    hour = 0,
    minute = 0,
    second = 0,
    fraction = '',
    sign,
    zoneHour = 0,
    zoneMinute = 0,
  } = parts;
  if (+hour > 23 || +minute > 59 || +second > 59 || +zoneHour > 23 || +zoneMinute > 59) return undefined;

  const monthIndex = month.length === 3 ? MONTHS.indexOf(month.toLowerCase()) : Number(month) - 1;
  const date = new Date(0);
  date.setUTCFullYear(Number(year), monthIndex, Number(day));
  if (date.getUTCMonth() !== monthIndex) return undefined; // It rolled over, as 30 February does.

  const offset = (sign === '-' ? -1 : 1) * (+zoneHour * 60 + +zoneMinute);
  const time = date.setUTCHours(+hour, +minute - offset, +second, Number(fraction.padEnd(3, '0').slice(0, 3)));
  return Number.isNaN(time) ? undefined : date;
}

export function dateComplaint(value: unknown): string {
  const text = typeof value === 'string' ? value.trim() : '';
  if (isDate(value)) return 'is an invalid Date';
  if (partsOf(text)) return 'is a date or time that does not exist';
  if (DAY_OR_MONTH_FIRST.test(text)) return 'has a day and month that are ambiguous: write the date as YYYY-MM-DD';
  if (LOST_PLUS.test(text)) return 'has an offset with no sign: in a URL, write + as %2B';
  return 'must be a date, written as YYYY-MM-DD or YYYY-MM-DDTHH:mm:ssZ';
}
