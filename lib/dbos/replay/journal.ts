import type { Entry, Log } from '../hosts/host';
import type { Codec } from '../stored/codec';
import type { Message, Records, StoredUndo } from '../stored/format';

export type Kind = keyof Records;

export function nameOf(kind: Kind, key: string): string {
  return `${kind} ${key}`;
}

/**
 * What a run has recorded. DBOS knows a step by its number, and Casework a record by its name. So the order in which
 * they are written does not matter, and members may run side by side.
 */
export class Journal {
  readonly messages: Message[] = [];
  private readonly records = new Map<string, { readonly position: number; readonly record: unknown }>();
  private size = 0;
  private writing: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly codec: Codec,
    entries: readonly Entry[],
  ) {
    for (const entry of entries) this.add(entry);
  }

  get length(): number {
    return this.size;
  }

  get<K extends Kind>(kind: K, key: string): Records[K] | undefined {
    return this.records.get(nameOf(kind, key))?.record as Records[K] | undefined;
  }

  positionOf(kind: Kind, key: string): number {
    return this.records.get(nameOf(kind, key))?.position ?? Infinity;
  }

  /** Oldest first. */
  all<K extends Kind>(kind: K): [key: string, record: Records[K]][] {
    const start = nameOf(kind, '');
    return [...this.records].flatMap(([name, { record }]) =>
      name.startsWith(start) ? [[name.slice(start.length), record as Records[K]] as [string, Records[K]]] : [],
    );
  }

  /** Every undo in a record, oldest first. One that is there twice is more recent the second time. */
  undos(): StoredUndo[] {
    return [...this.records].flatMap(([name, { record }]) =>
      name.startsWith(nameOf('owed', '')) ? [record as StoredUndo] : (Object(record).undos ?? []),
    );
  }

  /** Notes what is stored elsewhere. */
  note(name: string, record: unknown): void {
    this.records.set(name, { position: this.size++, record });
  }

  /** The rows that were written inside transactions. A later record of the same unit wins. */
  addCommits(entries: readonly Entry[]): void {
    for (const entry of entries) if (!this.records.has(entry.name as string)) this.add(entry);
  }

  /** Writes go side by side, and resolve in the order in which they are stored. */
  async write<K extends Kind>(log: Log, kind: K, key: string, record: Records[K]): Promise<void> {
    const name = nameOf(kind, key);
    const appended = log.append(name, this.codec.seal(record));
    const before = this.writing;
    const next = (): Promise<unknown> => before;
    await (this.writing = appended.then(next, next));
    await appended;
    this.note(name, record);
  }

  /** Takes in every message that has been sent. */
  async receive(log: Log): Promise<void> {
    for (let text; (text = await log.receive()) !== undefined;) this.add({ name: undefined, text });
  }

  settled(): Promise<unknown> {
    return this.writing;
  }

  private add({ name, text }: Entry): void {
    if (name === undefined) this.messages.push(this.codec.open(text));
    else this.note(name, this.codec.open(text));
  }
}
