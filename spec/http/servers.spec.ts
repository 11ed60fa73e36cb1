import { createAdaptorServer } from '@hono/node-server';
import { execute } from 'casework';
import { toHttp, toResponse } from 'casework/http';
import express from 'express';
import { Hono } from 'hono';
import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { CreateRepository, outage } from './repositories';

const responses = { ok: 201, userRequired: 401, nameTaken: { status: 409, expose: true } };

const frameworks = {
  Express(log: unknown[]) {
    const app = express().use(express.json());
    app.post('/', async (request, response) => {
      const outcome = await execute(CreateRepository, request.body, { user: request.get('x-user') });
      const { status, headers, body } = toHttp(outcome, responses);
      response.status(status).set(headers).send(body);
    });
    app.use((error, _request, response, _next) => {
      log.push(error);
      response.sendStatus(500);
    });
    return createServer(app);
  },

  Hono(log: unknown[]) {
    const app = new Hono();
    app.post('/', async (c) =>
      toResponse(await execute(CreateRepository, await c.req.json(), { user: c.req.header('x-user') }), responses),
    );
    app.onError((error, c) => {
      log.push(error);
      return c.text('Internal Server Error', 500);
    });
    return createAdaptorServer({ fetch: app.fetch, overrideGlobalObjects: false }) as Server;
  },
};

describe.each(Object.entries(frameworks))('on %s', (_name, create) => {
  const log: unknown[] = [];
  const server = create(log);
  beforeAll(() => once(server.listen(0, '127.0.0.1'), 'listening'));
  afterAll(() => once(server.close(), 'close'));

  async function post(name: unknown, user?: string) {
    const response = await fetch(`http://127.0.0.1:${(server.address() as AddressInfo).port}`, {
      method: 'POST',
      headers: { 'content-type': 'application/json', ...(user && { 'x-user': user }) },
      body: JSON.stringify({ name }),
    });
    const type = response.headers.get('content-type')?.split(';')[0];
    return {
      status: response.status,
      type,
      body: type?.endsWith('json') ? await response.json() : await response.text(),
    };
  }

  const problem = (status: number, title: string, code: string, rest = {}) => ({
    status,
    type: 'application/problem+json',
    body: { type: 'about:blank', title, status, code, ...rest },
  });

  it('sends a success as JSON, without what is excluded', async () => {
    expect(await post('née', 'admin')).toEqual({
      status: 201,
      type: 'application/json',
      body: { id: '9007199254740993', name: 'née', createdAt: '2024-03-01T10:00:00.000Z' },
    });
  });

  it('sends 204 for a success with no value', async () => {
    expect(await post('again', 'admin')).toMatchObject({ status: 204, body: '' });
  });

  it('answers a failed pre-condition as declared, else with 403', async () => {
    expect(await post({ $ne: null })).toEqual(problem(401, 'Unauthorized', 'userRequired'));
    expect(await post('docs', 'guest')).toEqual(problem(403, 'Forbidden', 'adminRequired'));
  });

  it('lists the faults of the input', async () => {
    const errors = [{ path: 'name', code: 'isLength', message: expect.stringContaining('8'), params: [1, 8] }];
    expect(await post('far too long', 'admin')).toEqual(
      problem(422, 'Unprocessable Entity', 'validationFailed', { errors }),
    );
  });

  it("sends a failure's data only when it is exposed", async () => {
    expect(await post('taken', 'admin')).toEqual(problem(409, 'Conflict', 'nameTaken', { data: { name: 'taken' } }));
    expect(await post('full', 'admin')).toEqual(problem(422, 'Unprocessable Entity', 'quotaReached'));
  });

  it("hands a step's or a pre-condition's exception to the framework", async () => {
    for (const response of [await post('crash', 'admin'), await post('docs', 'broken')])
      expect(response).toMatchObject({ status: 500, body: 'Internal Server Error' });
    expect(log).toEqual([outage, outage]);
  });
});
