// Checks that are written where they never run.
import { ValidationTypes } from 'class-validator';
import { declarationsOf, prototypeMember } from '../../attributes/declarations';
import { initialValueOf } from '../../attributes/initialisers';
import type { Field, Shape } from '../../attributes/shape';
import { decoratedByAnotherCopy, decoratedIn } from '../../attributes/traces';
import { hasRules } from '../../conversion/check-object';
import { lineageOf, sortOf } from '../../kind/guards';
import { Kind } from '../../kind/kind';
import type { Class } from '../../kind/types';
import type { Warning } from '../../outcome/warning';
import { rulesOf } from '../../validation/rules';
import type { Collaborator, StepDefinition } from '../definition';
import type { FlowOptions } from '../options';
import { isUseCase, membersOf, optionsOf, recordOf, type MemberRecord } from '../records';
import { assigns } from '../../source/assigned';

/** The options that change what a call does. */
const BEHAVIOUR = ['safe', 'validate', 'unknownKeys', 'transaction', 'retry', 'timeout'] as const;

function ignoredCheck(message: string): Warning {
  return { code: 'ignoredCheck', message };
}

export function ignoredChecks(
  type: Class,
  steps: readonly StepDefinition[],
  collaborators: readonly Collaborator[],
  shapes: readonly Shape[],
  isPiped: boolean,
): Warning[] {
  const ruleClasses = steps.flatMap(({ validators }) =>
    validators.flatMap((each) => ('type' in each && each.type) || []),
  );
  const inputClasses = [...shapes.map((shape) => shape.type).filter((each) => each !== type), ...ruleClasses];
  return [
    ...[...inputClasses, ...collaborators.map((each) => each.type)].flatMap(strayMembers),
    ...[type, ...(isPiped ? ruleClasses : inputClasses)].flatMap(promiseRules),
    ...collaborators.flatMap((collaborator) => replacedField(type, collaborator)),
    ...steps.flatMap((step) => [...filledRunner(type, step), ...halfValidators(step)]),
    ...extendedFlows(type),
    ...[type, ...inputClasses].flatMap((each) => lineageOf(each).flatMap(ofAnotherCopy)),
    ...copiedMembers(type),
    ...shapes.flatMap(({ fields }) => fields.flatMap(nestedInPlainData)),
  ].map(ignoredCheck);
}

/** For a container that gives a subclass in the use case's place: what only the subclass declares. */
export function ignoredOfSubclass(type: Class, built: Class): Warning[] {
  const own = membersOf(type);
  const attributes = declarationsOf(type);
  const rules = rulesOf(type);
  const differs = ([name, { marks, validators }]: [string, MemberRecord]): boolean =>
    marks[0]?.decorator !== own.get(name)?.marks[0]?.decorator ||
    marks[0]?.argument !== own.get(name)?.marks[0]?.argument ||
    validators.some((validator) => !own.get(name)?.validators.includes(validator));
  const names = [
    ...[...membersOf(built)].filter(differs).map(([name]) => name),
    ...[...declarationsOf(built)].filter(([name, each]) => each !== attributes.get(name)).map(([name]) => name),
    ...[...rulesOf(built)].filter(([name, [first]]) => first !== rules.get(name)?.[0]).map(([name]) => name),
  ];
  const places = [...new Set(names)].map((name) => `${built.name}.${name}`);
  const isSame = (key: keyof FlowOptions): boolean =>
    JSON.stringify(optionsOf(built)[key]) === JSON.stringify(optionsOf(type)[key]);
  if (isUseCase(built) && !BEHAVIOUR.every(isSame)) places.push(built.name);
  return places.map((place) =>
    ignoredCheck(
      `${place}: its decorators are not read, since the container gives ${built.name} for a call of ${type.name}. Call ${built.name} itself, or move them to ${type.name}.`,
    ),
  );
}

export function refusingBuilder(place: string): Warning {
  return ignoredCheck(
    `${place}: its builder returned a failure, which is only handed to the step. Refuse in a validator or in a step.`,
  );
}

/** Only a use case's members are run, and only when it is called as one. */
function strayMembers(type: Class): string[] {
  return [...membersOf(type)].map(([name, { marks }]) => strayMember(type, name, marks[0]?.decorator ?? '@Validate'));
}

