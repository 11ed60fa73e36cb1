// Hands `data` to the use cases of one flow, class or chain, and notes what they miss.
import type ts from 'typescript';
import type { Field, Input } from '../read/input';
import { presentPartsOf } from '../read/types';
import { keysOf, merged, NO_DATA, type Data } from './data';
import { converts } from './fits';

/** An attribute that a use case picks from `data`. */
export interface Need extends Field {
  /** `Class.name`, for messages. */
  readonly place: string;
  /** Its use case is one that may be passed over, so only a key that can never do is a fault. */
  readonly tolerant: boolean;
}

export interface Gap {
  readonly node: ts.Node;
  readonly need: Need;
  readonly cause: 'missing' | 'skipped' | 'unconvertible';
  readonly gift?: { readonly type: ts.Type; readonly by: string } | undefined;
}

export class Supply {
  readonly gaps: Gap[] = [];
  /** What it asks of its own caller. With no input of its own, that is what its members are not given. */
  readonly needs: Need[];
  readonly start: Data;
  /** What the steps have added so far. */
  added = NO_DATA;

  constructor(
    private readonly checker: ts.TypeChecker,
    owner: string,
    private readonly input: Input | undefined,
  ) {
    this.needs = input?.fields.map((field) => ({ ...field, place: `${owner}.${field.name}`, tolerant: false })) ?? [];
    this.start = input ? keysOf(checker, input.value, `the input of ${owner}`) : NO_DATA;
  }

  /** `own` are the values that this one use case is given. */
  serve(node: ts.Node, needs: readonly Need[], own: Data): void {
    const data = merged(merged(this.start, this.added), own);
    for (const need of needs) {
      const key = data.keys.get(need.name);
      const parts = key?.gifts.flatMap((gift) => presentPartsOf(gift.type).map((part) => ({ part, gift }))) ?? [];
      const unfit = parts.filter(({ part }) => !converts(this.checker, need.type, part));
      if (unfit.length > 0 && (!need.tolerant || unfit.length === parts.length))
        this.gaps.push({ node, need, cause: 'unconvertible', gift: unfit[0]?.gift });
      if (key?.given === 'always') continue;

      const isMissed = need.required && !data.vague && !(key && need.tolerant);
      // The caller of an open flow brings the rest, but for a key that the compiler takes to be given.
      const fromCaller =
        this.input === undefined &&
        (key?.given !== 'unlessFinished' || this.needs.some(({ name, required }) => required && name === need.name));
      if (isMissed && !fromCaller)
        this.gaps.push({ node, need, cause: key ? 'skipped' : 'missing', gift: key?.gifts[0] });
      if (this.input === undefined) this.needs.push({ ...need, required: isMissed && fromCaller });
    }
  }
}
