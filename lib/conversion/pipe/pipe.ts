import { plainToInstance, type ClassTransformOptions } from 'class-transformer';
import type { ValidationError, ValidatorOptions } from 'class-validator';
import { decorationsOf } from '../../attributes/transformer';
import { isThenable, type Dictionary } from '../../kind/guards';
import type { Class } from '../../kind/types';
import type { RuleHost } from '../../validation/custom-rules';
import { faultOf, type Findings } from '../../validation/findings';
import { isMisfit } from '../../validation/misfit';
import { BAD, type Reading } from '../reading';
import { sourceOf } from '../source';
import { Copier } from './copy';
import type { PipeOptions } from './options';
import { Previewer, type Preview } from './preview';
import { CarefulTransformation } from './transformation';
import { rememberingStorage, Validation } from './validation';

const NO_OBJECT = { code: 'isObject', message: 'Validation failed (object is expected)' };

/** One object on its way through a pipe. */
export interface Piped {
  readonly instance: Dictionary;
  /** The input was no object. As in Nest, the rules are then asked about a stand-in, and it is refused in any case. */
  readonly isStandIn: boolean;
  preview: Preview | undefined;
}

/** Reads a DTO as Nest's `ValidationPipe` does: `take` comes before the pre-conditions, and `judge` after them. */
export class Pipe {
  private readonly transformOptions: ClassTransformOptions | undefined;
  private readonly options: ValidatorOptions;
  private readonly previewer: Previewer;
  private readonly storage = rememberingStorage();

  constructor(
    readonly type: Class,
    { transformOptions, ...options }: PipeOptions,
  ) {
    this.transformOptions = transformOptions;
    this.options = { forbidUnknownValues: false, ...options, validationError: { target: false, value: true } };
    this.previewer = new Previewer(this.options);
  }

  get keepsUnknownKeys(): boolean {
    return !this.options.whitelist;
  }

  /** Whether its options may skip a rule that Casework itself would apply. */
  get choosesRules(): boolean {
    const { groups = [], skipMissingProperties, skipNullProperties, skipUndefinedProperties } = this.options;
    return Boolean(groups.length > 0 || skipMissingProperties || skipNullProperties || skipUndefinedProperties);
  }

  /** Builds the instance. With `guarded`, the faults that built-in rules can see are then among the findings. */
  take(given: unknown, reading: Reading, guarded: boolean): Piped | typeof BAD {
    const source = given === undefined || given === null ? {} : sourceOf(given);
    const copier = new Copier(reading);
    const instance = this.build(source ?? given, copier, reading);
    if (instance === BAD) return BAD;
    if (source === undefined || !(instance instanceof this.type)) {
      reading.add(NO_OBJECT);
      reading.refused = true;
      const standIn = Object.assign(Array.isArray(instance) ? instance : {}, { constructor: this.type });
      return { instance: standIn as Dictionary, isStandIn: true, preview: undefined };
    }
    const piped: Piped = { instance: instance as Dictionary, isStandIn: false, preview: undefined };
    if (guarded || copier.sawBinary) this.preview(piped, reading);
    return piped;
  }

  /** Runs class-validator, and gives its errors, or those of `excuse` if it throws. */
  judge(
    { instance, preview }: Piped,
    host: RuleHost,
    standIn = instance,
    excuse: (error: unknown) => Verdict,
  ): Verdict | Promise<Verdict> {
    if (preview?.nestedBinary) return [];
    for (const [object, key, value] of preview?.stripped ?? []) (object === instance ? standIn : object)[key] = value;
    let errors: Verdict | Promise<Verdict>;
    try {
      errors = new Validation(this.options, this.storage).run(standIn);
    } catch (error) {
      return excuse(error);
    }
    return isThenable(errors)
      ? host.wait(errors as Promise<Verdict>, `a rule of ${this.type.name}`).catch(excuse)
      : errors;
  }

  preview(piped: Piped, findings: Findings): void {
    this.previewer.check(piped.instance, (piped.preview = { findings, stripped: [] }));
  }

  private build(source: unknown, copier: Copier, reading: Reading): unknown {
    let copy: unknown;
    try {
      // An instance of the very class was transformed before, by Nest's own pipe or by an earlier call.
      if (source instanceof this.type) return copier.copy(source, true);
      copy = copier.copy(source, false);
    } catch (thrown) {
      if (reading.isPastLimit(thrown)) throw thrown;
      return reading.fail('type', 'could not be read');
    }
    try {
      const careful = copier.sawWideObject ? CarefulTransformation.of(this.transformOptions) : undefined;
      if (careful) return careful.transform(undefined, copy, this.type);
      return plainToInstance(this.type as never, copy, this.transformOptions);
    } catch (error) {
      if (isMisfit(error)) this.locate(error, new Copier(reading.fresh()).copy(source, false), reading);
      else reading.hold(error, { excusable: false });
      return BAD;
    }
  }

  /** Transforms the input again, to learn where it throws. */
  private locate(error: Error, copy: unknown, reading: Reading): void {
    const careful = CarefulTransformation.of(this.transformOptions);
    try {
      careful?.transform(undefined, copy, this.type);
    } catch {
      // It has thrown again, and left its trail.
    }
    const { path = [], thrower } = careful ?? {};
    const mark = reading.list.length;
    if (thrower) reading.threw(error, `${thrower.type.name}.${thrower.name}`);
    else reading.add(faultOf('type', 'is not in the form that is expected'));
    const keys = thrower ? [...path, decorationsOf(thrower.type, thrower.name).key] : path;
    if (keys.length > 0) reading.nest(mark, keys.join('.'));
  }
}

export type Verdict = readonly ValidationError[];

/** Adds class-validator's tree of errors to the findings, as a flat list. */
export function addErrors(errors: Verdict, findings: Findings, prefix = ''): void {
  for (const { property, value, constraints = {}, contexts, children = [] } of errors) {
    const path = prefix && property !== undefined ? `${prefix}.${property}` : (property ?? prefix);
    for (const code in constraints) {
      const message = constraints[code] as string;
      if (findings.isFull) return;
      const seen = findings.secrets.names.size > 0 ? { value, around: true } : undefined;
      findings.add({ code, message, context: contexts?.[code], seen }, path);
    }
    addErrors(children, findings, path);
  }
}
