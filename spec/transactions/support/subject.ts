import { Engine, failure, flow, type UseCaseOptions } from 'casework';
import type { TransactionAdapter } from 'casework/transactions';
import { oneStep } from '../../engine/composition/support/parts';

/** A database library with its adapter. */
export interface Subject {
  readonly database: TransactionAdapter<any>;
  /** Runs SQL in the library's own way, on something that `current` gave. */
  query(handle: any, sql: string): Promise<any[]>;
  close(): Promise<unknown>;
}

export const boom = new Error('boom');
export const Refuse = oneStep('Refuse', () => failure('no'));

export const atomic = (...members: any[]): any => flow(members, { transaction: true });
export const savepoint = (...members: any[]): any => flow(members, { transaction: 'savepoint' });

/** A promise that the test resolves. */
export function gate<T = void>() {
  let open!: (value: T) => void;
  const opened = new Promise<T>((resolve) => (open = resolve));
  return { open, opened };
}

/** All the messages of an error and of what it wraps. */
export const wordsOf = (error: any): string =>
  error ? `${error.message} ${wordsOf(error.cause ?? error.parent)}` : '';

/** A table of notes, and use cases that write to it as a repository would: through `current`. */
export function notebook(subject: () => Subject) {
  const log: string[] = [];
  const sql = async (text: string) => subject().query(subject().database.current, text);
  const notes = async () => (await sql('select id from notes order by id')).map(({ id }) => id);
  const insert = (id: number) => sql(`insert into notes values (${id})`);

  return {
    log,
    sql,
    notes,
    insert,
    async reset() {
      log.length = 0;
      await sql('drop table if exists notes');
      // The key is checked only by the commit, which a test can thus make fail.
      await sql('create table notes (id integer unique deferrable initially deferred)');
    },
    run: (useCase: any, options = {}): Promise<any> =>
      new Engine({ transaction: subject().database, strict: true }).execute(useCase, {}, {}, options) as any,
    writing: (id: number, options: UseCaseOptions = {}) =>
      oneStep(
        `Write${id}`,
        async (_input, _context, call) => {
          await insert(id);
          call.afterCommit(async () => log.push(`effect ${id} sees [${await notes()}]`));
        },
        { ...options, undo: async () => log.push(`undo ${id} sees [${await notes()}]`) },
      ),
    Read: oneStep('Read', notes),
    Swallow: oneStep('Swallow', () => sql('select 1 / 0').then(null, () => undefined)),
  };
}

export type Notebook = ReturnType<typeof notebook>;
