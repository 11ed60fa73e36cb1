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
  @ApiProperty({ type: [String], description: 'What is wrong, a sentence for each fault.' }) readonly body!: string[];
}

/** The error body that RealWorld's clients know. */
export class ErrorResponse {
  @ApiProperty() readonly errors!: ErrorMessages;
}

export function toErrorBody({ errors, detail, title }: Problem): ErrorResponse {
  return { errors: { body: errors?.map(({ message }) => message) ?? [detail ?? title] } };
}

/** Gives that body to what is refused before any use case, such as an unknown route or a body that is too large. */
@Catch()
export class ErrorFilter extends BaseExceptionFilter {
  override catch(error: unknown, host: ArgumentsHost): void {
    super.catch(reworded(error) ?? error, host);
  }
}

function reworded(error: unknown): HttpException | undefined {
  if (!(error instanceof Error) || !('status' in error) || typeof error.status !== 'number') return undefined;
  const isAnswered = error instanceof HttpException && 'errors' in Object(error.getResponse());
  if (isAnswered || error.status >= 500) return undefined;
  return new HttpException({ errors: { body: [error.message] } }, error.status);
}
