export type { HttpOptions, Problem } from './problem';
export type { Answer, Responses } from './responses';
export { toHttp, toResponse, type HttpResponse } from './to-http';
