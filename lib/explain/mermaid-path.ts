import type { Outcome } from '../outcome/outcome';
import type { Transition } from '../outcome/types';
import { boxesOf, type Box, type Fork, type Part, type Sequence } from './mermaid-chart';

/** The boxes that a call came through, in order. One that did not succeed has the type that it ended with. */
export type Path = ReadonlyMap<Box, string | undefined>;

type Event = Pick<Transition, 'useCase' | 'member' | 'status' | 'type'>;

/**
 * Finds a call's path by replaying its transitions over the chart. A transition names a class and a member, not a
 * place, so only the order tells two uses of one use case apart.
 */
export function pathOf(chart: Sequence, outcome: Outcome): Path {
  const boxes = boxesOf(chart);
  const placesOf = (event: Event): Box[] => boxes.filter((box) => standsFor(box, event));
  // A call that a step started by hand has transitions too, and no boxes.
  const events: Event[] = outcome.transitions.filter((event) => placesOf(event).length > 0);
  const path = new Map<Box, string | undefined>();

  /** Gives the event that failed the part, if one did. */
  function replay(part: Part, forked: boolean): Event | undefined {
    let failed: Event | undefined;
    const comesAgain = (): boolean => {
      const isAlone = (): boolean => placesOf(events[0] as Event).length === 1;
      if (!startsWith([part], events[0])) return false;
      return failed
        ? !forked || isAlone()
        : 'retries' in part && part.retries === true && left > events.length && isAlone();
    };
    let left: number;
    // What comes again after it failed or threw was retried, unless it can be a fork's next member.
    do {
      left = events.length;
      failed = 'shape' in part ? replayBox(part) : 'head' in part ? replayFork(part) : replaySequence(part, forked);
    } while (comesAgain());
    return failed;
  }

  function replayBox(box: Box): Event | undefined {
    const event = events[0] && standsFor(box, events[0]) ? events.shift() : undefined;
    const failed = event?.status === 'success' ? undefined : event;
    path.delete(box);
    path.set(box, failed?.type);
    return failed;
  }

  function replaySequence({ parts }: Sequence, forked: boolean): Event | undefined {
    for (const [index, part] of parts.entries()) {
      if (!startsWith(parts.slice(index), events[0])) break; // A step called finish().
      const failed = replay(part, forked);
      if (failed) return failed;
    }
    // Every success is read through the output, which leaves no transition.
    const last = parts.at(-1);
    if (last && 'shape' in last && last.shape === 'output' && boxesOf({ id: '', parts }).some((box) => path.has(box)))
      path.set(last, undefined);
    return undefined;
  }

  function replayFork({ order, head, parts }: Fork): Event | undefined {
    path.set(head, undefined);
    if (order === 'onlyIf')
      return events[0] && standsFor(head, events[0]) ? replayBox(head) : replay(parts[0] as Part, false);
    if (order === 'parallel') return parts.map((part) => replay(part, true)).find(Boolean);
    let failed: Event | undefined;
    for (const part of parts) {
      failed = replay(part, true);
      if (order === 'firstOf' && (!failed || failed.type === 'exception')) break;
    }
    return order === 'firstOf' ? failed : undefined;
  }

  replay(chart, false);
  if (path.size > 0 || outcome.status === 'success') return path;
  // With no transitions, the outcome still names the member that ended the call.
  const places = placesOf(outcome);
  return new Map(places.length === 1 ? places.map((box) => [box, outcome.type]) : []);
}

function standsFor(box: Box, { useCase, member }: Event): boolean {
  return box.useCase === useCase && box.member === member;
}

/** Whether the event can be the first of these parts. Only a step leaves a transition when it passes. */
function startsWith(parts: readonly Part[], event: Event | undefined): boolean {
  const boxes = parts.flatMap(boxesOf);
  const candidates = boxes.slice(0, boxes.findIndex(({ shape }) => shape === 'step') + 1 || undefined);
  return event !== undefined && candidates.some((box) => standsFor(box, event));
}
