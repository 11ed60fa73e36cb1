import { PartialType } from '@nestjs/swagger';
import { all, Attribute, Engine, execute, executeSync, finish, firstOf, flow, Input, Kind, Step, success, UseCase } from 'casework';
import type { Default, Runner } from 'casework';
import { IsInt, IsOptional } from 'class-validator';
import { z } from 'zod';

declare const coin: boolean;
class Form { @Attribute() readonly email!: string; }
class User { userId = 1; }
class Entity { userId = 1; rename() {} }

@UseCase()
class Create {
  @Attribute() readonly email!: string;
  @Attribute(String, { default: 'member' }) readonly role!: Default<string>;
  @Attribute(Boolean, { default: false }) readonly admin!: Default<boolean>;
  @Attribute() readonly plan: string = 'free';
  @Step() async create() { return { userId: 7 }; }
}
@UseCase()
class Notify {
  @Attribute({ optional: false }) readonly userId!: number;
  @Attribute({ optional: true }) readonly channel?: string;
  @Step() send() {}
}
@UseCase() class NeedsRole { @Attribute() readonly role!: string; @Step() run() {} }
@UseCase() class GivesNew { @Step() run() { return new User(); } }
@UseCase() class GivesEntity { @Step() run() { return {} as Entity; } }
@UseCase() class GivesShape { @Step() run(): User { return { userId: 1 }; } }
@UseCase() class GivesAny { @Step() run() { return JSON.parse(''); } }
@UseCase() class GivesRecord { @Step() run() { return {} as Record<string, number>; } }
@UseCase() class GivesDate { @Step() run() { return success('made', { userId: new Date() }); } }
@UseCase() class GivesText { @Step() run() { return { userId: '7' }; } }
@UseCase() class GivesSometimes { @Step() run() { return coin ? { userId: 1 } : { guest: true }; } }
@UseCase() class GivesEarly { @Step() run() { return { userId: 1 }; } @Step() last() { return 'text'; } }
@UseCase()
class Finishes {
  @Step() cached() { if (coin) return finish('cached'); }
  @Step() run() { return { userId: 1 }; }
}
@UseCase()
class FinishesWithIt {
  @Step() cached() { if (coin) return finish({ userId: 2 }); }
  @Step() run() { return { userId: 1 }; }
}

const Open = flow([Create, Notify]);
const members = [Create, Notify] as const;
const closed = { input: Form };
declare const unknown: (typeof Create)[];

export const fine = [
  flow([Notify]),
  flow([Create, Notify], { input: Form }),
  flow([Open], { input: z.object({ email: z.string() }) }),
  flow([Notify], { input: z.looseObject({}) }),
  flow(members, closed),
  flow([...unknown, Notify], closed),
  flow([[Notify, { userId: 1 }]], closed),
  flow([GivesShape, Notify], closed),
  flow([GivesAny, Notify], closed),
  flow([GivesDate, GivesRecord, Notify], closed),
  flow([GivesDate, GivesText, Notify], closed),
  flow([GivesEarly, Notify], closed),
  flow([FinishesWithIt, Notify], closed),
  flow([GivesSometimes, Notify]),
  flow([Notify, Finishes, Notify]),
  flow([firstOf([GivesText, Create]), Notify], closed),
  flow([GivesSometimes, firstOf([Notify, Create])], closed),
];

export const faulty = [
  // reported: Nothing gives Notify.userId here. Add "userId" to the input
  flow([Notify, Create], { input: Form }),
  // reported: Nothing gives Create.email
  flow([Open], { input: z.object({ mail: z.string() }) }),
  // reported: Nothing gives NeedsRole.role
  flow([Create, NeedsRole], closed),
  // reported: Nothing gives Notify.userId
  flow([[Notify, { userId: 1 }], Notify], closed),
  // reported: Nothing gives Notify.userId
  flow([GivesNew, Notify], closed),
  // reported: Nothing gives Notify.userId
  flow([GivesEntity, Notify], closed),
  // reported: Nothing gives Notify.userId
  flow([all([Create]), Notify], closed),
  // reported: Nothing gives Notify.userId
  firstOf([Create, Notify], closed),
  // reported: Notify.userId is number, but gets Date from GivesDate.run, which does not convert
  flow([GivesDate, Notify]),
  // reported: gets Date from GivesDate.run
  flow([flow([GivesDate]), flow([Notify])]),
  // reported: Notify.userId is required, but the step that gives it may be skipped
  flow([Finishes, Notify]),
  // reported: may be skipped
  flow([GivesSometimes, Notify], closed),
  // reported: may be skipped
  flow([firstOf([Create, GivesNew]), Notify], closed),
];

// Conversions
enum Level { Low = 1, High = 2 }
class Line { @Attribute() readonly sku!: string; @Attribute() readonly count!: number; }

