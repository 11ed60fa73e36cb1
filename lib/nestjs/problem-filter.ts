import { Catch, HttpException, type ArgumentsHost, type ExceptionFilter } from '@nestjs/common';
import { PROBLEM_JSON, type Problem } from '../http/problem';

/** What Express's response and Fastify's reply have in common. */
export interface Reply {
  /** Express */
  readonly headersSent?: boolean;
  /** Fastify */
  readonly sent?: boolean;
  status(code: number): unknown;
  header(name: string, value: string): unknown;
  getHeader(name: string): unknown;
  send(body: string): unknown;
}

/** Whether a handler with `@Res()` has answered by itself. */
export function isSent({ headersSent, sent }: Reply): boolean {
  return headersSent === true || sent === true;
}

/** Carries a problem out through the route's interceptors, and past its `@Redirect` or `@Render`. */
export class ProblemException extends HttpException {
  constructor(problem: Problem) {
    super(problem, problem.status);
    this.message = problem.code;
  }
}

/** Sends the problem. Nest's own filter would change its content type. */
@Catch(ProblemException)
export class ProblemFilter implements ExceptionFilter<ProblemException> {
  catch(exception: ProblemException, host: ArgumentsHost): void {
    const reply = host.switchToHttp().getResponse<Reply>();
    if (isSent(reply)) return;
    reply.status(exception.getStatus());
    reply.header('content-type', PROBLEM_JSON);
    reply.send(JSON.stringify(exception.getResponse()));
  }
}
