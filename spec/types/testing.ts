import { expect as jestExpect } from '@jest/globals';
import { Engine, execute, failure, PreCondition, Step, UseCase, type Outcome } from 'casework';
import { matchers, testEngine } from 'casework/testing';
import { expectTypeOf } from 'expect-type';

abstract class Mailer {
  abstract send(to: string): Promise<void>;
  abstract close(): void;
}

@UseCase()
class Invite {
  @PreCondition() userRequired(): boolean {
    return true;
  }

  @Step() send() {
    return Math.random() < 0.5 ? failure('bounced') : 1;
  }
}

export async function assertions(loose: Outcome, unknown: unknown) {
  jestExpect.extend(matchers);
  const outcome = await execute(Invite);

  jestExpect(outcome).toSucceed(jestExpect.any(Number));
  jestExpect(outcome).toFail('bounced', { bounced: true });
  jestExpect(outcome).not.toFail('exception');
  jestExpect(outcome).toFailPreCondition('userRequired');
  jestExpect(outcome).toBeInvalid('email', 'isEmail');
  expectTypeOf(jestExpect(execute(Invite)).resolves.toFail('bounced')).toEqualTypeOf<Promise<void>>();
  jestExpect(loose).toFail('anything');
  jestExpect(unknown).toFail('anything');

  // @ts-expect-error The use case has no such failure.
  jestExpect(outcome).toFail('bouncd');
  // @ts-expect-error A pre-condition is no failure.
  jestExpect(outcome).toFail('userRequired');
  // @ts-expect-error A failure is no pre-condition.
  jestExpect(outcome).toFailPreCondition('bounced');
}

expectTypeOf(testEngine()).toEqualTypeOf<Engine>();
testEngine(
  [
    [Mailer, { send: async (to) => void expectTypeOf(to).toEqualTypeOf<string>() }],
    ['apiKey', null],
    [Symbol('clock'), () => 0],
  ],
  { transitions: false },
);

// @ts-expect-error A fake has the types of the real thing.
testEngine([[Mailer, { send: 5 }]]);
// @ts-expect-error The real thing has no such member.
testEngine([[Mailer, { sned: async () => {} }]]);
// @ts-expect-error A fake is an instance, not a class.
testEngine([[Mailer, class {}]]);
