// The user's own rules, which may query, and so run only once the pre-conditions have passed.
import type { ValidationArguments, ValidatorConstraintInterface } from 'class-validator';
import { abandon } from '../kind/abandon';
import { KindError } from '../kind/define';
import { isThenable } from '../kind/guards';
import type { Class } from '../kind/types';
import { DefinitionError } from '../outcome/definition-error';
import { itemsOf } from './built-in';
import type { Finding, Findings, Postponed } from './findings';
import { brokenRule } from './message';
import { isMisfit } from './misfit';
import type { Rule } from './rules';

/** How many async rules may wait for their answers at one time. */
export const AT_ONCE = 256;

/** What custom rules need from the call that they run in. */
export interface RuleHost {
  resolve<T>(type: Class<T>): T;
  /** Hands the promise back, or throws where nothing can be awaited. */
  wait<T>(promise: PromiseLike<T>, source: string): Promise<T>;
}

/** Runs the postponed rules. Async ones run side by side, as in class-validator, and give a promise to await. */
export function runCustomRules(findings: Findings, host: RuleHost): Promise<unknown> | undefined {
  findings.release();
  const errors: unknown[] = [];
  const questions = ask(findings, host, errors);
  const rethrow = (): undefined => {
    if (errors.length > 0) throw errors[0];
  };
  const work = async (first: Promise<void>): Promise<void> => {
    await first;
    for (let next = questions.next(); !next.done; next = questions.next()) await next.value;
  };

  const workers: Promise<void>[] = [];
  while (workers.length < AT_ONCE) {
    const { done, value } = questions.next();
    if (done) break;
    workers.push(work(value));
  }
  // Let every rule end before a throw does, so that none is still querying when the call is over.
  return workers.length > 0 ? Promise.all(workers).then(rethrow) : rethrow();
}

/** Asks one rule after the other, and pauses at each that answers with a promise. What they throw goes to `errors`. */
function* ask(findings: Findings, host: RuleHost, errors: unknown[]): Generator<Promise<void>, undefined> {
  const constraints = new Map<unknown, ValidatorConstraintInterface>();
  const hadFaults = findings.faults > 0;

  for (const finding of findings.list) {
    if (finding.postponed === undefined) continue;
    const { rule, value } = finding.postponed;
    const question = new Question(finding, finding.postponed, findings);
    const fail = (error: unknown): void => {
      if (!(hadFaults && question.isExcused(error))) errors.push(error);
    };
    for (const item of (rule.each && itemsOf(value)) || [value]) {
      if (findings.isFull || errors.length > 0) return;
      if (finding.fault) break;
      try {
        const constraint = constraints.get(rule.constraint) ?? constraintOf(rule, host);
        constraints.set(rule.constraint, constraint);
        const answer = constraint.validate(item, question.args);
        abandon(answer); // The host may refuse to wait.
        if (!isThenable(answer)) question.judge(answer, constraint);
        else
          yield host
            .wait(answer, `the rule ${rule.code} of ${rule.targetName}.${rule.property}`)
            .then((given) => question.judge(given, constraint))
            .catch(fail);
      } catch (error) {
        fail(error);
      }
    }
  }
}

/** One rule, asked about one value. */
class Question {
  readonly args: ValidationArguments;
  private sawOwner = false;

  constructor(
    private readonly finding: Finding,
    private readonly postponed: Postponed,
    private readonly findings: Findings,
  ) {
    const { rule, value, owner } = postponed;
    const { targetName, property, constraints } = rule;
    const seeOwner = (): object => ((this.sawOwner = true), owner);
    this.args = {
      targetName,
      property,
      constraints,
      value,
      get object() {
        return seeOwner();
      },
    };
  }

  judge(answer: unknown, constraint: ValidatorConstraintInterface): void {
    if (answer || this.finding.fault) return;
    this.finding.fault = brokenRule(this.postponed, constraint, this.sawOwner);
    this.findings.faults++;
  }

  /** Whether a bad value, its own or a sibling's, may have made the rule throw. */
  isExcused(error: unknown): boolean {
    return !(error instanceof DefinitionError || error instanceof KindError) && (this.sawOwner || isMisfit(error));
  }
}

function constraintOf({ constraint: type, targetName, property }: Rule, host: RuleHost): ValidatorConstraintInterface {
  const constraint = typeof type === 'function' ? host.resolve(type) : type;
  if (typeof constraint?.validate === 'function') return constraint;
  throw new DefinitionError(
    `${targetName}.${property}: the constraint ${Object(type).name} has no validate() method. Add one.`,
  );
}
