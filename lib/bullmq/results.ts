import { AfterCommitError, Outcome, type Class } from '../index';
import { FORMAT_VERSION, formatFault, type StoredEnding, type StoredError, type StoredResult } from './format';
import { identityOf } from './identity';
import { JobError } from './job-error';
import { pack, unpack, type Packed } from './packing';
import { NO_SECRETS, NotPortable, type SecretPolicy } from './portable';

/** Never throws: the work is done, and must not run again because its value cannot be stored. */
export function storeResult(useCase: Class, outcome: Outcome, afterCommitErrors?: readonly unknown[]): StoredResult {
  // Object.assign, here and below: a spread costs several times as much on Node 20, and this runs for every job.
  const result = Object.assign(
    { casework: FORMAT_VERSION, name: identityOf(useCase).name } as const,
    storeEnding(outcome),
  );
  if (afterCommitErrors === undefined) return result;
  return { ...result, afterCommitErrors: afterCommitErrors.map((error) => storeError(error, outcome)) };
}

/** An error with no stack, and with the secrets of its call masked. `source` is the call's outcome, or what it threw. */
export function storeError(thrown: unknown, source: unknown): StoredError {
  const { name, message } = Object(thrown);
  const text = typeof message === 'string' ? message : Object(thrown) === thrown ? '' : String(thrown);
  const kind = typeof name === 'string' ? name : 'Error';
  return { name: kind, message: Outcome.scrub(source, text) || `${kind} with no message` };
}

function storeEnding(outcome: Outcome): StoredEnding {
  const { status, type, member } = outcome;
  const ending = { status, type, useCase: outcome.useCase.name, member };
  try {
    ending.useCase = identityOf(outcome.useCase).name;
    return Object.assign(ending, storeValue(outcome));
  } catch (error) {
    return { ...ending, unstorable: error instanceof NotPortable ? error.message : 'reading it threw an error.' };
  }
}

function storeValue(outcome: Outcome): Pick<StoredEnding, 'value' | 'subject' | 'outcomes' | 'exception'> {
  const { status, type, value, secretNames } = outcome;
  if (Array.isArray(value) && value.length > 0 && value.every(Outcome.is)) return { outcomes: value.map(storeEnding) };

  const byName: SecretPolicy = secretNames.length > 0 ? { names: new Set(secretNames), action: 'omit' } : NO_SECRETS;
  if (type === 'validationFailed')
    return { value: pack(value, 'value', byName), subject: packSubject(Object(value).subject, byName) };
  if (type === 'exception') {
    const { exception, ...rest } = Object(value);
    return { value: pack(rest, 'value', byName), exception: storeError(exception, outcome) };
  }
  // A failure's texts may quote a secret. A success's are data: the password "admin" must not garble admin@example.com.
  const scrub = (text: string): string => Outcome.scrub(outcome, text);
  return { value: pack(value, 'value', status === 'failure' ? { ...byName, scrub } : byName) };
}

/** The errors are the answer. They are not lost because a step validated an entity. */
function packSubject(subject: unknown, secrets: SecretPolicy): Packed {
  try {
    return pack(subject, 'subject', secrets);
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

  let value = outcomes?.map((each) => openEnding(useCase, jobId, each)) ?? unpack(ending.value ?? {});
  if (exception) value = { ...Object(value), exception: openError(exception) };
  if (subject) value = Object.defineProperty({ ...Object(value) }, 'subject', { value: unpack(subject) });
  const { members, secretNames } = identityOf(useCase);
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
