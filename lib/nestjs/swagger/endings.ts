import { PARAMTYPES_METADATA } from '@nestjs/common/constants';
import type { Class, Explanation } from '../../index';

/** How a use case can end, as far as that can be known at run time. */
export interface Endings {
  readonly preConditions: readonly string[];
  readonly validates: boolean;
  /** The types of the `failure(…)` that its classes' text holds. */
  readonly failures: readonly string[];
  /** The same for `success(…)` and `finish(…)`. */
  readonly successes: readonly string[];
  /** Whether there is a `failure(…)` whose type is worked out as it runs. */
  readonly isOpen: boolean;
  /** Whether it may end with this type, which an application has an answer for. */
  mayEndWith(type: string): boolean;
}

const FAILURE = /\bfailure\)?\(\s*(?:(['"`])([^'"`$\\]+)\1\s*[,)]|(\{)|(new\b))?/g;
const SUCCESS = /\b(?:success|finish)\)?\(\s*['"`]([^'"`]+)/g;

/** Only the compiler knows how steps end, so the text of the classes, and of those that they are given, is read. */
export function endingsOf(useCase: Explanation): Endings {
  const parts = useCasesWithin(useCase);
  const { useCases, collaborators } = useCase.classes;
  const text = useCase.kind === 'all' ? '' : classesBehind([...useCases, ...collaborators]).join('\n');
  const calls = [...text.matchAll(FAILURE)].filter(([, , , , isError]) => !isError);
  const failures = calls.flatMap(([, , type, isObject]) => type ?? (isObject ? 'error' : []));
  return {
    preConditions: [...new Set(parts.flatMap((part) => part.preConditions.map(({ name }) => name)))],
    validates: parts.some(
      ({ input, steps }) => input !== 'untouched' || steps.some(({ validators }) => validators.length > 0),
    ),
    failures: [...new Set(failures)],
    successes: [...text.matchAll(SUCCESS)].map(([, type]) => type as string),
    isOpen: failures.length < calls.length,
    mayEndWith: (type) =>
      type === 'exception'
        ? parts.some(({ safe }) => safe)
        : failures.includes(type) || [...`'"\``].some((quote) => text.includes(quote + type + quote)),
  };
}

/** The members of `all` are left out, as their endings are only its value. */
function useCasesWithin(useCase: Explanation): Explanation[] {
  const inner = useCase.kind === 'all' ? [] : useCase.steps.flatMap((step) => step.useCase ?? []);
  return [useCase, ...inner.flatMap(useCasesWithin)];
}

function classesBehind(classes: readonly Class[]): string[] {
  const found = new Set<Class>(classes);
  for (const type of found) {
    const near: Class[] = [Object.getPrototypeOf(type), ...(Reflect.getMetadata(PARAMTYPES_METADATA, type) ?? [])];
    for (const each of near) if (each?.prototype) found.add(each);
  }
  return [...found].map((type) => Function.prototype.toString.call(type));
}
