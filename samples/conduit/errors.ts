import { Catch, HttpException, type ArgumentsHost } from '@nestjs/common';
import { BaseExceptionFilter } from '@nestjs/core';
import { ApiProperty } from '@nestjs/swagger';
import type { Problem, Responses } from 'casework/http';

/** The answer to each pre-condition, for every route. A step's own failures are answered at their route. */
export const RESPONSES = {
  userRequired: { status: 401, detail: 'sign in first', headers: { 'www-authenticate': 'Token' } },
  authorRequired: { status: 403, detail: 'only its author may do that' },
  profileRequired: { status: 404, detail: 'there is no such profile' },
  articleRequired: { status: 404, detail: 'there is no such article' },
  commentRequired: { status: 404, detail: 'there is no such comment' },
} satisfies Responses;

class ErrorMessages {
  @ApiProperty({ type: [String], example: ['email must be an email'] }) readonly body!: string[];
}

/** The error body that RealWorld's clients know. */
export class ErrorResponse {
  @ApiProperty() readonly errors!: ErrorMessages;
}

export function toErrorBody({ errors, detail, title }: Problem): ErrorResponse {
  return { errors: { body: errors?.map(({ message }) => message) ?? [detail ?? title] } };
}

/** Gives that body to the refusals that are Nest's own too, such as an unknown route or broken JSON. */
@Catch(HttpException)
export class ErrorFilter extends BaseExceptionFilter {
  override catch(exception: HttpException, host: ArgumentsHost): void {
    const given = exception.getResponse();
    const body = typeof given === 'object' && 'errors' in given ? given : { errors: { body: [exception.message] } };
    super.catch(new HttpException(body, exception.getStatus()), host);
  }
}
