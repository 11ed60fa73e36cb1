import { AfterCommitError, Kind, Outcome, type Class } from '../index';
import { exempt, hiderOf, within } from '../internal';
import type { SecretPolicy } from '../travel/copy';
import { CannotTravel, type Packed, type Version } from '../travel/packed';
import { Packer } from '../travel/packer';
import { unpack } from '../travel/unpack';
import { formatFault, type StoredEnding, type StoredError, type StoredResult } from './format';
import { identityOf } from './identity';
import { JobError } from './job-error';

/** Never throws: the work is done, and must not run again because its value cannot be stored. */
export function storeResult(
  useCase: Class,
  asked: Version,
  outcome: Outcome,
  afterCommitErrors?: readonly unknown[],
): StoredResult | Promise<StoredResult> {
  const packer = new Packer(useCase);
  // A subject is not worth a result that an older caller could not read.
  const ending = storeEnding(outcome, { packer, subjects: asked === 1 ? undefined : packer });
  const errors = afterCommitErrors?.map((error) => storeError(error, outcome));
  // Object.assign, here and below: a spread costs several times as much on Node 20, and this runs for every job.
  const resultOf = (stored: StoredEnding, casework = packer.version): StoredResult =>
    Object.assign({ casework, name: identityOf(useCase).name }, stored, errors && { afterCommitErrors: errors });
  if (packer.reading === undefined) return resultOf(ending);
  const { status, type, useCase: name, member } = ending;
  return packer.reading.then(
    () => resultOf(ending),
    ({ message }) => resultOf({ status, type, useCase: name, member, unstorable: message }, 1),
  );
}

interface Packers {
  readonly packer: Packer;
  readonly subjects: Packer | undefined;
}

/** An error with no stack, and with the secrets of its call masked. `source` is the call's outcome, or what it threw. */
export function storeError(thrown: unknown, source: unknown): StoredError {
  const { name, message } = Object(thrown);
  const text = typeof message === 'string' ? message : Object(thrown) === thrown ? '' : String(thrown);
  const kind = typeof name === 'string' ? name : 'Error';
  return { name: kind, message: Outcome.scrub(source, text) || `${kind} with no message` };
}

function storeEnding(outcome: Outcome, packers: Packers): StoredEnding {
  const { status, type, member } = outcome;
  const ending = { status, type, useCase: outcome.useCase.name, member };
  try {
    ending.useCase = identityOf(outcome.useCase).name;
    return Object.assign(ending, storeValue(outcome, packers));
  } catch (error) {
    return { ...ending, unstorable: error instanceof CannotTravel ? error.message : 'reading it threw an error.' };
  }
}

function storeValue(
  outcome: Outcome,
  packers: Packers,
): Pick<StoredEnding, 'value' | 'subject' | 'outcomes' | 'exception'> {
  const { status, type, value } = outcome;
  const { packer, subjects } = packers;
  if (Array.isArray(value) && value.length > 0 && value.every(Outcome.is))
    return { outcomes: value.map((each) => storeEnding(each, packers)) };

  const secrets: SecretPolicy = { hides: hiderOf(outcome) };
  if (type === 'validationFailed')
    return {
      value: packer.pack(value, 'value', secrets),
      subject: packSubject(Object(value).subject, secrets, subjects),
    };
  if (type === 'exception') {
    const { exception, ...rest } = Object(value);
    return { value: packer.pack(rest, 'value', secrets), exception: storeError(exception, outcome) };
  }
  // A failure's texts may quote a secret. A success's are data: the password "admin" must not garble admin@example.com.
  const scrub = (text: string): string => Outcome.scrub(outcome, text);
  return { value: packer.pack(value, 'value', status === 'failure' ? { ...secrets, scrub } : secrets) };
}

/** The errors are the answer. They are not lost because a step validated an entity. */
function packSubject(subject: unknown, secrets: SecretPolicy, packer = new Packer()): Packed {
  try {
    return packer.pack(subject, 'subject', secrets);
  } catch {
    return {};
  }
}

/** The outcome that a job's result stands for. Throws where `execute` would have, and if there is none to give. */
export function openResult(useCase: Class, jobId: string, returned: unknown): Outcome {
  const fault = formatFault(returned);
  if (fault) throw new JobError('unreadable', `The result of job ${jobId} ${fault}`);
  const result = returned as StoredResult;
  const { name } = identityOf(useCase);
  if (result.name !== name) throw new JobError('unreadable', `Job ${jobId} ran ${result.name}, not ${name}.`);

  const outcome = openEnding(useCase, jobId, result);
  if (result.afterCommitErrors) throw new AfterCommitError(useCase, result.afterCommitErrors.map(openError), outcome);
  return outcome;
}

function openEnding(useCase: Class, jobId: string, ending: StoredEnding): Outcome {
  const { status, type, member, subject, outcomes, exception, unstorable } = ending;
  if (unstorable !== undefined)
    throw new JobError('unreadable', `Job ${jobId} ended with the ${status} '${type}', but ${unstorable}`);

  const open = (packed: Packed): unknown => {
    try {
      return unpack(packed, useCase);
    } catch (cause) {
      const fault = cause instanceof CannotTravel ? cause.message : 'is damaged.';
      throw new JobError('unreadable', `The result of job ${jobId} ${fault}`, { cause });
    }
  };
  let value = outcomes?.map((each) => openEnding(useCase, jobId, each)) ?? open(ending.value ?? {});
  if (exception) value = { ...Object(value), exception: openError(exception) };
  if (subject) value = Object.defineProperty({ ...Object(value) }, 'subject', { value: open(subject) });
  const { members, secretNames } = identityOf(useCase);
  // The worker has left out the secrets. A key that is still there only shares a name with one.
  if (secretNames.size > 0 && !outcomes) for (const each of within([value])) if (Kind.Object.is(each)) exempt(each);
  return Outcome.from({
    status,
    type,
    value,
    member,
    useCase: members.get(ending.useCase) ?? useCase,
    secretNames: [...secretNames],
  });
}

function openError({ name, message }: StoredError): Error {
  return Object.assign(new Error(message), { name });
}
