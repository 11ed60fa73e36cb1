import { context, SpanStatusCode, trace, type Span, type Tracer } from '@opentelemetry/api';
import { Kind, Outcome, type Middleware, type MiddlewareEvent } from '../index';

/** The options of `tracing`. */
export interface TracingOptions {
  /** The default is the tracer named `casework`, from the global provider. */
  readonly tracer?: Tracer;
}

/**
 * A middleware that opens a span for each use case, with a child for each pre-condition, step and undo.
 * Spans tell the status and type, never a value. Only an exception marks one as an error.
 *
 * @example
 * const engine = new Engine({ middleware: [tracing()] });
 */
export function tracing({ tracer = trace.getTracer('casework') }: TracingOptions = {}): Middleware {
  return (event, next) => {
    const { kind, name, member, attempt } = event;
    const attributes = {
      'casework.kind': kind,
      'casework.use_case': name,
      ...(member && { 'casework.member': member }),
      ...(attempt && { 'casework.attempt': attempt }),
    };
    const span = tracer.startSpan(spanName(event), { attributes });
    const threw = (error: unknown): never => {
      markAsError(span, error, error);
      span.end();
      throw error;
    };

    let ending: Outcome | Promise<Outcome>;
    try {
      ending = context.with(trace.setSpan(context.active(), span), next);
    } catch (error) {
      return threw(error);
    }
    // Under executeSync there is no promise, and none may be returned.
    return Outcome.is(ending) ? end(span, ending) : ending.then((outcome) => end(span, outcome), threw);
  };
}

function spanName({ kind, name, member }: MiddlewareEvent): string {
  if (kind === 'useCase') return name;
  return kind === 'undo' ? `undo ${name}.${member}` : `${name}.${member}`;
}

function end(span: Span, outcome: Outcome): Outcome {
  span.setAttributes({ 'casework.status': outcome.status, 'casework.type': outcome.type });
  if (outcome.type === 'exception') markAsError(span, Object(outcome.value).exception, outcome);
  span.end();
  return outcome;
}

/** `source` is the outcome or the thrown error, by which the call's secrets are found and masked. */
function markAsError(span: Span, exception: unknown, source: unknown): void {
  // Anything else that is thrown is a value, and stays out.
  const { message = '', stack = '' } = Kind.Error.is(exception) ? exception : {};
  const name = Kind.Error.is(exception) ? typeOf(exception) : '_OTHER';
  const scrub = (text: unknown): string => Outcome.scrub(source, String(text ?? ''));
  span.setAttribute('error.type', name);
  span.recordException({ name, message: scrub(message), stack: scrub(stack) });
  span.setStatus({ code: SpanStatusCode.ERROR, message: scrub(message) });
}

/** A class that sets no `name` inherits its parent's, which says less than its own. */
function typeOf(error: Error): string {
  const prototype: object | null = Object.getPrototypeOf(error);
  const isNamed = Object.hasOwn(error, 'name') || prototype === null || Object.hasOwn(prototype, 'name');
  return String((!isNamed && error.constructor?.name) || error.name);
}
