import { EXCEPTION_FILTERS_METADATA, INTERCEPTORS_METADATA } from '@nestjs/common/constants';
import { ownResponsesOf } from './exchange';
import { OutcomeInterceptor } from './interceptor';
import { ProblemFilter } from './problem-filter';
import { joinSerializer } from './serializer';

const filter = new ProblemFilter();
/** Nest builds only the classes that it has met while scanning, as it has on a handler with `@Respond`. */
const interceptor = new OutcomeInterceptor();

/** Makes a handler's outcomes its answers. The last interceptor is the innermost, and the last filter is asked first. */
export function answerOutcomesOf(handler: object): void {
  joinSerializer(handler);
  const own = ownResponsesOf(handler) ? OutcomeInterceptor : interceptor;
  Reflect.defineMetadata(INTERCEPTORS_METADATA, [...otherInterceptorsOf(handler), own], handler);
  const filters: unknown[] = Reflect.getMetadata(EXCEPTION_FILTERS_METADATA, handler) ?? [];
  Reflect.defineMetadata(EXCEPTION_FILTERS_METADATA, [...filters.filter((each) => each !== filter), filter], handler);
}

export function removeInterceptorFrom(handler: object): void {
  Reflect.defineMetadata(INTERCEPTORS_METADATA, otherInterceptorsOf(handler), handler);
}

/** For a handler or a controller. */
export function otherInterceptorsOf(target: object): unknown[] {
  const all: unknown[] = Reflect.getMetadata(INTERCEPTORS_METADATA, target) ?? [];
  return all.filter((each) => each !== interceptor && each !== OutcomeInterceptor);
}
