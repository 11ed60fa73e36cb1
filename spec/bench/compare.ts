import assert from 'node:assert/strict';
import { casework, caseworkWithClass } from './contenders/casework';
import { effect } from './contenders/effect';
import { handWritten } from './contenders/hand-written';
import { plainStack } from './contenders/plain-stack';
import { valibot } from './contenders/valibot';
import { zod } from './contenders/zod';
import { loadOtherClasses, runOtherUseCases } from './crowd';
import { figure, medians, table } from './measure';
import { admin, type Caller, type Contender, invalidInput, wireInput } from './work';

const contenders = {
  Casework: casework,
  'Casework, one class more': caseworkWithClass,
  'plain stack': plainStack,
  zod,
  valibot,
  Effect: effect,
  'hand-written': handWritten,
};
const workloads = { '2 objects': wireInput(2), '200 objects': wireInput(200), 'invalid input': invalidInput };

async function assertAgreement(input: unknown, caller: Caller): Promise<void> {
  const answerOf = async ({ run, answer }: Contender) => answer(await run(input, caller));
  const expected = await answerOf(handWritten);
  for (const [name, contender] of Object.entries(contenders)) {
    assert.deepEqual(await answerOf(contender), expected, `${name} gives another answer`);
  }
}

function race(input: unknown, field: Record<string, Contender>): Promise<Record<string, number>> {
  return medians(Object.fromEntries(Object.entries(field).map(([name, { run }]) => [name, () => run(input, admin)])));
}

export async function compare(): Promise<void> {
  for (const input of Object.values(workloads)) {
    for (const caller of [admin, {}, { user: { id: 2, admin: false } }]) await assertAgreement(input, caller);
  }

  const rows = [];
  for (const [title, input] of Object.entries(workloads)) {
    const { Casework: own = NaN, ...others } = await race(input, contenders);
    rows.push([title, figure(own), ...Object.values(others).map((time) => `${figure(time)} (${figure(time / own)}x)`)]);
  }
  table("Microseconds a call, and as a multiple of Casework's time", ['Work', ...Object.keys(contenders)], rows);
}

/** zod is the control: nothing changes for it, so its time shows how the machine drifts between the measurements. */
export async function crowded(): Promise<void> {
  const rows = [];
  let alone: number | undefined;
  const stages = {
    nothing: () => {},
    '500 validated classes': loadOtherClasses,
    'and 50 use cases that have run': runOtherUseCases,
  };
  for (const [title, prepare] of Object.entries(stages)) {
    await prepare();
    const { own = NaN, control = NaN } = await race(workloads['2 objects'], { own: casework, control: zod });
    alone ??= own / control;
    rows.push([title, figure(own), figure(control), `${figure(own / control / alone)}x`]);
  }
  table(
    'Microseconds a call with 2 objects, beside other classes',
    ['Also loaded', 'Casework', 'zod', 'Change, against zod'],
    rows,
  );
}
