import { applyDecorators, Body, Controller, forwardRef, Get, Module, Post } from '@nestjs/common';
import { flow, type Outcome, type Runner } from 'casework';
import { CaseworkModule, getRunnerToken, InjectUseCase, provideUseCases, RequestInput, Respond } from 'casework/nestjs';
import { ApiUseCase } from 'casework/nestjs/swagger';
import { from } from 'rxjs';
import { Create } from './http';

const Twice = flow([Create, Create]);
const SignedIn = () => applyDecorators(Respond({ userRequired: 401 }));

@Controller()
export class Routes {
  @InjectUseCase(Twice) private readonly twice!: Runner<typeof Twice>;

  constructor(@InjectUseCase(forwardRef(() => Create)) private readonly create: Runner<Create>) {}

  @Post()
  @ApiUseCase(Create, { in: 'body' })
  @Respond({ userRequired: 401, nameTaken: { status: 409, expose: true } })
  pending(@Body() body: unknown) {
    return this.create.execute(body);
  }

  @Respond({ created: 201, failure: 400, exception: 503 }) async awaited(body: unknown) {
    return await this.create.execute(body);
  }

  @Respond({ userRequired: 401 }) observed(body: unknown) {
    return from(this.create.execute(body));
  }

  @Respond({ nameTaken: 409 }) mixed(name: string) {
    return name ? this.twice.execute({ name }) : { cached: true };
  }

  @Respond({ anything: 400 }) general(outcome: Outcome) {
    return outcome;
  }

  @Respond({ anything: 400 }) untyped(): unknown {
    return undefined;
  }

  @Respond({ created: { status: 201, headers: ({ id }: { id: number }) => ({ location: `/${id}` }) } })
  located(@RequestInput() input: unknown) {
    return this.create.execute(input);
  }

  // @ts-expect-error the value has no slug
  @Respond({ created: { headers: ({ slug }: { slug: string }) => ({ location: slug }) } }) lost(body: unknown) {
    return this.create.execute(body);
  }

  @SignedIn() composed(body: unknown) {
    return this.create.execute(body);
  }

  // @ts-expect-error no such ending
  @Respond({ userRequired: 401, nameTakn: 409 }) misspelt(body: unknown) {
    return this.create.execute(body);
  }

  // @ts-expect-error no such ending
  @Respond({ nameTakn: 409 }) misspeltAndObserved(body: unknown) {
    return from(this.create.execute(body));
  }

  // @ts-expect-error the outcome is not returned
  @Respond({ userRequired: 401 }) async forgotten(body: unknown) {
    await this.create.execute(body);
  }

  // @ts-expect-error an exception is never exposed
  @Respond({ exception: { expose: true } }) exposed(body: unknown) {
    return this.create.execute(body);
  }

  // @ts-expect-error no such place
  @Get() @ApiUseCase(Create, { in: 'header' }) misplaced() {}
}

class Database {
  transaction = (work: (handle: Database) => Promise<void>) => work(this);
}

@Module({
  imports: [
    CaseworkModule.forRoot({ transitions: false }),
    CaseworkModule.forRoot({
      responses: { userRequired: 401, locked: { detail: ({ by }: { by: string }) => by } },
      problem: ({ code, errors = [] }) => ({ code, messages: errors.map(({ message }) => message) }),
    }),
    CaseworkModule.forRootAsync({
      inject: [Database],
      useFactory: async (db: Database) => ({ transaction: (work) => db.transaction(work) }),
    }),
    // @ts-expect-error the container is Nest's
    CaseworkModule.forRoot({ container: { resolve: () => ({}) } }),
  ],
  providers: [Database, ...provideUseCases(Create, Twice)],
  exports: [getRunnerToken(Create)],
})
export class AppModule {}
