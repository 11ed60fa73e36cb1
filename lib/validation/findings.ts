import { printable } from '../kind/printable';
import { exempt } from '../secrets/marks';
import { Secrets, type Seen } from '../secrets/secrets';
import type { Rule } from './rules';

/** One fault in the input, or in what a step was about to receive. */
export interface Issue {
  /** Where it is, dotted: `items.2.quantity`. The whole input is `''`. */
  readonly path: string;
  /** `required`, `type`, `unknown`, `rejected`, `limit`, or the rule's name. */
  readonly code: string;
  /** The cause, in English. */
  readonly message: string;
  /** The rule's plain arguments, such as `[1, 64]` for `@Length(1, 64)`, to word the message yourself. */
  readonly params?: readonly unknown[];
  /** The option `context` of the rule, if it has one. HTTP sends it only when asked to. */
  readonly context?: unknown;
}

/** The property that a rule is applied to. */
export interface Property {
  readonly name: string;
  /** Its name on the wire, which paths and messages use. */
  readonly key: string;
  readonly secret: boolean;
}

/** A custom rule whose turn comes once the pre-conditions have passed. */
export interface Postponed {
  readonly rule: Rule;
  readonly value: unknown;
  readonly owner: object;
  readonly property: Property;
}

export interface Fault {
  readonly code: string;
  /** A function is given the full path, which is known only once the walk is back at the top. */
  readonly message: string | ((path: string) => string);
  readonly params?: readonly unknown[] | undefined;
  /** What the message may quote. The engine's own quote nothing. */
  readonly seen?: Seen | undefined;
  readonly context?: unknown;
  /** Makes it no fault to tell, but a throw that waits for the pre-conditions. */
  readonly held?: { readonly error: unknown; readonly excusable: boolean };
}

export interface Finding {
  path: string;
  /** The outermost property that it lies in. */
  property: string | undefined;
  /** Its place among the findings of the same object. */
  rank: number;
  fault: Fault | undefined;
  postponed: Postponed | undefined;
}

/** A fault that the engine words itself: the path, then `complaint`. */
export function faultOf(code: string, complaint: string): Fault {
  return { code, message: (path) => `${printable(path) || 'the input'} ${complaint}` };
}

/**
 * What one validation has found. Paths are built on the way back up from a fault,
 * so that good input pays nothing for them.
 */
export class Findings {
  readonly list: Finding[] = [];
  faults = 0;
  private holds = false;

  constructor(
    readonly maxFaults: number,
    readonly secrets = new Secrets(),
  ) {}

  /** Past the limit, there is no point in looking further. */
  get isFull(): boolean {
    return this.faults > this.maxFaults;
  }

  add(fault: Fault, path = ''): void {
    this.faults++;
    this.list.push({ path, property: undefined, rank: Infinity, fault, postponed: undefined });
  }

  /** Adds what a schema or a user's validator has found in `subject`. */
  addIssues(issues: readonly Issue[], subject: unknown): void {
    for (const { path, code, message, params, context } of issues)
      this.add({ code, message, params, context, seen: { value: valueAt(subject, path), around: true } }, path);
  }

  /**
   * Keeps a throw of the user's code until the pre-conditions have passed, and guards the value until then.
   * An excusable one came from code that reads other values, and is dropped if the input has a fault to tell.
   */
  hold(error: unknown, { excusable }: { excusable: boolean }): void {
    this.holds = true;
    this.add({ code: '', message: '', held: { error, excusable } });
  }

  /** Throws what was held, unless it is excused. */
  release(): void {
    if (!this.holds) return;
    const held = this.list.flatMap(({ fault }) => fault?.held ?? []);
    const thrown = held.find(({ excusable }) => !excusable || held.length === this.faults);
    if (thrown) throw thrown.error;
  }

  /** Takes back some of what was found since `mark`. */
  withdraw(mark: number, isWithdrawn: (finding: Finding) => boolean): void {
    for (const finding of this.list.splice(mark)) {
      if (!isWithdrawn(finding)) this.list.push(finding);
      else if (finding.fault) this.faults--;
    }
  }

  postpone(postponed: Postponed): void {
    this.list.push({ path: '', property: undefined, rank: Infinity, fault: undefined, postponed });
  }

  /** Moves what was found since `mark` under one more segment of the path. */
  nest(mark: number, segment: string | number, property?: string, rank = 0): void {
    for (let index = mark; index < this.list.length; index++) {
      const finding = this.list[index] as Finding;
      finding.path = finding.path === '' ? `${segment}` : `${segment}.${finding.path}`;
      finding.property = property;
      finding.rank = rank;
    }
  }

  /** Puts what was found since `mark` in the order of the properties. */
  sort(mark: number): void {
    const sorted = this.list.splice(mark).sort((a, b) => (a.rank === b.rank ? 0 : a.rank - b.rank));
    for (const finding of sorted) this.list.push(finding);
  }

  issues(): Issue[] {
    this.release();
    const { secrets } = this;
    const issues: Issue[] = [];
    for (const { path, fault } of this.list) {
      if (fault === undefined || fault.held) continue;
      if (issues.length === this.maxFaults) {
        issues.push({
          path: '',
          code: 'limit',
          message: `there are more than ${this.maxFaults} errors; the rest are not listed`,
        });
        break;
      }
      const { code, params, context } = fault;
      const worded = typeof fault.message === 'string' ? fault.message : fault.message(path);
      const message = fault.seen ? secrets.scrubSeen(worded, path, fault.seen) : worded;
      const issue = params ? { path, code, message, params } : { path, code, message };
      issues.push(context === undefined ? issue : { ...issue, context });
    }
    return issues.map((issue) => exempt(issue));
  }
}

function valueAt(subject: unknown, path: string): unknown {
  const keys = path === '' ? [] : String(path).split('.');
  return keys.reduce((holder, key) => Object.getOwnPropertyDescriptor(Object(holder), key)?.value, subject);
}
