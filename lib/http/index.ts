export type { Answer, Responses } from './responses';
export { toHttp, toResponse, type HttpResponse } from './to-http';
