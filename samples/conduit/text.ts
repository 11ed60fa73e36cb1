import { applyDecorators } from '@nestjs/common';
import { MaxLength, NotContains } from 'class-validator';

/** The rules of every text that reaches PostgreSQL, which cannot hold the character NUL. */
export function Text(maxLength: number, { each = false } = {}): PropertyDecorator {
  return applyDecorators(
    MaxLength(maxLength, { each }),
    NotContains('\0', { each, message: '$property must not hold the character NUL' }),
  );
}
