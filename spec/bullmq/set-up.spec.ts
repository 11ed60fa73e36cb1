import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import { createPostgresBackend, setDefaultBackendFactory } from 'bullmq';
import { Engine, Step, UseCase } from 'casework';
import { UseCaseQueue, UseCaseWorker } from 'casework/bullmq';
import { Pool } from 'pg';

// A refusal that failed would connect, so the address is that of the tests' own server.
const server = createServer((socket) => socket.destroy());
const address = () => ({ host: '127.0.0.1', port: (server.address() as AddressInfo).port });

beforeAll(() => once(server.listen(0, '127.0.0.1'), 'listening'));
afterAll(() => once(server.close(), 'close'));
afterEach(() => void jest.dontMock('@ungap/structured-clone'));

it('says what to install when the serialiser is missing', () => {
  jest.resetModules().doMock('@ungap/structured-clone', () => {
    throw new Error('Cannot find module');
  });
  expect(() => require('casework/bullmq')).toThrow('npm install @ungap/structured-clone');
});

it('does not guess where Redis is', () => {
  expect(() => new UseCaseQueue('mail', {} as never)).toThrow('"connection" must say where Redis is');
  expect(() => new UseCaseWorker('mail', [], undefined as never)).toThrow('"connection" must say where Redis is');
});

describe("BullMQ's PostgreSQL backend is refused", () => {
  afterEach(() => setDefaultBackendFactory());

  function expectRefusal(connection: any) {
    expect(() => new UseCaseQueue('mail', { connection })).toThrow('Queue mail: casework/bullmq runs on Redis, not on');
    expect(() => new UseCaseWorker('mail', [], { connection })).toThrow('Worker mail: casework/bullmq runs on Redis');
  }

  it.each([
    (url: string) => url,
    (url: string) => ({ connectionString: url }),
    (url: string) => new Pool({ connectionString: url }),
  ])('by its connection (%#)', (connectionTo) => {
    expectRefusal(connectionTo(`postgres://127.0.0.1:${address().port}/jobs`));
  });

  it('as the default backend', () => {
    setDefaultBackendFactory(createPostgresBackend as any);
    expectRefusal(address());
  });
});

it('refuses to start a worker on a strict engine, for a use case with a forgotten decorator', () => {
  @UseCase()
  class Delete {
    adminRequired() {
      return false;
    }
    @Step() run() {}
  }
  const options = { connection: address(), engine: new Engine({ strict: true }) };
  expect(() => new UseCaseWorker('mail', [Delete], options)).toThrow('Delete.adminRequired');
});
