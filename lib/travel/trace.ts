import type * as OpenTelemetry from '@opentelemetry/api';

/** A trace as it is stored: W3C Trace Context headers, or whatever the application's propagator writes. */
export type Headers = Readonly<Record<string, string>> | undefined;

function loadIfInstalled(): typeof OpenTelemetry | undefined {
  try {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- an import would make it a must
    return require('@opentelemetry/api');
  } catch {
    return undefined;
  }
}

const api = loadIfInstalled();

/** The active trace, as the application's propagator writes it. */
export function currentTrace(): Headers {
  const headers = {};
  api?.propagation.inject(api.context.active(), headers);
  if (Object.keys(headers).length > 0) return headers;

  // An application that makes no HTTP calls may well have no propagator.
  const span = api?.trace.getSpanContext(api.context.active());
  if (!span || !api?.isSpanContextValid(span)) return undefined;
  return { traceparent: `00-${span.traceId}-${span.spanId}-0${span.traceFlags & api.TraceFlags.SAMPLED}` };
}

/** Runs the work in the caller's trace, and never in the one that was active when the worker was made. */
export function withinTrace<T>(headers: Headers, work: () => T): T {
  if (!api) return work();
  if (!headers) return api.context.with(api.ROOT_CONTEXT, work);
  let context = api.propagation.extract(api.ROOT_CONTEXT, headers);
  const [, traceId, spanId, flags] = String(headers.traceparent).split('-');
  if (traceId && spanId && !api.trace.getSpanContext(context))
    context = api.trace.setSpanContext(context, { traceId, spanId, traceFlags: Number(`0x${flags}`), isRemote: true });
  return api.context.with(context, work);
}
