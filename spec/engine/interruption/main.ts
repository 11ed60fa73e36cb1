// Run in a process of its own by interruption.spec.ts, which checks that it lives to its end.
import { setTimeout as sleep } from 'node:timers/promises';
import { Attribute, execute, PreCondition, Step, UseCase } from 'casework';

const log = { record: async (input: { id: number }) => String(input.id) };

const strays: Record<string, (input: { id: number }) => unknown> = {
  'a service that reads at once': (input) => void log.record(input),
  'a callback of a promise': (input) => void Promise.resolve().then(() => input.id),
  'a chain that cleans up later': (input) => void log.record(input).finally(() => sleep(5)),
  'a timer': (input) => void setTimeout(() => input.id),
  'a timer that was to answer': (input) => new Promise((resolve) => setTimeout(() => resolve(input.id))),
};

@UseCase()
class Edit {
  @Attribute(Number) id!: number;
  @PreCondition() async allowed(input: { id: number }, stray: (input: object) => unknown) {
    await stray(input);
    await sleep(20);
    return true;
  }
  @Step() edit() {}
}

async function main() {
  process.on('unhandledRejection', (error) => console.log(`unhandled: ${error}`));
  for (const [name, stray] of Object.entries(strays))
    console.log(`${name}: ${(await execute(Edit, { id: 'x' }, stray as never)).type}`);
  void Promise.reject(new Error("somebody else's"));
}
void main();
