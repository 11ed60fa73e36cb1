import { itCommits } from './commits';
import { notebook, type Subject } from './subject';

/** What every adapter must do, as far as one connection can show it. */
export function itConforms(subject: () => Subject) {
  const book = notebook(subject);
  beforeEach(book.reset);
  itCommits(subject, book);
  return book;
}
