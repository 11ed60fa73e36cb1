import { phraseOf, PROBLEM_JSON } from '../../http/problem';
import { declaredFor, defaultRefusal, type Declared } from '../../http/responses';
import { BODILESS } from '../../http/to-http';
import type { Explanation, JsonSchema, Status } from '../../index';
import { endingsOf } from './endings';
import { KEYS } from './keys';
import type { ApiResponses, Route } from './route';

interface Answered extends Declared {
  /** The ending's type; none where any step's failure may be meant. */
  readonly code: string | undefined;
  readonly status: number;
  /** Whether an answer or a pre-condition has that name. */
  readonly isNamed: boolean;
}

type ApiResponse = ApiResponses[string];

const STATUSES: readonly string[] = ['success', 'failure', 'preConditionFailed'];
const TEXT: JsonSchema = { type: 'string' };

/** The route's responses, as `@ApiResponse` would record them. */
export function describeResponses(useCase: Explanation, output: JsonSchema | undefined, route: Route): ApiResponses {
  const answers = answersOf(useCase, route);
  const success = answers[0]?.status;
  const ofController: ApiResponses = Reflect.getMetadata(KEYS.responses, route.controller) ?? {};
  const written = Object.entries(route.written.responses ?? {}).filter(([, response]) => !isPlaceholder(response));
  const documented = { ...ofController, ...Object.fromEntries(written) };

  const ours = [...new Set(answers.map(({ status }) => status))].flatMap((status): [number, ApiResponse][] => {
    const these = answers.filter((each) => each.status === status);
    const theirs = documented[status];
    const headers = headersOf(these);
    if (status !== success && status >= 400) {
      if (theirs) return [];
      const named = these.some(({ isNamed }) => isNamed) ? these.filter(({ isNamed }) => isNamed) : these;
      const description = `${phraseOf(status)}: ${named.map(({ code }) => code ?? 'any other failure').join(', ')}`;
      const general = documented[`${Math.floor(status / 100)}XX`] ?? documented.default;
      const body = route.application?.options.problem
        ? { ...(general ?? { content: { 'application/json': { schema: {} } } }) }
        : { content: { [PROBLEM_JSON]: { schema: problemOf(status, these) } } };
      return [[status, { ...body, description, ...headers }]];
    }
    if (theirs && (theirs.type ?? theirs.schema ?? theirs.content)) return [];
    const body = output && !BODILESS.includes(status) && { content: { 'application/json': { schema: output } } };
    return [[status, { ...headers, ...theirs, description: theirs?.description || phraseOf(status), ...body }]];
  });
  // The CLI plugin knows only Nest's usual status code, so what it found belongs to the real one.
  const { [route.status]: usual, ...others } = Object.fromEntries(written);
  const isMisplaced = usual && !usual.description && !answers.some(({ status }) => status === route.status);
  if (!isMisplaced) return Object.fromEntries([...written, ...ours]);
  return { ...Object.fromEntries(ours), ...(!output && { [success as number]: usual }), ...others };
}

/** What the CLI plugin writes for a handler that returns an outcome. */
function isPlaceholder({ type, isArray: _, description, ...others }: ApiResponse): boolean {
  return (type === undefined || type === Object) && !description && Object.keys(others).length === 0;
}

/** The plain success comes first. */
function answersOf(useCase: Explanation, { responses, ownKeys, status: usual }: Route): Answered[] {
  const answer = (status: Status, code: string | undefined, isNamed = true): Answered => {
    const declared = declaredFor({ status, type: code ?? status }, responses);
    const fallback = status === 'success' ? usual : defaultRefusal(status);
    return { ...declared, code, isNamed, status: declared.status ?? fallback };
  };

  const { preConditions, validates, failures, successes, isOpen, mayEndWith } = endingsOf(useCase);
  const named = Object.keys(responses).filter(
    (key) => ![...STATUSES, ...preConditions, 'ok'].includes(key) && (ownKeys.includes(key) || mayEndWith(key)),
  );
  return [
    answer('success', 'ok'),
    ...preConditions.map((name) => answer('preConditionFailed', name)),
    ...[...new Set([...named, ...(validates ? ['validationFailed'] : [])])].map((type) =>
      answer(successes.includes(type) ? 'success' : 'failure', type),
    ),
    ...failures.filter((type) => !named.includes(type)).map((type) => answer('failure', type, false)),
    ...(isOpen || ownKeys.includes('failure') ? [answer('failure', undefined, ownKeys.includes('failure'))] : []),
  ];
}

function headersOf(answers: readonly Answered[]): object {
  const names = answers.flatMap(({ headers }) => (typeof headers === 'object' ? Object.keys(headers) : []));
  return names.length > 0 ? { headers: Object.fromEntries(names.map((name) => [name, { schema: TEXT }])) } : {};
}

function problemOf(status: number, answers: readonly Answered[]): JsonSchema {
  const codes = answers.flatMap(({ code }) => code ?? []);
  const invalid = answers.find(({ code }) => code === 'validationFailed');
  const issue = { path: TEXT, code: TEXT, message: TEXT, params: { type: 'array', items: {} } } as const;
  const properties = { ...issue, ...(invalid?.expose && { context: {} }) };
  return {
    type: 'object',
    required: ['type', 'title', 'status', 'code', ...(invalid && answers.length === 1 ? ['errors'] : [])],
    properties: {
      type: { ...TEXT, enum: [...new Set(answers.map(({ type }) => type ?? 'about:blank'))] },
      title: { ...TEXT, enum: [phraseOf(status)] },
      status: { type: 'integer', enum: [status] },
      code: codes.length === answers.length ? { ...TEXT, enum: codes } : { ...TEXT, example: codes[0] },
      ...(answers.some(({ detail }) => detail !== undefined) && { detail: TEXT }),
      ...(invalid && {
        errors: { type: 'array', items: { type: 'object', required: ['path', 'code', 'message'], properties } },
      }),
      ...(answers.some((each) => each.expose && each !== invalid) && { data: { description: "The failure's value." } }),
    },
  };
}
