import type { Class } from '../kind/types';
import { DefinitionError } from '../outcome/definition-error';
import { outputFrom, type Output } from '../output/output';
import type { MemberRecord } from './records';

/** What the class's `@Output` declares, if it has one. */
export function outputOfClass(type: Class, members: ReadonlyMap<string, MemberRecord>): Output | undefined {
  let output: Output | undefined;
  for (const [name, { marks }] of members) {
    const mark = marks.find(({ decorator }) => decorator === '@Output');
    if (mark === undefined) continue;
    const place = `${type.name}.${name}`;
    if (name !== 'result')
      throw new DefinitionError(`${place}: there can be one @Output, on a field named "result". Rename it.`);
    output = outputFrom(mark.argument, place);
  }
  return output;
}
