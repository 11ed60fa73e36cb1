import { Module } from '@nestjs/common';
import { provideUseCases } from 'casework/nestjs';
import { Profiles } from './profiles';
import { ProfilesController } from './profiles.controller';
import { Follow, ShowProfile, Unfollow } from './use-cases';

@Module({
  providers: [Profiles, ...provideUseCases(ShowProfile, Follow, Unfollow)],
  controllers: [ProfilesController],
})
export class ProfilesModule {}
