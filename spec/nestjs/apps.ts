// The specs of this folder also run on Nest 12, under `node --test` (see spec/package/nest-12).
// So of jest they use only describe, it, the hooks and expect.
import { Module, type INestApplication, type INestApplicationContext, type ModuleMetadata } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { CaseworkModule } from 'casework/nestjs';

export const platforms = { Express: ExpressAdapter, Fastify: FastifyAdapter };
export type Platform = (typeof platforms)[keyof typeof platforms];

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

export async function serve(Adapter: Platform, metadata: ModuleMetadata, setUp = (_app: INestApplication) => {}) {
  const app = await create(Adapter, metadata);
  setUp(app);
  await app.listen(0, '127.0.0.1');
  const url = await app.getUrl();

  async function request(route: string, { body, user }: { body?: unknown; user?: string } = {}) {
    const [method, path] = route.split(' ');
    const response = await fetch(url + path, {
      method,
      redirect: 'manual',
      headers: { ...(body !== undefined && { 'content-type': 'application/json' }), ...(user && { 'x-user': user }) },
      body: JSON.stringify(body),
    });
    const type = response.headers.get('content-type')?.split(';')[0];
    const text = await response.text();
    return { status: response.status, type, body: type?.endsWith('json') ? JSON.parse(text) : text };
  }
  return { request, close: () => app.close() };
}

export type Server = Awaited<ReturnType<typeof serve>>;
