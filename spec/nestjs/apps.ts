// The specs of this folder also run on Nest 12, under `node --test` (see spec/package/nest-12).
// So of jest they use only describe, it, the hooks and expect.
import { Module, type INestApplication, type INestApplicationContext, type ModuleMetadata } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { CaseworkModule } from 'casework/nestjs';

export const platforms = { Express: ExpressAdapter, Fastify: FastifyAdapter };
export type Platform = (typeof platforms)[keyof typeof platforms];

type Sent = { body?: unknown; user?: string };

const quiet = { logger: false, abortOnError: false } as const;

export function moduleOf(metadata: ModuleMetadata) {
  @Module(metadata)
  class FeatureModule {}
  return FeatureModule;
}

export function withCasework({ imports = [], ...rest }: ModuleMetadata): ModuleMetadata {
  return { imports: [CaseworkModule.forRoot(), ...imports], ...rest };
}

/** An application with no HTTP. */
export function boot(metadata: ModuleMetadata): Promise<INestApplicationContext> {
  return NestFactory.createApplicationContext(moduleOf(metadata), quiet);
}

export function create(Adapter: Platform, metadata: ModuleMetadata): Promise<INestApplication> {
  return NestFactory.create(moduleOf(metadata), new Adapter(), quiet);
}

export async function serve(
  Adapter: Platform,
  metadata: ModuleMetadata,
  setUp: (app: INestApplication) => unknown = () => {},
) {
  const app = await create(Adapter, metadata);
  await setUp(app);
  await app.listen(0, '127.0.0.1');
  const url = await app.getUrl();

  function send(route: string, { body, user }: Sent = {}) {
    const [method, path] = route.split(' ');
    const isForm = body instanceof FormData || body instanceof URLSearchParams;
    return fetch(url + path, {
      method,
      redirect: 'manual',
      headers: {
        ...(body !== undefined && !isForm && { 'content-type': 'application/json' }),
        ...(user && { 'x-user': user }),
      },
      body: isForm ? body : JSON.stringify(body),
    });
  }

  async function request(route: string, sent?: Sent) {
    const response = await send(route, sent);
    const type = response.headers.get('content-type')?.split(';')[0];
    const text = await response.text();
    return { status: response.status, type, body: type?.endsWith('json') ? JSON.parse(text) : text };
  }
  return { app, send, request, close: () => app.close() };
}

export type Server = Awaited<ReturnType<typeof serve>>;
