import { Attribute, execute, failure, finish, flow, Input, Kind, PreCondition, Step, success, UseCase, Validate } from 'casework';
import type { Default, Issue, Runner } from 'casework';
import { z } from 'zod';
import { Loads } from './parents';

interface Order { id: number; total: number }
interface User { email: string }
declare const order: Order;
declare const coin: boolean;

@UseCase()
export class Fits {
  @Attribute() readonly name!: string;
  @Attribute(Kind.Integer, { default: 1 }) readonly count!: Default<number>;
  @Attribute({ optional: true }) readonly note?: string;
  @PreCondition() named({ name }: { name: string }) { return name !== ''; }
  @Step() whole(_input: { name: string; count: number; note?: string; other?: Date }) {}
  @Step() asItself(_input: Fits) {}
  @Step() asObject(_input: object) {}
  @Step() asRecord(_input: Record<string, unknown>) {}
  @Step() async load() { return coin ? order : failure('missing'); }
  @Step() passes(_order: Order) { if (coin) return failure('no'); }
  @Step() ends(_order: Order) { if (coin) return finish('early', 'text'); }
  @Step() typed({ id }: Order) { return success('found', id); }
  @Step() generic<T>(value: T) { return value; }
  @Step() afterGeneric(_id: number) { return JSON.parse(''); }
  @Step() afterAny(_user: User) { return order; }
  @Step() rest(..._all: unknown[]) {}
  @Step() unused(_value: never) {}
}

@UseCase()
export class Misfits {
  @Attribute() readonly name!: string;
  @Attribute({ optional: true }) readonly note?: string;
  // reported: Misfits.named takes { nmae: string; }, but the input gives no such "nmae"
  @PreCondition() named(_input: { nmae: string }) { return true; }
  // reported: gives no such "name"
  @Step() wrongType(_input: { name: number }) {}
  // reported: gives no such "note"
  @Step() optional(_input: { note: string }) {}
  // reported: Misfits.text takes string, but is fed { name, note? } by the input
  @Step() text(_name: string) {}
  @Step() async load() { return coin ? order : null; }
  // reported: Misfits.notNull takes Order, but is fed null by Misfits.load
  @Step() notNull(_order: Order) { return order; }
  @Step() sometimes() { if (coin) return success('user', { email: '' }); }
  // reported: is fed Order by Misfits.notNull
  @Step() forgetsThePass(_user: User) { return success('done'); }
  // reported: is fed { done: true; }
  @Step() flag(_order: Order) {}
}

class Ship { execute(_order: Order) { return { parcel: 1 }; } undo(_shipped: { parcel: number }) {} }
class Mail { execute(_user: User) {} }
class BuildsItsOwn { build(_order: Order) { return { email: '' }; } execute(_user: User) {} undo(_user: User) {} }
class BadUndo { execute() { return 1; } undo(_order: Order) {} }
class ToUser { build(_order: Order): User { return { email: '' }; } }
class ChecksUser { validate(_user: User): Issue[] { return []; } }
class ChecksName { satisfied(_input: { name: string }) { return true; } }

@UseCase()
export class Helpers {
  @Attribute() readonly id!: number;
  // reported: Helpers.condition takes { name: string; }
  @PreCondition() condition!: ChecksName;
  @Step() load() { return order; }
  // reported: Helpers.mail takes User, but is fed Order by Helpers.load
  @Step() mail!: Mail;
  @Step() own!: BuildsItsOwn;
  @Validate(ChecksUser, (_user: User) => [], z.object({}), { groups: [] })
  @Step({ builder: ToUser }) built!: Mail;
  @Step({ builder: async ({ total }: Order) => total }) afterBuilder(_total: number) {}
  // reported: The builder of Helpers.badBuilder takes User
  @Step({ builder: (user: User) => user }) badBuilder(_user: User) {}
  // reported: is fed number by the builder of Helpers.badlyBuilt
  @Step({ builder: () => 1 }) badlyBuilt(_order: Order) {}
  // reported: The validator of Helpers.validated takes User
  // reported: The validator of Helpers.validated takes string
  @Validate(ChecksUser, (_text: string) => [])
  @Step() validated(_order: Order) {}
  @Step({ undo: 'restock' }) reserve(_order: Order) {}
  @Step() ship!: Ship;
  @Step({ undo: 'refund' }) charge() { return { chargeId: '' }; }
  // reported: The undo of Helpers.badUndo takes Order, but is fed number
  @Step() badUndo!: BadUndo;
  private restock(_order: Order) {}
  // reported: The undo Helpers.refund takes Order, but is fed { chargeId: string; } by Helpers.charge
  private refund(_order: Order) {}
}

