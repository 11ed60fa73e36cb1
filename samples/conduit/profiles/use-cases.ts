import { Injectable } from '@nestjs/common';
import { Attribute, grant, Output, PreCondition, Step, UseCase, type Grant } from 'casework';
import { Text } from '../text';
import { UserRequired, type Caller, type SignedIn } from '../users/caller';
import { Profiles, type Profile } from './profiles';
import { ProfileResponse } from './views';

export interface WithProfile {
  readonly profile: Profile;
}

@Injectable()
export class ProfileRequired {
  constructor(private readonly profiles: Profiles) {}

  async satisfied({ username }: { username: string }, { user }: Caller): Promise<Grant<WithProfile> | false> {
    const profile = await this.profiles.byUsername(username, user);
    return profile ? grant({ profile }) : false;
  }
}

abstract class AboutProfile {
  @Attribute({ example: 'ada' }) @Text(1_000) readonly username!: string;
  @Output(ProfileResponse) readonly result!: ProfileResponse;
}

@UseCase({ description: 'Shows a profile.' })
export class ShowProfile extends AboutProfile {
  @PreCondition() profileRequired!: ProfileRequired;

  @Step() show(_input: unknown, { profile }: WithProfile): WithProfile {
    return { profile };
  }
}

@UseCase({ description: "Puts a user's articles into the caller's feed." })
export class Follow extends AboutProfile {
  constructor(private readonly profiles: Profiles) {
    super();
  }

  @PreCondition() userRequired!: UserRequired;
  @PreCondition() profileRequired!: ProfileRequired;

  @Step() async follow(_input: unknown, { user, profile }: SignedIn & WithProfile): Promise<WithProfile> {
    return { profile: await this.profiles.follow(profile, user) };
  }
}

@UseCase({ description: "Takes a user's articles out of the caller's feed." })
export class Unfollow extends AboutProfile {
  constructor(private readonly profiles: Profiles) {
    super();
  }

  @PreCondition() userRequired!: UserRequired;
  @PreCondition() profileRequired!: ProfileRequired;

  @Step() async unfollow(_input: unknown, { user, profile }: SignedIn & WithProfile): Promise<WithProfile> {
    return { profile: await this.profiles.unfollow(profile, user) };
  }
}
