export { Durable, type DurableRun } from './durable';
export { DurableError, type DurableErrorCode } from './error';
export type { DurableOptions, TestDurableOptions } from './options';
export type { DurableStatus, DurableWait } from './status';
export { testDurable, type TestDurable } from './test-durable';
export { pauseFor, waitFor } from './waits';
