import { PartialType } from '@nestjs/swagger';
import { Attribute } from 'casework';
import { IsEmail, Length, Matches } from 'class-validator';
import { Text } from '../text';

export class Credentials {
  @Attribute({ trim: true, example: 'ada@example.com' }) @Text(254) readonly email!: string;
  @Attribute({ secret: true, example: 'correct horse' }) readonly password!: string;
}

export class NewUser {
  @Attribute({ example: 'ada' })
  @Text(64)
  @Matches(/^[^\s.](.*\S)?$/, { message: 'username must not be blank, begin with a dot, or have spaces around it' })
  readonly username!: string;

  @Attribute({ example: 'ada@example.com' }) @IsEmail() @Text(254) readonly email!: string;
  @Attribute({ secret: true, example: 'correct horse' }) @Length(8, 256) readonly password!: string;
}

export class UserChanges extends PartialType(NewUser) {
  @Attribute({ optional: true }) @Text(10_000) readonly bio?: string;
  @Attribute({ optional: true, description: "A picture's address." }) @Text(2_000) readonly image?: string;
}
