import { runInNewContext } from 'node:vm';
import { Kind } from 'casework';
import { converted, each, refusal } from '../attributes/support';
import { inZone, ZONES } from './time-zones';

const MOMENTS = [
  ['2024-03-10', '2024-03-10T00:00:00.000Z'],
  ['2024/03/10', '2024-03-10T00:00:00.000Z'],
  ['2024.03.10', '2024-03-10T00:00:00.000Z'],
  ['2024/3/9', '2024-03-09T00:00:00.000Z'],
  [' 2024-03-10\r\n', '2024-03-10T00:00:00.000Z'],
  ['2024-02-29', '2024-02-29T00:00:00.000Z'],
  ['2000-02-29', '2000-02-29T00:00:00.000Z'],
  ['0099-01-01', '0099-01-01T00:00:00.000Z'],
  // <input type="datetime-local">, SQL and spreadsheets.
  ['2024-03-10T08:30', '2024-03-10T08:30:00.000Z'],
  ['2024-03-10 08:30:00', '2024-03-10T08:30:00.000Z'],
  ['2024/03/10 8:30', '2024-03-10T08:30:00.000Z'],
  // An hour that New York skips.
  ['2024-03-10T02:30', '2024-03-10T02:30:00.000Z'],
  // JavaScript, Python, Go, .NET, PostgreSQL, Ruby and git.
  ['2024-03-10T08:30:00.123Z', '2024-03-10T08:30:00.123Z'],
  ['2024-03-10t08:30:00.5z', '2024-03-10T08:30:00.500Z'],
  ['2024-03-10T08:30:00.123456+00:00', '2024-03-10T08:30:00.123Z'],
  ['2024-03-10T08:30:59.999999999Z', '2024-03-10T08:30:59.999Z'],
  ['2024-03-10T08:30:00.0000000-05:00', '2024-03-10T13:30:00.000Z'],
  ['2024-03-10 08:30:00+02', '2024-03-10T06:30:00.000Z'],
  ['2024-03-10 08:30:00 UTC', '2024-03-10T08:30:00.000Z'],
  ['2024-03-10 08:30:00 +0545', '2024-03-10T02:45:00.000Z'],
  ['2024-01-01T00:30+01:00', '2023-12-31T23:30:00.000Z'],
  ['2024-03-10T08:30-03:30', '2024-03-10T12:00:00.000Z'],
  // An HTTP header, and a Date put into URLSearchParams or FormData.
  ['Sun, 10 Mar 2024 08:30:00 GMT', '2024-03-10T08:30:00.000Z'],
  ['Sun Mar 10 2024 09:30:00 GMT+0100 (Central European Standard Time)', '2024-03-10T08:30:00.000Z'],
];

describe('Date', () => {
  it.each(ZONES)('reads the same moments on a server in %s', (zone) =>
    inZone(zone, () => expect(MOMENTS.map(([text]) => [text, converted(Date, text).toISOString()])).toEqual(MOMENTS)),
  );

  it('is the same as Kind.Date', () => expect(converted(Kind.Date, '2024-03-10')).toEqual(new Date('2024-03-10')));

  it('takes a Date, of any realm', () => {
    expect(converted(Date, new Date(5)).getTime()).toBe(5);
    expect(converted(Date, runInNewContext('new Date(5)')).getTime()).toBe(5);
  });

  it.each([
    ...each('2024-02-30', '2023-02-29', '1900-02-29', '2024-04-31', '2024-13-01', '2024-00-10', '2024-01-00'),
    ...each('0000-00-00', '2024-01-99', '2024-03-10T25:00', '2024-03-10T08:60', '2024-03-10T08:30+25:00'),
  ])('says that %p does not exist', (value) =>
    expect(refusal(Date, value)).toMatchObject({
      code: 'type',
      message: 'value is a date or time that does not exist',
    }),
  );

  it.each([
    ...each('room 12', '2', '2024', '2024-03', '2024-W10', '08:30', 'today', 'Invalid Date', '2024-03/10'),
    ...each('2024-03-10x', '2024-03-10 08:30 EST', '2024-03-10 08:30 PM', '45361', '1710000000'),
    ...each(true, 1710000000, 1710000000000, 0, {}, Object.create(Date.prototype)),
  ])('case %#: refuses what it would have to guess at', (value) => expect(refusal(Date, value).code).toBe('type'));

  it('names the form to use', () => expect(refusal(Date, 'room 12').message).toMatch(/YYYY-MM-DD/));

  it('refuses an invalid Date', () => expect(refusal(Date, new Date(NaN)).message).toBe('value is an invalid Date'));

  it.each(
    each('03/04/2024', '3/4/2024', '03.04.2024', '03-04-2024', '3/4/24', '03/04/2024 08:30', '3/4/2024, 8:30:00 AM'),
  )('says that day and month are ambiguous in %p', (value) =>
    expect(refusal(Date, value).message).toMatch(/day and month.*ambiguous.*YYYY-MM-DD/),
  );

  it('explains an offset whose + a query string turned into a space', () => {
    const sent = new URLSearchParams('at=2024-03-10T08:30:00+02:00').get('at');
    expect(refusal(Date, sent).message).toMatch(/write \+ as %2B/);
  });
});
