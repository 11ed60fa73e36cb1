import { DefinitionError, execute, executeSync, Outcome } from 'casework';
import { toHttp, toResponse } from 'casework/http';
import { CreateRepository, outage } from './repositories';

const ended = (name: string, user = 'admin') => executeSync(CreateRepository, { name }, { user });
const bodyOf = (...args: Parameters<typeof toHttp>) => JSON.parse(toHttp(...args).body!);

describe('responses', () => {
  it('answers a success with 200 by default', () => {
    expect(toHttp(ended('docs'))).toMatchObject({ status: 200, headers: { 'content-type': 'application/json' } });
  });

  it('prefers a type to a status, in either order', () => {
    expect(toHttp(ended('taken'), { failure: 400, nameTaken: 409 }).status).toBe(409);
    expect(toHttp(ended('taken'), { nameTaken: 409, failure: 400 }).status).toBe(409);
    expect(toHttp(ended('full'), { nameTaken: 409, failure: 400 }).status).toBe(400);
    expect(toHttp(ended('docs', 'guest'), { preConditionFailed: 404, failure: 400 }).status).toBe(404);
  });

  it("falls back on the status's code when a type only exposes", () => {
    expect(bodyOf(ended('taken'), { nameTaken: { expose: true } })).toMatchObject({
      status: 422,
      data: { name: 'taken' },
    });
    expect(toHttp(ended('taken'), { nameTaken: { expose: true }, failure: 400 }).status).toBe(400);
  });

  it('lets a type keep back what its status exposes', () => {
    const responses = { failure: { expose: true }, quotaReached: 402 };
    expect(bodyOf(ended('taken'), responses).data).toEqual({ name: 'taken' });
    expect(bodyOf(ended('full'), responses)).not.toHaveProperty('data');
  });

  it('never exposes the subject of a validation', () => {
    const body = bodyOf(ended('far too long'), { failure: { expose: true } });
    expect(Object.keys(body)).toEqual(['type', 'title', 'status', 'code', 'errors']);
  });

  it('rethrows an exception, whatever its status is answered with', () => {
    const responses = { failure: { status: 400, expose: true }, preConditionFailed: 403 };
    expect(() => toHttp(ended('crash'), responses)).toThrow(outage);
    expect(() => toHttp(ended('docs', 'broken'), responses)).toThrow(outage);
  });

  it('answers an exception that is named with a bare problem', () => {
    const bare = { type: 'about:blank', title: 'Service Unavailable', status: 503, code: 'exception' };
    expect(bodyOf(ended('crash'), { exception: 503 })).toEqual(bare);
    expect(bodyOf(ended('crash'), { exception: { status: 503, expose: true } as never })).toEqual(bare);
  });

  it.each([204, 205, 304])('sends no body with %i', async (status) => {
    for (const outcome of [ended('docs'), ended('taken')]) {
      const response = toResponse(outcome, { success: status, failure: status });
      expect([response.status, await response.text(), [...response.headers]]).toEqual([status, '', []]);
    }
  });

  it('keeps a declared status for a success with no value', () => {
    expect(toHttp(ended('again'), { success: 202 })).toEqual({ status: 202, headers: {}, body: undefined });
  });

  it('titles an unregistered status by its class', () => {
    expect(bodyOf(ended('taken'), { nameTaken: 499 }).title).toBe('Bad Request');
  });

  it('takes nothing from Object.prototype for a type of that name', () => {
    const outcome = Outcome.from({
      status: 'failure',
      type: 'constructor',
      value: {},
      useCase: CreateRepository,
      member: 'create',
    });
    expect(bodyOf(outcome, { failure: { status: 400, expose: true } })).toMatchObject({ status: 400, data: {} });
  });

  it.each([
    99,
    600,
    404.5,
    '404',
    null,
    { status: 0 },
    { code: 404 },
    { expose: 'no' },
    { headers: { 'a b': '' } },
    { type: 'a b' },
    { detail: 1 },
  ])('refuses the answer %j before its ending comes', (answer) => {
    expect(() => toHttp(ended('docs'), { nameTaken: answer as never })).toThrow(
      /CreateRepository: "nameTaken" must be a status code/,
    );
  });

  it('sends the headers of an answer, given or made from the value', () => {
    const created = toHttp(ended('docs'), { ok: { status: 201, headers: ({ name }) => ({ Location: `/r/${name}` }) } });
    expect(created.headers).toEqual({ 'content-type': 'application/json', location: '/r/docs' });
    const refused = toHttp(ended('full'), { quotaReached: { headers: { 'retry-after': 60, etag: undefined } } });
    expect(refused.headers).toEqual({ 'content-type': 'application/problem+json', 'retry-after': '60' });
    expect(toHttp(ended('again'), { success: { headers: { etag: 'a' } } }).headers).toEqual({ etag: 'a' });
  });

  it("keeps a user's text inside its header", () => {
    const response = toResponse(ended('é\r\nx: 1'), { ok: { headers: ({ name }) => ({ location: `/r/${name}` }) } });
    expect(response.headers.get('location')).toBe('/r/%C3%A9%0D%0Ax: 1');
    expect(() => toHttp(ended('docs'), { ok: { headers: (async () => ({})) as never } })).toThrow(/"headers" for 'ok'/);
  });

  it("writes a problem's type and detail, and no data with them", () => {
    const type = 'https://example.com/problems/name-taken';
    expect(bodyOf(ended('taken'), { nameTaken: { type, detail: ({ name }) => `${name} is in use` } })).toEqual({
      type,
      title: 'Unprocessable Entity',
      status: 422,
      code: 'nameTaken',
      detail: 'taken is in use',
    });
    expect(bodyOf(ended('crash'), { exception: { status: 503, detail: 'Later' } }).detail).toBe('Later');
  });

  it('sends the body that "problem" gives, as a problem only while it is one', () => {
    const outcome = ended('taken');
    const legacy = toHttp(outcome, { nameTaken: 409 }, { problem: ({ status }, { member }) => ({ status, member }) });
    expect(legacy).toEqual({
      status: 409,
      headers: { 'content-type': 'application/json' },
      body: '{"status":409,"member":"create"}',
    });
    const traced = toResponse(outcome, {}, { problem: (problem) => ({ ...problem, trace: 'a1' }) });
    expect(traced.headers.get('content-type')).toBe('application/problem+json');
    expect(bodyOf(ended('docs'), {}, { problem: () => 'never' })).toMatchObject({ name: 'docs' });
  });

  it.each([{ problem: () => {} }, { problem: async () => ({}) }, { problem: 1 }, { problems: () => 1 }, null])(
    'refuses the options %p',
    (options) => expect(() => toHttp(ended('taken'), {}, options as never)).toThrow(/"problem" must/),
  );

  it("sends a rule's context only when validationFailed itself is exposed", () => {
    const errors = [{ path: 'name', code: 'isLength', message: 'too long', context: { rule: 7 } }];
    const outcome = Outcome.from({ ...ended('far too long'), value: { errors }, useCase: Object, member: 'input' });
    expect(bodyOf(outcome, { failure: { expose: true } }).errors).toEqual([{ ...errors[0], context: undefined }]);
    expect(bodyOf(outcome, { validationFailed: { expose: true } }).errors).toEqual(errors);
  });

  it('asks for the missing await', () => {
    const pending = execute(CreateRepository, { name: 'docs' }, { user: 'admin' });
    expect(() => toHttp(pending as never)).toThrow(/Put "await"/);
    expect(() => toResponse({ status: 'success', type: 'ok', value: 1 } as never)).toThrow(DefinitionError);
  });
});
