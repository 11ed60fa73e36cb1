import { Kind, type Class } from '../index';
import { isForm, sourceOf } from '../internal';
import type { SecretPolicy } from '../travel/copy';
import { CannotTravel } from '../travel/packed';
import { Packer } from '../travel/packer';
import type { StoredJob } from './format';
import { identityOf } from './identity';
import { JobError } from './job-error';

const REFUSAL = 'Redis would hold it as plain text. Pass an id in its place, or give the queue { allowSecrets: true }.';

/** A call as a job's data, which has to be waited for only if it holds a Blob. Throws the `JobError` that says why not. */
export function storeJob(
  useCase: Class,
  verb: 'enqueued' | 'scheduled',
  call: { input: unknown; context: unknown; trace?: StoredJob['trace'] },
  allowSecrets: boolean,
): StoredJob | Promise<StoredJob> {
  const { name, secretNames, readsInput } = identityOf(useCase);
  const secrets: SecretPolicy | undefined =
    allowSecrets || secretNames.size === 0
      ? undefined
      : { hides: (_holder, key) => secretNames.has(key), refusal: REFUSAL };
  const refuse = (error: unknown): never => {
    throw error instanceof CannotTravel ? new JobError('refused', `${name} was not ${verb}: ${error.message}`) : error;
  };
  try {
    const packer = new Packer(useCase);
    const input = packer.pack(readsInput ? withoutForm(call.input) : call.input, 'input', secrets);
    const context = packer.pack(call.context, 'context', secrets);
    const job: StoredJob = { casework: packer.version, input, context, trace: call.trace };
    return packer.reading?.then(() => job, refuse) ?? job;
  } catch (error) {
    return refuse(error);
  }
}

/** A form becomes the plain object that the worker would have read it as. */
function withoutForm(input: unknown): unknown {
  return Kind.Object.is(input) || !isForm(Object(input)) ? input : sourceOf(input);
}
