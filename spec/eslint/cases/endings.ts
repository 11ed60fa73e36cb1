import { Attribute, Engine, execute, executeSync, failure, PreCondition, Step, UseCase, Validate, type Call, type Outcome, type Runner } from 'casework';

declare const row: any;
declare const coin: boolean;
class Loose { satisfied() { return row.admin; } }

@UseCase()
export class Hidden {
  // reported: Hidden.policy has satisfied(), so the compiler takes it for a pre-condition
  @Attribute() readonly policy!: Loose;
  // reported: Hidden.admin returns any
  @PreCondition() admin() { return row.admin; }
  // reported: Hidden.later returns any
  @PreCondition() async later() { return row.admin; }
  // reported: Hidden.loose returns any
  @PreCondition() loose!: Loose;
  @PreCondition() annotated(): boolean { return row.admin; }
  @Step() anyIsLetThrough() { return row; }
  @Step() swallows(): object {
    // reported: The return type of Hidden.swallows is object, which swallows this ending
    return coin ? { id: 1 } : failure('gone');
  }
  // reported: Hidden.inferred is {}
  @Step() inferred() { return coin ? {} : failure('lost'); }
  @Step() keeps() { return coin ? { id: 1 } : failure('kept'); }
}

@UseCase()
class Save {
  @Step() save() { return coin ? 1 : failure('taken'); }
}

export function matches(key: 'taken' | 'validationFailed') {
  const outcome = executeSync(Save);
  // reported: key is one of several names
  outcome.when(key, () => 0).when('success', () => 1).exhaustive();
  outcome.when(key, () => 0).otherwise(() => 1);
  outcome.when(['taken', 'validationFailed'], () => 0).when('success', () => 1).exhaustive();
}

declare function report<T>(outcome: T): T;
declare function wrapper(): Promise<Outcome>;

export async function ignores(engine: Engine, runner: Runner<Save>, ids: number[]) {
  // reported: Nobody looks at the outcome of execute(Save)
  await execute(Save);
  // reported: execute(Save)
  execute(Save);
  // reported: executeSync(Save)
  executeSync(Save);
  // reported: engine.check(Save)
  await engine.check(Save);
  // reported: runner.execute(…)
  await runner.execute();
  // reported: wrapper(…)
  await wrapper();
  // reported: andThen(Save)
  await execute(Save).andThen(Save);
  // reported: catch(…)
  await execute(Save).catch(() => {});
  // reported: Promise.all(…)
  await Promise.all([execute(Save), execute(Save)]);
  // reported: Promise.all(…)
  await Promise.all(ids.map(() => execute(Save)));
  // reported: execute(Save)
  ids.forEach(() => execute(Save));
  // reported: execute(Save)
  setTimeout(() => execute(Save), 1);
  // reported: execute(Save)
  coin && (await execute(Save));
}

export async function looks(ids: number[], list: Outcome[], call: Call) {
  call.afterCommit(() => execute(Save));
  await execute(Save).unwrap();
  await execute(Save).onFailure(() => {});
  await execute(Save).onFailure(() => {}).catch(() => {});
  await execute(Save).when('taken', () => {});
  await execute(Save).then((outcome) => outcome.type);
  await Promise.all(ids.map(() => execute(Save).onFailure(() => {})));
  void execute(Save);
  void (await execute(Save));
  report(await execute(Save));
  let outcome;
  outcome = await execute(Save);
  const pending = execute(Save);
  await pending;
  list.pop();
  list.reverse();
  return [outcome, await pending];
}

// Context
@UseCase()
export class Asks {
  // reported: The validator of Asks.run asks for "tenant" in its context
  @Validate((_value: unknown, _context: { tenant: string; user: string; locale?: string }) => [])
  // reported: The builder of Asks.run asks for "clock"
  @Step({ builder: (_value: unknown, _context: { clock: Date }) => 1, undo: 'back' })
  run(_value: unknown, _context: { user: string }) {}
  // reported: The undo Asks.back asks for "audit"
  private back(_value: unknown, _context: { audit: string[] }) {}
}
