import { Attribute, failure, finish, grant, PreCondition, refuse, skip, Step, success, UseCase, type Call, type StepCall } from 'casework';

declare const coin: boolean;
declare const ids: number[];

@UseCase()
export class ForgetsToReturn {
  @PreCondition() allowed() {
    // reported: What refuse(…) gives is dropped, so the call goes on as if it were not there. Return it.
    if (coin) refuse({ fines: 3 });
    // reported: What grant(…) gives is dropped
    grant({ member: 1 });
    return true;
  }

  @Step() async lend() {
    // reported: What failure(…) gives is dropped
    if (coin) failure('taken');
    // reported: What finish(…) gives is dropped
    coin && finish('done');
    // reported: What success(…) gives is dropped
    success('lent', { id: 1 });
    // reported: What skip(…) gives is dropped
    skip();
    // reported: What this.checkStock(…) gives is dropped
    await this.checkStock();
    // reported: What failure(…) gives is dropped
    ids.forEach((id) => failure('taken', { id }));
    void this.checkStock();
    return (await this.checkStock()) ?? { lent: true };
  }

  private async checkStock() { return coin ? failure('none') : undefined; }
}

@UseCase()
export class WrongOrder {
  @Attribute() readonly isbn!: string;

  // reported: WrongOrder.userRequired takes { user?: string | undefined; }, but the input has none of those keys
  @PreCondition() userRequired({ user }: { user?: string }) { return user !== undefined; }
  @PreCondition() sharesAKey(_input: { isbn?: string; note?: string }) { return true; }
  // reported: WrongOrder.open takes the call too early
  @PreCondition() open(_call: Call) { return true; }
  // reported: WrongOrder.lend takes the call too early
  @Step() lend(_input: unknown, _call: StepCall) {}
  @Step() inOrder(_input: object, _context: { signal?: AbortSignal; data?: object }, _call: StepCall) {}
}
