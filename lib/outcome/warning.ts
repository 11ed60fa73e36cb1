/** Something that runs, but is almost surely not what its author meant. */
export interface Warning {
  readonly code: string;
  /** Names the class, the member and the fix. */
  readonly message: string;
}

const emitted = new WeakMap<object, Set<string>>();

/** Emits a warning, once for each subject and message. */
export function warn(subject: object, { code, message }: Warning): void {
  const messages = emitted.get(subject) ?? new Set<string>();
  if (messages.has(message)) return;
  emitted.set(subject, messages.add(message));
  process.emitWarning(message, { type: 'CaseworkWarning', code });
}
