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
  readonly errorFormat?: unknown;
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

const OF_PIPE: Record<keyof PipeOptions, true> = {
  enableDebugMessages: true,
  skipUndefinedProperties: true,
  skipNullProperties: true,
  skipMissingProperties: true,
  whitelist: true,
  forbidNonWhitelisted: true,
  groups: true,
  always: true,
  strictGroups: true,
  dismissDefaultMessages: true,
  validationError: true,
  forbidUnknownValues: true,
  stopAtFirstError: true,
  transformOptions: true,
  transform: true,
  disableErrorMessages: true,
  errorHttpStatusCode: true,
  exceptionFactory: true,
  errorFormat: true,
  maxErrorMessagesLength: true,
  expectedType: true,
  validateCustomDecorators: true,
  validatorPackage: true,
  transformerPackage: true,
};

const OF_TRANSFORM: Record<keyof ClassTransformOptions, true> = {
  strategy: true,
  excludeExtraneousValues: true,
  groups: true,
  version: true,
  excludePrefixes: true,
  ignoreDecorators: true,
  targetMaps: true,
  enableCircularCheck: true,
  enableImplicitConversion: true,
  exposeDefaultValues: true,
  exposeUnsetFields: true,
};

/** Both libraries pass an unknown option by, so a misspelt `whitelist` lets every key in. */
export function unknownPipeOptions(options: PipeOptions): string[] {
  const unknown = (given: object, known: object): string[] =>
    Object.keys(given).filter((key) => !Object.hasOwn(known, key));
  return [
    ...unknown(options, OF_PIPE),
    ...unknown(options.transformOptions ?? {}, OF_TRANSFORM).map((key) => `transformOptions.${key}`),
  ];
}
