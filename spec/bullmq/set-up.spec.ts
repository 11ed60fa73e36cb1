import { createPostgresBackend, setDefaultBackendFactory } from 'bullmq';
import { Engine, Step, UseCase } from 'casework';
import { UseCaseQueue, UseCaseWorker } from 'casework/bullmq';
import { Pool } from 'pg';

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
  const url = 'postgres://127.0.0.1:1/jobs';
  afterEach(() => setDefaultBackendFactory());

  function expectRefusal(connection: any) {
    expect(() => new UseCaseQueue('mail', { connection })).toThrow('Queue mail: casework/bullmq runs on Redis, not on');
    expect(() => new UseCaseWorker('mail', [], { connection })).toThrow('Worker mail: casework/bullmq runs on Redis');
  }

  it.each([url, { connectionString: url }, new Pool({ connectionString: url })])(
    'by its connection (%#)',
    expectRefusal,
  );

  it('as the default backend', () => {
    setDefaultBackendFactory(createPostgresBackend as any);
    expectRefusal({ host: '127.0.0.1', port: 1 });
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
  const options = { connection: { host: '127.0.0.1', port: 1 }, engine: new Engine({ strict: true }) };
  expect(() => new UseCaseWorker('mail', [Delete], options)).toThrow('Delete.adminRequired');
});
