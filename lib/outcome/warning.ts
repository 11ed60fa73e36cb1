import { DefinitionError } from './definition-error';

/** Whether a `strict` engine refuses it. The others may well be meant. */
const REFUSED = {
  undecoratedMethod: true,
  foreignResult: true,
  emptyInput: true,
  ignoredCheck: true,
  ignoredOption: true,
  foreignTransaction: true,
  unmergedResult: true,
  dtoDiffers: false,
  transformThrew: false,
  hiddenKey: false,
  connectionHeld: false,
};

/** The cause of a warning. */
export type WarningCode = keyof typeof REFUSED;

/** Something that runs, but is almost surely not what its author meant. */
export interface Warning {
  readonly code: WarningCode;
  /** Names the class, the member and the fix. */
  readonly message: string;
}

const allowed = new WeakMap<object, readonly unknown[]>();
const emitted = new WeakMap<object, Set<string>>();

/** Takes the option `allow` of a use case or a flow. */
export function allow(subject: { readonly name: string }, codes: unknown = []): void {
  const known: unknown[] = Object.keys(REFUSED);
  if (!Array.isArray(codes) || !codes.every((code) => known.includes(code)))
    throw new DefinitionError(`${subject.name}: "allow" must be a list of these codes: ${known.join(', ')}.`);
  allowed.set(subject, [...codes]);
}

/** Emits a warning, once for each subject and message. Under `strict` it may throw it instead, each time. */
export function warn(subject: object, { code, message }: Warning, strict = false): void {
  if (allowed.get(subject)?.includes(code)) return;
  if (strict && REFUSED[code]) throw new DefinitionError(`${message} If it is meant, write allow: ['${code}'].`);
  const messages = emitted.get(subject) ?? new Set<string>();
  if (messages.has(message)) return;
  emitted.set(subject, messages.add(message));
  process.emitWarning(message, { type: 'CaseworkWarning', code });
}
