import { ApiResponse } from '@nestjs/swagger';
import { phraseOf, PROBLEM_JSON } from '../../http/problem';
import { declaredFor, defaultRefusal } from '../../http/responses';
import type { Explanation, JsonSchema, Status } from '../../index';
import type { Route } from './route';

interface Answered {
  /** The ending's type; none where any step's failure may be meant. */
  readonly type: string | undefined;
  readonly status: number;
  readonly expose: boolean;
}

const STATUSES: readonly string[] = ['success', 'failure', 'preConditionFailed'];
const TEXT: JsonSchema = { type: 'string' };
const ERRORS: JsonSchema = {
  type: 'array',
  items: {
    type: 'object',
    required: ['path', 'code', 'message'],
    properties: { path: TEXT, code: TEXT, message: TEXT, params: { type: 'array', items: {} } },
  },
};

export function describeResponses(useCase: Explanation, route: Route): MethodDecorator[] {
  const { responses, documentedStatuses } = route;
  const answer = (status: Status, type?: string): Answered => {
    const declared = declaredFor({ status, type: type ?? status }, responses);
    const fallback = status === 'success' ? route.status : defaultRefusal(status);
    return {
      type,
      status: declared.status ?? fallback,
      expose: declared.expose === true && type !== 'validationFailed',
    };
  };

  const parts = useCasesWithin(useCase);
  const preConditions = new Set(parts.flatMap((part) => part.preConditions.map(({ name }) => name)));
  const validates = parts.some(
    ({ input, steps }) => input !== 'untouched' || steps.some(({ validators }) => validators.length > 0),
  );
  // Only the compiler knows how steps can end. Of the types that @Respond names, the status code tells which succeed.
  const named = Object.keys(responses).filter((key) => !STATUSES.includes(key) && !preConditions.has(key));
  const answers = [
    ...[...preConditions].map((name) => answer('preConditionFailed', name)),
    ...[...new Set([...named, ...(validates ? ['validationFailed'] : [])])].map((type) => answer('failure', type)),
    ...(responses.failure === undefined ? [] : [answer('failure')]),
  ];
  const success = answer('success', 'ok').status;

  return [...new Set([success, ...answers.map(({ status }) => status)])]
    .filter((status) => !documentedStatuses.includes(status))
    .map((status) => {
      const these = answers.filter((each) => each.status === status);
      if (status === success || status < 400) return ApiResponse({ status, description: phraseOf(status) });
      const description = `${phraseOf(status)}: ${these.map(({ type }) => type ?? 'any other failure').join(', ')}`;
      return ApiResponse({ status, description, content: { [PROBLEM_JSON]: { schema: problemOf(status, these) } } });
    });
}

/** The members of `all` are left out, as their endings are only its value. */
function useCasesWithin(useCase: Explanation): Explanation[] {
  const inner = useCase.kind === 'all' ? [] : useCase.steps.flatMap((step) => step.useCase ?? []);
  return [useCase, ...inner.flatMap(useCasesWithin)];
}

/** `code` is no enum, since a step may fail with a type that `@Respond` does not name. */
function problemOf(status: number, answers: readonly Answered[]): object {
  return {
    type: 'object',
    required: ['type', 'title', 'status', 'code'],
    properties: {
      type: { type: 'string', enum: ['about:blank'] },
      title: { type: 'string', enum: [phraseOf(status)] },
      status: { type: 'integer', enum: [status] },
      code: { ...TEXT, ...(answers[0]?.type && { example: answers[0].type }) },
      ...(answers.some(({ type }) => type === 'validationFailed') && { errors: ERRORS }),
      ...(answers.some(({ expose }) => expose) && { data: { description: "The failure's value." } }),
    },
  };
}
