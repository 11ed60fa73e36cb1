import { UseCaseQueue, UseCaseWorker } from 'casework/bullmq';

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
