import { context, trace } from '@opentelemetry/api';
import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks';
import { BasicTracerProvider, InMemorySpanExporter, SimpleSpanProcessor } from '@opentelemetry/sdk-trace-base';

/** Registers the real SDK for the file. Each test starts with no spans. */
export function useSdk() {
  const exporter = new InMemorySpanExporter();
  beforeAll(() => {
    context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
    trace.setGlobalTracerProvider(new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }));
  });
  beforeEach(() => exporter.reset());
  afterAll(() => [context, trace].forEach((api) => api.disable()));

  const spans = () => exporter.getFinishedSpans();
  function pathOf({ name, parentSpanContext }: ReturnType<typeof spans>[number]): string {
    const parent = spans().find((span) => span.spanContext().spanId === parentSpanContext?.spanId);
    return parent ? `${pathOf(parent)} > ${name}` : name;
  }
  return { spans, paths: () => spans().map(pathOf) };
}

export function inSpan<T>(name: string, work: () => T): Promise<Awaited<T>> {
  return trace.getTracer('app').startActiveSpan(name, (span) => Promise.resolve(work()).finally(() => span.end()));
}
