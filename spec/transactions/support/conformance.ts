import { itCommits } from './commits';
import { itKeepsSavepoints } from './savepoints';
import { notebook, type Subject } from './subject';

/** What every adapter must do, as far as one connection can show it. */
export function itConforms(subject: () => Subject) {
  const book = notebook(subject);
  beforeEach(book.reset);
  itCommits(subject, book);
  describe('a savepoint', () => itKeepsSavepoints(subject, book));
  return book;
}
