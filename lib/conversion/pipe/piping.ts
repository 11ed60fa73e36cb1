import type { Dictionary } from '../../kind/guards';
import { AT_ONCE, type RuleHost } from '../../validation/custom-rules';
import { isMisfit } from '../../validation/misfit';
import { eachItem } from '../read-input';
import { BAD, type Reading } from '../reading';
import { addErrors, type Pipe, type Piped, type Verdict } from './pipe';

/** One input on its way through a pipe: an object, or a list of them. */
export class Piping {
  isPastLimit = false;
  /** Empty when the input could not be built, so that there is nothing to judge. */
  private objects: Piped[] = [];

  constructor(
    private readonly pipe: Pipe,
    private readonly reading: Reading,
    private readonly isList: boolean,
  ) {}

  /** Gives the instance or the list of them; nothing, if the input is refused as a whole. */
  take(given: unknown, guarded: boolean): object | undefined {
    const { pipe, reading, isList } = this;
    const taken: (Piped | typeof BAD)[] = [];
    const take = (item: unknown): unknown => taken.push(pipe.take(item, reading, guarded));
    try {
      // The whole list is held to the limits before any item is transformed.
      if (isList) reading.fresh().measure(given);
      if (isList) eachItem(given, reading, take);
      else take(given);
    } catch (thrown) {
      reading.recover(thrown);
    }
    this.isPastLimit = reading.list[0]?.fault?.code === 'limit';
    if (this.isPastLimit || taken.includes(BAD)) reading.refused = true;
    else this.objects = taken as Piped[];
    reading.refused ||= reading.isFull;
    if (reading.refused) return undefined;
    return isList ? this.objects.map(({ instance }) => instance) : this.objects[0]?.instance;
  }

  /** Puts class-validator's errors in the place of those that were foreseen. `standIn` is the instance without its guard. */
  judge(host: RuleHost, standIn: Dictionary | undefined, verdicts: Verdict[] = []): void | Promise<void> {
    const pending: Promise<unknown>[] = [];
    try {
      while (verdicts.length < this.objects.length && pending.length < AT_ONCE) {
        const index = verdicts.push([]) - 1;
        const verdict = this.judgeOne(this.objects[index] as Piped, index, host, standIn);
        if (verdict instanceof Promise) pending.push(verdict.then((errors) => (verdicts[index] = errors)));
        else verdicts[index] = verdict;
      }
    } catch (error) {
      void Promise.allSettled(pending); // Those that have begun may still reject.
      throw error;
    }
    if (pending.length === 0) return this.tell(verdicts);
    return Promise.allSettled(pending)
      .then(() => Promise.all(pending))
      .then(() => this.judge(host, standIn, verdicts));
  }

  private judgeOne(piped: Piped, index: number, host: RuleHost, standIn?: Dictionary): Verdict | Promise<Verdict> {
    const { pipe, reading, isList } = this;
    // Nest answers 500 when a rule trips over a bad value. The built-in rules can say what is wrong with it.
    return pipe.judge(piped, host, standIn, (error) => {
      const mark = reading.list.length;
      if (piped.preview === undefined && !piped.isStandIn) pipe.preview(piped, reading);
      if (isList) reading.nest(mark, index);
      if (isMisfit(error) && reading.faults > 0) return [];
      throw error;
    });
  }

  private tell(verdicts: readonly Verdict[]): void {
    const { reading, isList } = this;
    if (verdicts.every((errors) => errors.length === 0)) return;
    reading.withdraw(0, () => true);
    verdicts.forEach((errors, index) => addErrors(errors, reading, isList ? `${index}` : ''));
  }
}