const Search = z.object({ text: z.string() });

@UseCase()
export class BySchema {
  @Input(Search) readonly input!: z.output<typeof Search>;
  @Step() fits(_input: { text: string }) {}
  // reported: BySchema.misfits takes Order, but is fed { text: string; } by the input
  @Step() misfits(_order: Order) {}
}

@UseCase()
export class Untouched {
  @Step() anything(_order: Order) { return order; }
  @Step() last() { return 1; }
}

const Twice = flow([Untouched, Untouched]);

@UseCase()
export class AfterOthers {
  @Step(Untouched) inner!: Runner<Untouched>;
  @Step() onlyItsLastStep(_count: number) { return ''; }
  @Step(Twice) flow!: Runner<typeof Twice>;
  // reported: is fed number by Untouched.last
  @Step() misfits(_order: Order) {}
  @Step() byHand() { return execute(BySchema, { text: '' }); }
  @Step() stillTheNumber(_count: number) {}
  @Step() ofSeveralSteps() { return execute(Untouched); }
  @Step() onlyItsLast(_count: number) {}
}

@UseCase()
export class AfterParent extends Loads {
  // reported: is fed { id: number; } by AfterParent.load
  @Step() second(_user: User) {}
  @Step() override load() { return { id: 2 }; }
}

abstract class Template<T> {
  protected abstract find(): T;
  @Step() load() { return success('found', this.find()); }
}

@UseCase()
export class Generic extends Template<Order> {
  protected find() { return order; }
  @Step() fits(_order: Order) {}
  // reported: is fed Order by Template.load
  @Step() misfits(_user: User) {}
}

function Counted<T extends new (...args: any[]) => object>(Base: T) {
  class Counts extends Base { @Step() count() { return 1; } }
  return Counts;
}
class Base { @Step() load() { return order; } }
declare function Hidden<T>(Base: T): T;

@UseCase()
export class AfterMixin extends Counted(Base) {
  @Step() fits(_count: number) {}
  // reported: is fed number by Counts.count
  @Step() misfits(_order: Order) {}
}

@UseCase()
export class AfterUnknownMixin extends Hidden(Base) { @Step() unknown(_user: User) {} }

declare const options: { builder: () => User };

@UseCase()
export class UnreadOptions {
  @Step() load() { return order; }
  @Step({ ...options }) unknown(_user: User) {}
}

// Results
@UseCase()
export class GivesItsResult {
  declare readonly result: number;
  @Step() split() { return ['a']; }
  @Step() count(words: string[]) { return coin ? words.length : finish('none', 0); }
  @Step() log() {}
}

@UseCase()
export class GivesAnother {
  // reported: GivesAnother.result is number, but GivesAnother.words gives string[]
  declare readonly result: number;
  @Step() count() { return 1; }
  @Step() words() { return ['a']; }
}

@UseCase()
export class FinishesWithAnother {
  // reported: but a finish() of FinishesWithAnother.early gives string
  declare readonly result: number;
  @Step() early() { if (coin) return finish('cached', 'text'); }
  @Step() count() { return 1; }
}

@UseCase()
export class MayGiveNothing {
  // reported: can succeed with no step having returned a value
  declare readonly result: number;
  @Step() count() { if (coin) return success('counted', 1); }
}
