// Random flows, whose steps act on a world that can be compared afterwards.
import fc from 'fast-check';
import { all, failure, finish, firstOf, flow, onlyIf, Outcome, parallel, type Class } from 'casework';
import { unit, type StepPlan } from './support';

interface StepSpec {
  does: 'gives' | 'nothing' | 'fails' | 'throws' | 'throwsOnce' | 'finishes';
  undo: 'none' | 'works' | 'throws';
  effect: boolean;
  retry: boolean;
}
export type Spec = { transaction: boolean } & (
  | { kind: 'unit'; steps: StepSpec[]; safe: boolean; retry: boolean }
  | { kind: 'flow' | 'firstOf' | 'all' | 'parallel' | 'onlyIf'; members: Spec[]; safe: boolean; retry: boolean }
);

const rarely = fc.nat(5).map((number) => number === 0);
const weighted = <T extends string>(weights: Record<T, number>) =>
  fc.constantFrom(...Object.entries<number>(weights).flatMap(([name, count]) => Array<T>(count).fill(name as T)));
const stepSpec = fc.record<StepSpec>({
  does: weighted({ gives: 16, nothing: 3, fails: 2, throws: 1, throwsOnce: 1, finishes: 1 }),
  undo: weighted({ works: 24, none: 8, throws: 1 }),
  effect: rarely,
  retry: rarely,
});
export const specOf = (depth: number): fc.Arbitrary<Spec> => {
  const options = { safe: rarely, retry: rarely, transaction: fc.nat(2).map((number) => number === 0) };
  const leaf = fc.record({
    kind: fc.constant('unit' as const),
    steps: fc.array(stepSpec, { minLength: 1, maxLength: 3 }),
    ...options,
  });
  if (depth === 0) return leaf;
  const kind = weighted({ flow: 4, firstOf: 2, all: 1, parallel: 2, onlyIf: 1 });
  const members = fc.array(specOf(depth - 1), { minLength: 1, maxLength: 3 });
  return fc.oneof(leaf, { arbitrary: fc.record({ kind, members, ...options }), weight: depth });
};

/** An outside service that honours idempotency keys. */
export class World {
  readonly events: string[] = [];
  readonly standing = new Map<string, string>();
  readonly effects = new Map<string, string>();
  readonly spent = new Set<string>();
  readonly thrown = new Set<string>();
  readonly misuses: string[] = [];
  hasParallel = false;
  hasFlaky = false;
  private count = 0;

  readonly Effect: Class;

  /** With `write`, some members have a transaction, and each step writes in it. */
  constructor(
    private readonly prefix = '',
    private readonly write?: (what: string) => Promise<unknown>,
  ) {
    this.Effect = unit(`${prefix}Effect`, ({ from }, _, { key }) => {
      this.events.push(`effect ${from}`);
      this.effects.set(key, from);
    });
  }

  build(spec: Spec, racing = false): Class {
    const name = `${this.prefix}${spec.kind}${++this.count}`;
    const transaction = spec.transaction && this.write !== undefined;
    const options = { name, transaction, safe: spec.safe, ...(spec.retry && { retry: { attempts: 2, delay: 0 } }) };
    if (spec.kind === 'unit')
      return unit(
        name,
        spec.steps.map((step, index) => this.step(step, `${name}.${index}`, racing)),
        options,
      );
    this.hasParallel ||= spec.kind === 'parallel';
    const members = spec.members.map((member) => this.build(member, racing || spec.kind === 'parallel'));
    if (spec.kind === 'onlyIf') return onlyIf((data) => Object.keys(data).length % 2 === 0, members[0], options);
    const compose: any = { flow, firstOf, all, parallel }[spec.kind];
    return compose(members, { ...options, allow: ['unmergedResult'] });
  }

  /** Which of two siblings fails first is a race, so there all failures are alike. */
  private step(spec: StepSpec, name: string, racing: boolean): StepPlan {
    const does = racing && spec.does.startsWith('throws') ? 'fails' : spec.does;
    this.hasFlaky ||= does === 'throwsOnce';
    const { events, standing, spent, thrown, misuses, Effect, write } = this;
    return {
      ...(spec.retry && { retry: { attempts: 2, delay: 0 } }),
      async run(_, __, call) {
        events.push(name);
        // What a sibling has committed by the time of a failure is a race too.
        if (call.transaction && !racing) await write?.(name);
        if (does === 'fails') return failure('refused', racing ? {} : { name });
        if (does === 'throws' || (does === 'throwsOnce' && !thrown.has(name) && thrown.add(name)))
          throw new Error(name);
        if (spent.has(call.key)) misuses.push(`${name} used the key of a step that was undone`);
        if (spec.undo !== 'none') standing.set(call.key, name);
        this[name] = call.key;
        if (spec.effect) call.afterCommit(Effect, { from: name });
        const value = { [name]: Object.keys(call.data).length };
        return does === 'gives' ? value : does === 'finishes' ? finish('early', value) : undefined;
      },
      undo:
        spec.undo === 'none'
          ? undefined
          : function (value, context, call) {
              events.push(`undo ${name} ${JSON.stringify([value, context, call.data])}`);
              if (spec.undo === 'throws' && !racing) throw new Error(`undo ${name}`);
              standing.delete(this[name]);
              spent.add(this[name]);
            },
    };
  }

  get left() {
    return { standing: [...this.standing.values()].sort(), effects: [...this.effects.values()], misuses: this.misuses };
  }
}

export function shown(value: any): unknown {
  if (Outcome.is(value)) return { status: value.status, type: value.type, value: shown(value.value) };
  if (Array.isArray(value)) return value.map(shown);
  if (value instanceof Error) return [value.name, value.message, shown((value as any).errors), shown(value.cause)];
  return value?.exception ? shown(value.exception) : value;
}
