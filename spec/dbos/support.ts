import { Step, UseCase, type Class, type StepCall, type StepOptions, type UseCaseOptions } from 'casework';
import type { TestDurable, TestDurableOptions } from 'casework/dbos';
import { MemoryHost } from '../../lib/dbos/hosts/memory';
import { InMemory } from '../../lib/dbos/test-durable';

type Member = (this: any, value: any, context: any, call: StepCall) => unknown;

export interface StepPlan extends Omit<StepOptions, 'undo'> {
  run: Member;
  undo?: Member;
}

/** A use case whose steps are called step1, step2 and so on. */
export function unit(name: string, steps: Member | (Member | StepPlan)[], options: UseCaseOptions = {}): Class<any> {
  const type = Object.defineProperty(class {}, 'name', { value: name });
  [steps].flat().forEach((step, index) => {
    const { run, undo, ...rest } = typeof step === 'function' ? { run: step, undo: undefined } : step;
    const method = `step${index + 1}`;
    Object.assign(type.prototype, { [method]: run }, undo && { [`undo${index + 1}`]: undo });
    const decorate = Step({ ...rest, ...(undo && { undo: `undo${index + 1}` }) }) as MethodDecorator;
    decorate(type.prototype, method, { value: run });
  });
  UseCase(options)(type);
  return type;
}

/** One step that writes its name to the log, and an undo that writes `undo` before that. */
export function logging(log: string[], name: string, gives?: object): Class<any> {
  return unit(name, [{ run: () => (log.push(name), gives), undo: () => log.push(`undo ${name}`) }]);
}

/** Runs in memory that outlast a deploy. */
export class Server {
  readonly host = new MemoryHost();
  private current: TestDurable | undefined;

  async deploy(useCases: Class[], options: TestDurableOptions = {}): Promise<TestDurable> {
    await this.current?.close({ timeout: 0 });
    return (this.current = new InMemory(useCases, options, this.host));
  }

  get stored(): string {
    return JSON.stringify([...this.host.runs.values()]);
  }
}

export function gate(): { opened: Promise<void>; open(): void } {
  let open!: () => void;
  return { opened: new Promise<void>((resolve) => (open = resolve)), open };
}

export const forever = (): Promise<never> => new Promise(() => undefined);

export function untilAborted({ signal }: StepCall): Promise<never> {
  return new Promise((_, reject) => signal!.addEventListener('abort', () => reject(signal!.reason)));
}
