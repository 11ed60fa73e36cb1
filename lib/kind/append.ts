/** For a list that mostly has no item or one. Pushing to an empty list would make room for seventeen. */
export function append<T>(list: T[] | undefined, item: T): T[] {
  if (list === undefined) return [item];
  list.push(item);
  return list;
}
