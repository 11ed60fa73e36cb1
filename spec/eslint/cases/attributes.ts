import { ApiProperty } from '@nestjs/swagger';
import { Attribute, Kind, Step, UseCase, type Default } from 'casework';
import { IsEnum, IsIn, IsString } from 'class-validator';

enum Role { Member = 'member', Admin = 'admin' }
enum Level { Low, High }

@UseCase()
export class Bare {
  // reported: Bare.role is typed Role, but a bare @Attribute() lets any string in
  @Attribute() readonly role!: Role;
  // reported: lets any number in
  @Attribute({ optional: true }) readonly level?: Level;
  // reported: Bare.state
  @Attribute() @IsString() @ApiProperty() readonly state!: 'draft' | 'live';
  // reported: Bare.withDefault
  @Attribute({ default: Role.Member }) readonly withDefault!: Default<Role>;
  // reported: lets any boolean in
  @Attribute() readonly terms!: true;
  // reported: Bare.limit has the type 20 from its initialiser
  @Attribute() readonly limit = 20;
  @Step() run() {}
}

export class Form {
  // reported: Form.size
  @Attribute() readonly size!: 1 | 2;
}

@UseCase()
export class Narrowed {
  @Attribute(Kind.oneOf(Role)) readonly role!: Role;
  @Attribute() @IsEnum(Level) readonly level!: Level;
  @Attribute() @IsIn(['draft', 'live']) readonly state!: 'draft' | 'live';
  @Attribute({ accept: Kind.oneOf(1, 2) }) readonly size!: 1 | 2;
  @Attribute() readonly flag!: boolean;
  @Attribute({ default: false }) readonly other!: Default<boolean>;
  @Attribute() readonly text!: string;
  @Attribute() readonly limit: Default<number> = 20;
  @Step() run() {}
}
