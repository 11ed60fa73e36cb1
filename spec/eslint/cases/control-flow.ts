import { Attribute, flow, onlyIf, Output, parallel, skip, Step, UseCase, type Runner, type StepCall } from 'casework';

declare const coin: boolean;
class Form { @Attribute() readonly gift!: boolean; }
class Page { @Attribute() readonly userId!: number; @Attribute() readonly total!: number; }

@UseCase() class FindUser { @Step() run() { return { userId: 1 }; } }
@UseCase() class Sum { @Step() run() { return { total: 1 }; } }
@UseCase() class MaySkip { @Step() run() { return coin ? { userId: 1 } : skip(); } }
@UseCase() class Notify { @Attribute() readonly userId!: number; @Step() run() {} }

const isGift = ({ gift }: { gift: boolean }) => gift;
const closed = { input: Form };
const Both = parallel([FindUser, Sum], { concurrency: 2 });
const Sometimes = onlyIf(() => coin, FindUser);

export const fine = [
  flow([Both, Notify], closed),
  flow([FindUser, parallel([Notify, Sum])], closed),
  flow([onlyIf(isGift, FindUser), onlyIf(isGift, Notify)], closed),
  flow([onlyIf(isGift, [Notify, { userId: 1 }])], closed),
  flow([FindUser, MaySkip, Notify], closed),
  flow([Sometimes, Notify]),
  parallel([FindUser, Sum], { output: Page }),
];

export const faulty = [
  // reported: Nothing gives Notify.userId
  parallel([FindUser, Notify], closed),
  // reported: Nothing gives Notify.userId
  flow([onlyIf(isGift, Notify)], closed),
  // reported: Nothing gives Notify.userId
  onlyIf(isGift, Notify, closed),
  // reported: Nothing gives the predicate's gift
  flow([onlyIf(isGift, Sum)], { input: Page }),
  // reported: Notify.userId is required, but the step that gives it may be skipped
  flow([Sometimes, Notify], closed),
  // reported: may be skipped
  flow([MaySkip, Notify], closed),
  // reported: "total" is missing
  parallel([FindUser], { output: Page }),
];

@UseCase()
export class Skips {
  // reported: can succeed with no step having returned a value
  @Output(Page) readonly result!: Page;
  @Step({ retry: 3, timeout: 100 }) run(_input: unknown, _context: unknown, { key }: StepCall) { return key ? { userId: 1, total: 1 } : skip(); }
}

@UseCase()
export class Feeds {
  @Step() text() { return 'a'; }
  @Step() count(text: string) { return coin ? text.length : skip(); }
  // reported: Feeds.forgetsTheSkip takes number, but is fed string by Feeds.text
  @Step() forgetsTheSkip(_count: number) {}
  @Step(Sometimes) sometimes!: Runner<typeof Sometimes>;
  @Step() allows(_value: string | number | { userId: number }) {}
  @Step(Both) both!: Runner<typeof Both>;
  @Step() merged(_page: { userId: number; total: number }) {}
  // reported: Both gives no such "count"
  @Step() lacks(_page: { count: number }) {}
}
