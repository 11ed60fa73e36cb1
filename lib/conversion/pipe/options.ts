import type { ClassTransformOptions } from 'class-transformer';
import type { ValidatorOptions } from 'class-validator';

/** What a team gives to Nest's `ValidationPipe`. */
export interface PipeOptions extends ValidatorOptions {
  /** For `plainToInstance`. */
  readonly transformOptions?: ClassTransformOptions;
  /** Ignored: the step always gets the instance. */
  readonly transform?: boolean;
  /** Ignored. */
  readonly disableErrorMessages?: boolean;
  /** Ignored. */
  readonly errorHttpStatusCode?: number;
  /** Ignored. */
  readonly exceptionFactory?: unknown;
  /** Ignored. */
  readonly maxErrorMessagesLength?: unknown;
  /** Ignored. */
  readonly expectedType?: unknown;
  /** Ignored. */
  readonly validateCustomDecorators?: boolean;
  /** Ignored. */
  readonly validatorPackage?: unknown;
  /** Ignored. */
  readonly transformerPackage?: unknown;
}