@UseCase()
class Takes {
  @Attribute(String, { optional: true }) readonly text?: string;
  @Attribute(Number, { optional: true }) readonly count?: number;
  @Attribute(Boolean, { optional: true }) readonly flag?: boolean;
  @Attribute(Date, { optional: true }) readonly day?: Date;
  @Attribute(Kind.oneOf('draft', 'live'), { optional: true }) readonly state?: 'draft' | 'live';
  @Attribute(Kind.oneOf(Level), { optional: true }) readonly level?: Level;
  @Attribute([Number], { optional: true }) readonly ids?: number[];
  @Attribute([Line], { optional: true }) readonly lines?: Line[];
  @Attribute(Entity, { optional: true }) readonly entity?: Entity;
  @Attribute(Kind.Any, { optional: true }) readonly free?: unknown;
  @Step() run() {}
}
@UseCase()
class Converts {
  @Step() run() {
    return { text: 1, count: 1n, flag: 'yes' as const, day: '', state: 'LIVE' as const, level: '2' as const, ids: '1', lines: [{ sku: 1, count: '1' }], entity: new Entity(), free: null };
  }
}
@UseCase()
class DoesNot {
  @Step() run() {
    return { text: true, count: 'many' as const, flag: 2 as const, day: 1, state: 'gone' as const, level: 3 as const, ids: [{ id: 1 }], lines: [{ sku: '' }], entity: { userId: 1 } };
  }
}
flow([Converts, Takes]);
// reported: Takes.text
// reported: Takes.count
// reported: Takes.flag
// reported: Takes.day
// reported: Takes.state
// reported: Takes.level
// reported: Takes.ids
// reported: Takes.lines
// reported: Takes.entity
flow([DoesNot, Takes]);

// Inputs of other sorts
class Dto { @IsInt() page!: number; @IsOptional() @IsInt() size!: number; }
class Patch extends PartialType(Dto) {}
const Schema = z.object({ text: z.string(), page: z.number().default(1) });
@UseCase() class ByDto { @Input(Dto) readonly input!: Dto; @Step() run() {} }
@UseCase() class ByPatch { @Input() readonly input!: Patch; @Step() run() {} }
@UseCase() class BySchema { @Input(Schema) readonly input!: z.output<typeof Schema>; @Step() run() {} }
// reported: Nothing gives ByDto.page
// reported: Nothing gives BySchema.text
flow([ByDto, ByPatch, BySchema], closed);

// Use cases as steps
@UseCase()
export class Invite {
  @Attribute() readonly email!: string;
  // reported: Nothing gives Notify.userId
  @Step(Notify) tooEarly!: Runner<Notify>;
  @Step(Notify, { with: { userId: 1 } }) fixed!: Runner<Notify>;
  @Step(Notify, { builder: () => ({ userId: 1 }) }) built!: Runner<Notify>;
  // reported: gets boolean
  @Step(Notify, { builder: () => ({ userId: coin }) }) badlyBuilt!: Runner<Notify>;
  @Step(() => Create) create!: Runner<Create>;
  @Step(Notify) notify!: Runner<Notify>;
  @Step(Open) flow!: Runner<typeof Open>;
  @Step() role() { return { role: 'guest' }; }
  @Step(NeedsRole) afterMethod!: Runner<NeedsRole>;
}

@UseCase()
// reported: Unguarded has no attributes and no @Input, so any caller can set Create.email, Create.role, Create.admin, Create.plan.
export class Unguarded { @Step(Create) create!: Runner<Create>; }

@UseCase()
// reported: any caller can set Notify.channel.
export class PartlyGiven {
  @Step() find() { return { userId: 1 }; }
  @Step(Notify) notify!: Runner<Notify>;
}

@UseCase()
export class AllGiven {
  @Step(Notify, { with: { userId: 1, channel: 'mail' } }) notify!: Runner<Notify>;
  @Step(GivesNew) takesNothing!: Runner<GivesNew>;
}

// andThen
export async function chains(engine: Engine, runner: Runner<Create>, body: unknown) {
  const created = await execute(Create, body);
  return [
    execute(Create, body).andThen(Notify),
    created.andThen(Notify).andThen(NeedsRole),
    execute(GivesNew, { userId: 1 }).andThen(Notify),
    execute(GivesNew, body).andThen(Notify),
    execute(NeedsRole, body).andThen(Notify, { userId: 1 }),
    execute(NeedsRole, body).andThen(GivesText).andThen(Notify),
    // reported: Nothing gives Notify.userId
    engine.execute(NeedsRole, body).onFailure(() => {}).andThen(Notify),
    // reported: Nothing gives Notify.userId
    executeSync(GivesNew).andThen(Notify),
    // reported: Nothing gives ByDto.page
    created.andThen(ByDto),
    // reported: Nothing gives ByDto.page
    runner.execute(body).andThen(Notify).andThen(ByDto),
    // reported: gets Date
    execute(GivesDate).andThen(Notify),
  ];
}

// A use case that contains itself is the engine's to refuse.
@UseCase()
export class Endless {
  @Attribute() readonly id!: number;
  @Step((): any => Endless) again!: any;
}
