// A random flow must end durably as it does under execute: with no crash, and with one at any of its records.
import fc from 'fast-check';
import { all, Engine, failure, finish, firstOf, flow, onlyIf, Outcome, parallel, type Class } from 'casework';
import { MemoryHost } from '../../lib/dbos/hosts/memory';
import { InMemory } from '../../lib/dbos/test-durable';
import { forever, unit, type StepPlan } from './support';

const SEED = Number(process.env.SEED ?? 17);
const RUNS = Number(process.env.RUNS ?? 150);

interface StepSpec {
  does: 'gives' | 'nothing' | 'fails' | 'throws' | 'throwsOnce' | 'finishes';
  undo: 'none' | 'works' | 'throws';
  effect: boolean;
  retry: boolean;
}
type Spec =
  | { kind: 'unit'; steps: StepSpec[]; safe: boolean; retry: boolean }
  | { kind: 'flow' | 'firstOf' | 'all' | 'parallel' | 'onlyIf'; members: Spec[]; safe: boolean; retry: boolean };

const rarely = fc.nat(5).map((number) => number === 0);
const weighted = <T extends string>(weights: Record<T, number>) =>
  fc.constantFrom(...Object.entries<number>(weights).flatMap(([name, count]) => Array<T>(count).fill(name as T)));
const stepSpec = fc.record<StepSpec>({
  does: weighted({ gives: 16, nothing: 3, fails: 2, throws: 1, throwsOnce: 1, finishes: 1 }),
  undo: weighted({ works: 24, none: 8, throws: 1 }),
  effect: rarely,
  retry: rarely,
});
const specOf = (depth: number): fc.Arbitrary<Spec> => {
  const options = { safe: rarely, retry: rarely };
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
class World {
  readonly events: string[] = [];
  readonly standing = new Map<string, string>();
  readonly effects = new Map<string, string>();
  readonly spent = new Set<string>();
  readonly thrown = new Set<string>();
  readonly misuses: string[] = [];
  hasParallel = false;
  hasFlaky = false;
  private count = 0;

  readonly Effect = unit('Effect', ({ from }, _, { key }) => {
    this.events.push(`effect ${from}`);
    this.effects.set(key, from);
  });

  build(spec: Spec, racing = false): Class {
    const name = `${spec.kind}${++this.count}`;
    const options = { name, safe: spec.safe, ...(spec.retry && { retry: { attempts: 2, delay: 0 } }) };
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
    const { events, standing, spent, thrown, misuses, Effect } = this;
    return {
      ...(spec.retry && { retry: { attempts: 2, delay: 0 } }),
      async run(_, __, call) {
        events.push(name);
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

function shown(value: any): unknown {
  if (Outcome.is(value)) return { status: value.status, type: value.type, value: shown(value.value) };
  if (Array.isArray(value)) return value.map(shown);
  if (value instanceof Error) return [value.name, value.message, shown((value as any).errors), shown(value.cause)];
  return value?.exception ? shown(value.exception) : value;
}

async function executed(spec: Spec) {
  const world = new World();
  const ending = await new Engine().execute(world.build(spec), { given: 1 } as never, { user: 7 }).then(shown, shown);
  return { world, ending };
}

/** With `crashAt`, the process dies just before that record is stored, or just after. */
async function durably(spec: Spec, crashAt = -1) {
  const world = new World();
  const Root = world.build(spec);
  const host = new MemoryHost();
  let moments = 0;
  let dead = false;
  const serve = host.serve.bind(host);
  host.serve = (worker) => {
    const work = worker.work.bind(worker);
    worker.work = (id, run, log) => {
      const { append } = log;
      const moment = async () => {
        if (moments++ === crashAt) {
          dead = true;
          await host.close();
          setImmediate(() => void durable.restart().then(() => (dead = false)));
        }
        if (dead) await forever();
      };
      log.append = async (name, text) => {
        await moment();
        await append(name, text);
        await moment();
      };
      return work(id, run, log);
    };
    // A dead process waits for nothing.
    (worker as any).close = async () => undefined;
    serve(worker);
  };
  const durable: InMemory = new InMemory([Root, world.Effect], { retry: 1 }, host);
  const run = await durable.start(Root, { given: 1 } as never, { user: 7 });
  const ending = await run.outcome({ timeout: 3000 }).then(shown, shown);
  return { world, ending, moments };
}

test('a random flow has the outcome, undos and effects that it has under execute', async () => {
  const seen = { undos: 0, effects: 0, parallel: 0 };
  const property = fc.asyncProperty(specOf(3), async (spec) => {
    const [plain, durable] = [await executed(spec), await durably(spec)];
    expect(durable.ending).toEqual(plain.ending);
    expect(durable.world.left).toEqual(plain.world.left);
    if (plain.world.hasParallel) seen.parallel++;
    else expect(durable.world.events).toEqual(plain.world.events);
    seen.undos += plain.world.spent.size;
    seen.effects += plain.world.effects.size;
  });
  await fc.assert(property, { seed: SEED, numRuns: RUNS });
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(20);
});

test('and so it has after a crash before or after any of its records', async () => {
  let crashes = 0;
  const property = fc.asyncProperty(specOf(2), async (spec) => {
    const plain = await executed(spec);
    // The repeat of a step that throws once would not throw.
    fc.pre(!plain.world.hasFlaky);
    const { moments } = await durably(spec);
    for (let moment = 0; moment < moments; moment++, crashes++) {
      const { ending, world } = await durably(spec, moment);
      expect({ moment, ending, ...world.left }).toEqual({ moment, ending: plain.ending, ...plain.world.left });
    }
  });
  await fc.assert(property, { seed: SEED, numRuns: RUNS / 3, endOnFailure: true });
  expect(crashes).toBeGreaterThan(300);
});
