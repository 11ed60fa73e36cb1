import { constraintsWithin } from '../conversion/check-object';
import { declarationsOf } from '../attributes/declarations';
import { isConstructor, sortOf } from '../kind/guards';
import type { Class } from '../kind/types';
import { DefinitionError, Faults, refuseUnknownOptions } from '../outcome/definition-error';
import { allow } from '../outcome/warning';
import { outputFrom } from '../output/output';
import type { Attempts, Definition } from './definition';
import { shapesOfInput } from './input-options';
import { USE_CASE_OPTIONS, type FlowOptions } from './options';
import { readAttempts, readConcurrency } from './read-attempts';
import { inputFrom, inputOfClass, UNTOUCHED } from './read-input';
import { MemberReader } from './read-members';
import { outputOfClass } from './read-output';
import { isUseCase, membersOf, optionsOf, recordOf, type ClassRecord } from './records';
import { warningsOf } from './warnings/warnings';

type Parts = Pick<Definition, 'input' | 'output' | 'preConditions' | 'steps'>;

const definitions = new WeakMap<Class, Definition>();

/** Reads a use case and all inside it, once. Throws one `DefinitionError` with every fault that it finds. */
export function definitionOf(type: unknown, place = 'The use case', outer: readonly Class[] = []): Definition {
  if (!isConstructor(type)) {
    const advice =
      type === undefined ? 'Check its import, and look for an import cycle.' : 'Pass the class itself, or a flow.';
    throw new DefinitionError(`${place} is ${sortOf(type)}. ${advice}`);
  }
  if (!isUseCase(type))
    throw new DefinitionError(`${type.name} is no use case. Put @UseCase() on the class; a subclass needs its own.`);
  if (outer.includes(type)) {
    const cycle = [...outer.slice(outer.indexOf(type)), type].map(({ name }) => name).join(' → ');
    throw new DefinitionError(
      `${place}: ${type.name} contains itself (${cycle}). Remove that step, or call execute() from a method step.`,
    );
  }
  const definition = definitions.get(type) ?? read(type, [...outer, type]);
  definitions.set(type, definition);
  return definition;
}

function read(type: Class, path: readonly Class[]): Definition {
  const faults = new Faults();
  const { flow } = recordOf(type);
  const options = optionsOf(type);
  const { name = type.name, safe = false, validate = true, unknownKeys = 'strip', transaction = false } = options;
  faults.attempt(() => allow(type, options.allow));
  const ofFlow = flow ? ['input', 'output', ...(flow.order === 'parallel' ? ['concurrency'] : [])] : [];
  faults.attempt(() => refuseUnknownOptions(name, options, [...USE_CASE_OPTIONS, ...ofFlow]));
  if (unknownKeys !== 'strip' && unknownKeys !== 'reject')
    faults.add(`${name}: unknownKeys must be 'strip' or 'reject'.`);

  if (flow && unknownKeys === 'reject' && options.input === undefined) {
    faults.add(`${name}: unknownKeys: 'reject' needs to know the keys. Give the flow an "input" option.`);
  }

  const reader = new MemberReader(type, (inner, place) => definitionOf(inner, place, path));
  const parts = flow ? readFlow(name, flow, options, reader, faults) : readClass(type, reader, faults);
  const shapes = faults.attempt(() => shapesOfInput(parts.input)) ?? [];
  const inner = parts.steps.flatMap((step) => step.inner ?? []);
  const ruleClasses = parts.steps
    .flatMap((step) => step.validators)
    .flatMap((each) => ('type' in each && each.type) || []);
  const constraints = [
    ...('pipes' in parts.input ? [] : shapes.flatMap((shape) => shape.constraints)),
    ...faults.map(ruleClasses, constraintsWithin).flat(),
  ];

  const order = flow?.order ?? 'sequence';
  const attempts = faults.attempt(() => readAttempts(name, options)) as Attempts;
  const concurrency = faults.attempt(() => readConcurrency(name, options.concurrency)) as number;
  faults.throwIfAny();

  const secrets = [
    ...(parts.input.secrets ?? []),
    ...shapes.flatMap((shape) => shape.secrets),
    ...inner.flatMap((each) => [...each.secrets]),
  ];
  return {
    type,
    name,
    description: options.description,
    safe,
    validate,
    rejectUnknown: unknownKeys === 'reject',
    transaction,
    isFlow: flow !== undefined,
    order,
    concurrency,
    predicate: flow?.predicate,
    ...attempts,
    ...parts,
    collaborators: reader.collaborators,
    constraints: [...new Set(constraints)],
    secrets: new Set(secrets),
    warnings: warningsOf(type, parts, reader.collaborators, shapes),
  };
}

function readFlow(
  name: string,
  { members }: NonNullable<ClassRecord['flow']>,
  { input, output }: FlowOptions,
  reader: MemberReader,
  faults: Faults,
): Parts {
  if (members.length === 0) faults.add(`${name} has no step. Give it at least one use case.`);
  return {
    input: (input === undefined ? undefined : faults.attempt(() => inputFrom(input, name))) ?? UNTOUCHED,
    output: output === undefined ? undefined : faults.attempt(() => outputFrom(output, name)),
    preConditions: [],
    steps: faults.map(members.entries(), ([index, member]) => reader.flowMember(member, index)),
  };
}

function readClass(type: Class, reader: MemberReader, faults: Faults): Parts {
  const members = membersOf(type);
  for (const [name, { marks, validators }] of members) {
    if (marks.length > 1)
      faults.add(
        `${type.name}.${name} has ${marks.map(({ decorator }) => decorator).join(' and ')}. Keep one of them.`,
      );
    if (validators.length === 0 || marks[0]?.decorator === '@Step') continue;
    const advice = declarationsOf(type).has(name)
      ? "For a custom rule, import Validate from 'class-validator'."
      : 'Add @Step(), or remove it.';
    faults.add(`${type.name}.${name}: @Validate goes on a step. ${advice}`);
  }

  const marked = [...members].flatMap(([name, { marks, validators }]) =>
    marks.slice(0, 1).map((mark) => ({ name, mark, validators })),
  );
  const preConditions = marked.filter(({ mark }) => mark.decorator === '@PreCondition');
  const steps = marked.filter(({ mark }) => mark.decorator === '@Step');
  if (steps.length === 0) faults.add(`${type.name} has no step. Put @Step() on a public method.`);
  return {
    input: faults.attempt(() => inputOfClass(type, members, faults)) ?? UNTOUCHED,
    output: faults.attempt(() => outputOfClass(type, members)),
    preConditions: faults.map(preConditions, ({ name, mark }) => reader.preCondition(name, mark)),
    steps: faults.map(steps, ({ name, mark, validators }) => reader.step(name, mark, validators)),
  };
}
