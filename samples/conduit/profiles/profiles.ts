import { Injectable } from '@nestjs/common';
import { Database } from '../database';
import type { User } from '../users/users';

/** A user, as one reader sees them. */
export interface Profile {
  readonly id: number;
  readonly username: string;
  readonly bio: string;
  readonly image: string;
  readonly following: boolean;
}

/** The profile of the row `users`, for the reader `$1`. */
export const PROFILE = `json_build_object(
  'id', users.id, 'username', users.username, 'bio', users.bio, 'image', users.image,
  'following', exists (select from follows where follower_id = $1 and followed_id = users.id))`;

@Injectable()
export class Profiles {
  constructor(private readonly database: Database) {}

  async byUsername(username: string, reader: User | undefined): Promise<Profile | undefined> {
    const sql = `select ${PROFILE} as profile from users where lower(username) = lower($2)`;
    return (await this.database.first<{ profile: Profile }>(sql, reader?.id, username))?.profile;
  }

  async follow(profile: Profile, follower: User): Promise<Profile> {
    await this.database.rows('insert into follows values ($1, $2) on conflict do nothing', follower.id, profile.id);
    return { ...profile, following: true };
  }

  async unfollow(profile: Profile, follower: User): Promise<Profile> {
    await this.database.rows(
      'delete from follows where follower_id = $1 and followed_id = $2',
      follower.id,
      profile.id,
    );
    return { ...profile, following: false };
  }
}
