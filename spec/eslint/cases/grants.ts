import { grant, PreCondition, refuse, Step, UseCase, Validate } from 'casework';

interface User { id: number }
interface Article { authorId: number }
declare const coin: boolean;
declare const article: Article;

class UserRequired {
  satisfied(_input: unknown, { user }: { user?: User }) { return user ? grant({ user }) : false; }
}

@UseCase()
export class InOrder {
  @PreCondition() mayBeAGuest(_input: unknown, _context: { user?: User }) { return true; }
  @PreCondition() userRequired!: UserRequired;
  @PreCondition() async articleRequired() { return coin ? grant({ article }) : refuse({ slug: '' }); }
  @PreCondition() authorRequired(_input: unknown, _context: { user: User; article: Article }) { return true; }
  @PreCondition() reloaded() { return grant({ article }); }
  @Validate((_value: unknown, _context: { article: Article }) => [])
  @Step() rename(_input: unknown, _context: { article: Article }) {}
}

@UseCase()
export class OutOfOrder {
  // reported: OutOfOrder.authorRequired asks for "user", which only OutOfOrder.userRequired grants, and that runs later
  // reported: asks for "article", which only OutOfOrder.articleRequired grants
  @PreCondition() authorRequired(_input: unknown, _context: { user: User; article: Article }) { return true; }
  // reported: OutOfOrder.notLocked asks for "article"
  @PreCondition() notLocked(_input: unknown, _context: { article?: Article }) { return true; }
  // reported: OutOfOrder.refines asks for "user"
  @PreCondition() refines(_input: unknown, { user }: { user: User }) { return coin || grant({ user }); }
  @PreCondition() userRequired!: UserRequired;
  @PreCondition() async articleRequired() { return coin && grant({ article }); }
  // reported: OutOfOrder.forgotten is public and has no decorator, so it never runs. Add @PreCondition()
  forgotten() { return coin ? grant({ article }) : refuse({}); }
  @Step() rename() {}
}

@UseCase()
export class FromTheCaller {
  @PreCondition() first(_input: unknown, _context: { user: User; article: Article; limit: number }) { return true; }
  @PreCondition() asksItself(_input: unknown, { user }: { user: User }) { return grant({ user }); }
  @PreCondition() onlySometimes() { return coin || grant({ article }); }
  @PreCondition() ofAnotherType() { return grant({ limit: 'none' }); }
  @Step() run() {}
}

@UseCase()
export class Truthy {
  @PreCondition() async tested() {
    // reported: this.quota() may be a refusal, which is an object and so counts as true
    if (this.quota()) return true;
    // reported: may be a refusal
    if (!(await this.later())) return false;
    // reported: this.user() may be a grant, whose values are lost
    if (coin && this.user()) return true;
    // reported: may be a refusal
    if ([1].every(() => this.quota())) return true;
    // reported: may be a refusal
    if (Boolean(this.quota())) return true;
    // reported: may be a refusal
    return this.quota() ? true : false;
  }
  // reported: may be a grant
  @PreCondition() and() { return this.user() && coin; }
  // reported: may be a refusal
  @PreCondition() or() { return this.quota() || coin; }
  @PreCondition() returned() { return coin && this.quota(); }
  @PreCondition() handedOn() { return this.user() || refuse({ why: '' }); }
  @PreCondition() compared() {
    const answer = this.quota();
    return answer === true ? this.user() : answer;
  }
  @Step() run() {}
  private quota() { return coin || refuse({ retryAfter: 60 }); }
  private async later() { return this.quota(); }
  private user() { return coin && grant({ article }); }
}
