import { lineageOf } from '../kind/guards';
import type { Class } from '../kind/types';
import type { ParallelOptions, StepOptions } from './options';

/** One `@Input`, `@Output`, `@PreCondition` or `@Step`, as it was written. */
export interface Mark {
  readonly decorator: '@Input' | '@Output' | '@PreCondition' | '@Step';
  /** The class that the decorator stands in, which knows the member's emitted type. */
  readonly owner: Class;
  readonly argument: unknown;
  readonly options: StepOptions;
  /** Whether it was given arguments that nothing reads. */
  readonly surplus: boolean;
}

export interface MemberRecord {
  readonly marks: Mark[];
  readonly validators: unknown[];
}

export type Order = 'sequence' | 'firstOf' | 'all' | 'parallel';

export type Predicate = (data: unknown, context: unknown) => unknown;

export interface ClassRecord {
  /** Only a class with its own `@UseCase`, or a flow, has options. */
  options?: ParallelOptions;
  flow?: { readonly order: Order; readonly members: readonly unknown[]; readonly predicate?: Predicate | undefined };
  readonly members: Map<string, MemberRecord>;
  /** The use cases that extend it, which may use its helpers. */
  readonly heirs: Class[];
  /** Whether `@UseCase` stands on it more than once. */
  repeated?: boolean;
  /** Set for `pauseFor` and `waitFor`, which only a durable run can take. */
  wait?: { readonly event: string | undefined; readonly milliseconds: number };
}

const records = new WeakMap<object, ClassRecord>();

export function recordOf(type: Class): ClassRecord {
  const record = records.get(type) ?? { members: new Map(), heirs: [] };
  records.set(type, record);
  return record;
}

export function recordUseCase(type: Class, options: ParallelOptions): void {
  for (const parent of lineageOf(type).slice(0, -1).filter(isUseCase)) recordOf(parent).heirs.push(type);
  Object.assign(recordOf(type), { options, repeated: isUseCase(type) });
}

export function memberRecordOf(type: Class, name: string): MemberRecord {
  const { members } = recordOf(type);
  const member = members.get(name) ?? { marks: [], validators: [] };
  members.set(name, member);
  return member;
}

export function isUseCase(type: unknown): boolean {
  return records.get(type as object)?.options !== undefined;
}

/** The decorated members, a parent's first. One that is decorated again keeps its place, and nothing else. */
export function membersOf(type: Class): Map<string, MemberRecord> {
  const members = new Map<string, MemberRecord>();
  for (const [name, { marks, validators }] of lineageOf(type).flatMap((owner) => [...recordOf(owner).members])) {
    members.set(name, { marks: marks.length > 0 ? marks : (members.get(name)?.marks ?? []), validators });
  }
  return members;
}

export function optionsOf(type: Class): ParallelOptions {
  const written = lineageOf(type).flatMap((owner) => Object.entries(recordOf(owner).options ?? {}));
  return {
    ...Object.fromEntries(written.filter(([, value]) => value !== undefined)),
    name: recordOf(type).options?.name ?? type.name,
    description: recordOf(type).options?.description,
  };
}
