// A random flow must end durably as it does under execute: with no crash, and with one at any of its records.
import fc from 'fast-check';
import { Engine } from 'casework';
import { MemoryHost } from '../../lib/dbos/hosts/memory';
import { InMemory } from '../../lib/dbos/test-durable';
import { shown, specOf, World, type Spec } from './model';
import { forever } from './support';

const SEED = Number(process.env.SEED ?? 17);
const RUNS = Number(process.env.RUNS ?? 80);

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
  const ending = await run.outcome({ timeout: 20_000 }).then(shown, shown);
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
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(10);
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
  await fc.assert(property, { seed: SEED, numRuns: RUNS / 5, endOnFailure: true });
  expect(crashes).toBeGreaterThan(100);
});
