import { PGlite } from '@electric-sql/pglite';
import { Module } from '@nestjs/common';
import { CaseworkModule } from 'casework/nestjs';
import { AccountsModule } from './accounts/accounts.module';
import { DatabaseModule } from './database';
import { EventsModule } from './events/events.module';

@Module({
  imports: [
    DatabaseModule,
    CaseworkModule.forRootAsync({
      inject: [PGlite],
      useFactory: (db: PGlite) => ({ transaction: (work) => db.transaction(work) }),
    }),
    AccountsModule,
    EventsModule,
  ],
})
export class AppModule {}
