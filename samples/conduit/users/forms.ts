import { PartialType } from '@nestjs/swagger';
import { Attribute } from 'casework';
import { IsEmail, Length, Matches } from 'class-validator';
import { Text } from '../text';

export class Credentials {
  @Attribute({ trim: true, example: 'ada@example.com' }) @Text(254) readonly email!: string;
  @Attribute({ secret: true }) readonly password!: string;
}

export class NewUser {
  @Attribute({ trim: true, example: 'ada' })
  @Text(64)
  @Matches(/[^.]/, { message: 'username must be more than dots' })
  readonly username!: string;

  @Attribute({ trim: true, example: 'ada@example.com' }) @IsEmail() @Text(254) readonly email!: string;
  @Attribute({ secret: true }) @Length(8, 256) readonly password!: string;
}

export class UserChanges extends PartialType(NewUser) {
  @Attribute({ optional: true }) @Text(10_000) readonly bio?: string;
  @Attribute({ optional: true, description: "A picture's address." }) @Text(2_000) readonly image?: string;
}