export function strayMember(type: Class, name: string, decorator: string): string {
  return decorator === '@Validate'
    ? `${type.name}.${name}: Casework's @Validate goes on a step, and never runs here. For a custom rule, import Validate from 'class-validator'.`
    : `${type.name}.${name}: ${decorator} never runs, since ${type.name} is not called as a use case here. Move it to the use case.`;
}

function promiseRules(type: Class): string[] {
  return [...rulesOf(type)]
    .filter(([, rules]) => rules.some((rule) => rule.type === ValidationTypes.PROMISE_VALIDATION))
    .map(
      ([name]) =>
        `${type.name}.${name}: @ValidatePromise is not read, so its rules see the promise. Await the value first, and remove the decorator.`,
    );
}

/** A parent and a subclass that disagree about what a field is. */
function replacedField(type: Class, { field, place, type: named }: Collaborator): string[] {
  const mark = field === undefined ? undefined : membersOf(type).get(field)?.marks[0];
  if (field === undefined || mark === undefined) return [];
  const method: unknown = prototypeMember(type, field)?.value;
  if (typeof method === 'function' && method !== prototypeMember(mark.owner, field)?.value)
    return [
      `${place}: this method never runs, since a parent makes it a field that holds ${named.name}. Decorate the method.`,
    ];

  const isInherited = mark.argument !== undefined && assigns(Object.getPrototypeOf(mark.owner), field);
  const held = isInherited ? initialValueOf(type, field) : undefined;
  return held === undefined || held instanceof named
    ? []
    : [
        `${place}: ${named.name} never runs, since a parent fills the field with ${sortOf(held)}. Give the field its own value.`,
      ];
}

function filledRunner(type: Class, { name, place, inner }: StepDefinition): string[] {
  if (inner === undefined || !assigns(type, name)) return [];
  return [
    `${place}: what the field holds never runs, since each call builds its own ${inner.name}. Remove the value, and give the step values by the option "with".`,
  ];
}

/** A validator's class is read either for its rules or for its `validate`. */
function halfValidators({ place, validators }: StepDefinition): string[] {
  return validators.flatMap((validator) => {
    const hasBoth =
      validator.form === 'service'
        ? hasRules(validator.collaborator.type)
        : 'type' in validator && validator.type && assigns(validator.type, 'validate');
    const dropped = validator.form === 'service' ? 'its rules never run' : 'its validate() never runs';
    return hasBoth
      ? [
          `${place}: ${validator.name} has both rules and validate(), and ${dropped}. Split it, and give @Validate both classes.`,
        ]
      : [];
  });
}

function nestedInPlainData({ place, type, checksEntity, declared }: Field): string[] {
  const item = type.form === 'list' ? type.item : type;
  if (!declared || !checksEntity || item.form !== 'reference' || item.kind !== Kind.Object) return [];
  return [
    `${place}: a plain object has no rules, so @ValidateNested checks none. Give @Attribute the class that has them.`,
  ];
}

function ofAnotherCopy(owner: Class): string[] {
  return decoratedByAnotherCopy(owner).map(
    (name) =>
      `${owner.name}.${name} has a decorator from another copy of Casework, which this one cannot read. Install only one: "npm ls casework" shows them.`,
  );
}

/** A mixin that copies methods from one prototype to another leaves their decorators behind. */
function copiedMembers(type: Class): string[] {
  const members = membersOf(type);
  return lineageOf(type)
    .flatMap(({ prototype }) => Object.entries(Object.getOwnPropertyDescriptors(prototype)))
    .flatMap(([name, { value }]) => {
      const origin = members.has(name) ? undefined : decoratedIn(value);
      return origin && !lineageOf(type).includes(origin)
        ? [
            `${type.name}.${name} was copied from ${origin.name} without its decorator, so it never runs. Extend that class, or write the mixin as a function that returns a subclass.`,
          ]
        : [];
    });
}

function extendedFlows(type: Class): string[] {
  return lineageOf(type)
    .filter((parent) => parent !== type && recordOf(parent).flow)
    .map(
      ({ name }) =>
        `${type.name} extends the flow ${name}, whose members never run. Make the flow a step: @Step(${name}).`,
    );
}
