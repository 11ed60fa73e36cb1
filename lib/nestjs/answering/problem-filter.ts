import { Catch, HttpException, type ArgumentsHost, type ExceptionFilter } from '@nestjs/common';
import { throwError } from 'rxjs';
import type { Refusal } from '../../http/problem';
import { textOf } from '../../http/to-http';
import { Kind } from '../../index';
import { isSent, setHead, type Reply } from './exchange';

/** Carries a problem out through the route's interceptors, and past its `@Redirect` or `@Render`. */
export class ProblemException extends HttpException {
  readonly #refusal: Refusal;

  constructor(refusal: Refusal) {
    super(refusal.body as object, refusal.problem.status);
    this.message = refusal.problem.code;
    this.#refusal = refusal;
  }

  get refusal(): Refusal {
    return this.#refusal;
  }
}

/** Sends the problem in its transport's way. Nest's own filters would change its content type, or hide it. */
@Catch(ProblemException)
export class ProblemFilter implements ExceptionFilter<ProblemException> {
  catch({ refusal }: ProblemException, host: ArgumentsHost): unknown {
    const { problem, headers, body } = refusal;
    switch (host.getType<string>()) {
      case 'rpc':
        return throwError(() => body);
      case 'graphql':
        // GraphQL takes the `extensions` of any error, so its package is not needed.
        throw Object.assign(new Error(problem.detail ?? problem.title), {
          stack: problem.code,
          extensions: { code: problem.code, ...(Kind.Object.is(body) ? body : { body }) },
        });
      default: {
        const reply = host.switchToHttp().getResponse<Reply>();
        if (isSent(reply)) return undefined;
        setHead(reply, { status: problem.status, headers });
        reply.send(textOf(body, headers['content-type']));
        return undefined;
      }
    }
  }
}
