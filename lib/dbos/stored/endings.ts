import {
  AfterCommitError,
  DefinitionError,
  Kind,
  Outcome,
  OutcomeError,
  OutputError,
  RollbackError,
  TimeoutError,
  UndoError,
} from '../../index';
import {
  exempt,
  isFinal,
  markFinal,
  OutcomeImpl,
  Thrown,
  within,
  type Definition,
  type Execution,
  type Result,
} from '../../internal';
import type { Packed } from '../../travel/packed';
import type { Catalog } from '../catalog';
import { DurableError } from '../error';
import type { Codec } from './codec';
import type { StoredEnding, StoredError, StoredResult } from './format';

export type Ended = Result | Thrown;

/** The errors that come back as instances of their class. Any other is an `Error` with its name. */
const CLASSES: Readonly<Record<string, { prototype: object }>> = {
  AfterCommitError,
  AggregateError,
  DefinitionError,
  DurableError,
  OutcomeError,
  OutputError,
  RangeError,
  RollbackError,
  TimeoutError,
  TypeError,
  UndoError,
};

const STORED_APART = new Set(['name', 'message', 'stack', 'cause', 'errors', 'outcome']);
const MAX_DEPTH = 5;

/** Stores how a part of one call ended, and opens it again. */
export class Endings {
  constructor(
    private readonly codec: Codec,
    private readonly catalog: Catalog,
    /** The call, for its secrets. */
    private readonly origin: Execution,
    /** Stands in for a use case that is not listed. */
    private readonly root: Definition,
  ) {}

  /** Rejects if a result's value cannot be stored. A throw always can. */
  async store(ended: Ended, place: string): Promise<StoredEnding> {
    return ended instanceof Thrown ? { thrown: await this.storeError(ended.error) } : this.storeResult(ended, place);
  }

  open(stored: StoredEnding): Ended {
    return 'thrown' in stored ? new Thrown(this.openError(stored.thrown)) : this.openResult(stored);
  }

  /** With no stack, and with the call's secrets masked. */
  async storeError(error: unknown, depth = 0): Promise<StoredError> {
    const { name, message, cause, errors, outcome } = Object(error);
    const scrub = (text: string): string => Outcome.scrub(error, this.origin.secrets.scrub(text));
    const carried = Outcome.is(error) ? error : outcome;
    const result = Outcome.is(carried) ? OutcomeImpl.open(carried as never).result : undefined;
    const stored = result && (await this.storeResult(result, 'outcome', depth + 1).catch(() => undefined));
    if (Outcome.is(error)) return { name: 'Outcome', message: error.type, outcome: stored };
    if (typeof message !== 'string') {
      const value = await this.tryToPack(typeof error === 'string' ? scrub(error) : error);
      return { name: 'Error', message: 'A value was thrown that is no Error.', value };
    }

    const fields: Record<string, Packed> = {};
    for (const [key, value] of Object.entries(Object(error))) {
      if (STORED_APART.has(key) || key === '__proto__' || this.origin.secrets.covers(Object(error), key)) continue;
      // An object may be a whole request, with its credentials.
      if (Object(value) === value && key !== 'faults') continue;
      const packed = await this.tryToPack(typeof value === 'string' ? scrub(value) : value);
      if (packed) fields[key] = packed;
    }
    const inner = (each: unknown): Promise<StoredError> => this.storeError(each, depth + 1);
    return {
      name: String(name),
      message: scrub(message),
      fields,
      outcome: stored,
      cause: cause !== undefined && depth < MAX_DEPTH ? await inner(cause) : undefined,
      errors: Array.isArray(errors) && depth < MAX_DEPTH ? await Promise.all(errors.map(inner)) : undefined,
      final: isFinal(error) || undefined,
    };
  }

  openError({ name, message, fields = {}, cause, errors, outcome, value, final }: StoredError): unknown {
    if (value) return this.codec.unpack(value).value;
    const carried = outcome && this.outcomeOf(this.openResult(outcome));
    if (carried && name === 'Outcome') return carried;
    const error = new Error(message, cause && { cause: this.openError(cause) });
    if (Object.hasOwn(CLASSES, name)) Object.setPrototypeOf(error, CLASSES[name]?.prototype as object);
    const own = Object.entries(fields).map(([key, packed]) => [key, this.codec.unpack(packed).value]);
    Object.assign(error, Object.fromEntries(own), { name }, carried && { outcome: carried });
    if (errors) Object.assign(error, { errors: errors.map((each) => this.openError(each)) });
    if (error instanceof AfterCommitError) Object.assign(error, { useCase: this.root.type });
    if (final) markFinal(error);
    return error;
  }

  outcomeOf({ status, type, value, useCase, member }: Result): Outcome {
    return Outcome.from({ status, type, value, useCase, member, secretNames: [...this.origin.secrets.names] });
  }

  private async storeResult(result: Result, place: string, depth = 0): Promise<StoredResult> {
    const { status, type, says, member, shaped } = result;
    let { value } = result;
    const useCase = this.catalog.nameOf(result.useCase);
    const parts: { outcomes?: StoredResult[]; exception?: StoredError; subject?: Packed } = {};
    if (Array.isArray(value) && value.length > 0 && value.every(Outcome.is)) {
      const results = value.map((each) => OutcomeImpl.open(each as never).result);
      parts.outcomes = await Promise.all(results.map((each) => this.storeResult(each, place, depth)));
      value = undefined;
    } else if (type === 'exception' && status !== 'success') {
      const { exception, ...rest } = Object(value);
      if (depth < MAX_DEPTH) parts.exception = await this.storeError(exception, depth);
      value = exempt(rest);
    } else if (type === 'validationFailed') {
      // The errors are the answer. They are not lost because a step validated an entity.
      parts.subject = await this.tryToPack(Object(value).subject);
    } else if (Kind.Object.is(value) && Object(value)[type] === true) {
      value = exempt({ ...(value as object) }, [type]);
    }
    const values = await this.codec.pack({ value, shaped: shaped && true }, place, this.origin.secrets);
    return { status, type, says, useCase, member, values, ...parts };
  }

  private openResult({ status, type, says, member, useCase, ...stored }: StoredResult): Result {
    const { outcomes, exception, subject } = stored;
    const values = this.codec.unpack(stored.values);
    let value = outcomes?.map((each) => this.outcomeOf(this.openResult(each))) ?? values.value;
    if (exception) value = exempt({ ...Object(value), exception: this.openError(exception) });
    if (subject) Object.defineProperty(exempt(Object(value)), 'subject', this.codec.unpack(subject));
    // A key that an output declares is sent, even if a secret has its name.
    if (values.shaped) for (const each of within([value])) if (Kind.Object.is(each)) exempt(each);
    return { status, type, says, member, value, useCase: (this.catalog.named(useCase) ?? this.root).type };
  }

  private tryToPack(value: unknown): Promise<Packed | undefined> {
    return this.codec.pack({ value }, '', this.origin.secrets).catch(() => undefined);
  }
}
