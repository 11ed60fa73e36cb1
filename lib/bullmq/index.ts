export { JobError } from './job-error';
export { UseCaseQueue, type UseCaseJob, type UseCaseQueueOptions } from './queue';
export { UseCaseWorker, type UseCaseWorkerOptions } from './worker';
