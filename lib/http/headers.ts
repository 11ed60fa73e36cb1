import { DefinitionError, Kind, type Outcome } from '../index';

/** Headers by name. One that is `undefined` is not sent. */
export type HeaderValues = Readonly<Record<string, string | number | undefined>>;

const NAME = /^[\w!#$%&'*+.^`|~-]+$/;

export function isHeaders(given: unknown): given is HeaderValues {
  return (
    Kind.Object.is(given) &&
    Object.entries(given).every(
      ([name, value]) => NAME.test(name) && ['string', 'number', 'undefined'].includes(typeof value),
    )
  );
}

/** The headers that an answer declares for this outcome, with their names in lower case. */
export function headersFor(
  { useCase, type, value }: Outcome,
  declared: HeaderValues | ((value: unknown) => HeaderValues) | undefined,
): Record<string, string> {
  if (declared === undefined) return {};
  const headers = typeof declared === 'function' ? declared(value) : declared;
  if (!isHeaders(headers)) {
    throw new DefinitionError(
      `${useCase.name}: "headers" for '${type}' must give header names with texts, such as { location: '/repos/1' }.`,
    );
  }
  return asTexts(headers);
}

export function asTexts(headers: HeaderValues): Record<string, string> {
  return Object.fromEntries(
    Object.entries(headers).flatMap(([name, text]) => (text === undefined ? [] : [[name.toLowerCase(), escape(text)]])),
  );
}

/** A user's text must neither start a new header nor fail a call that has already committed. */
function escape(text: string | number): string {
  return String(text).replace(/[^ -~]+/g, (run) =>
    Buffer.from(run).toString('hex').toUpperCase().replace(/../g, '%$&'),
  );
}
