// An application as Nest 12 writes it: an ES module, checked against Nest 12's types.
import { Body, Controller, Headers, Injectable, Module, Post } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { Attribute, PreCondition, Step, UseCase, type Runner } from 'casework';
import { CaseworkModule, InjectUseCase, provideUseCases, Respond } from 'casework/nestjs';
import { ApiUseCase } from 'casework/nestjs/swagger';
import assert from 'node:assert/strict';
import { test } from 'node:test';

@Injectable()
class Greetings {
  readonly word = 'Hello';
}

@UseCase()
class Greet {
  @Attribute() readonly name!: string;

  constructor(private readonly greetings: Greetings) {}

  @PreCondition() userRequired(_input: unknown, { user }: { user?: string }) {
    return user !== undefined;
  }

  @Step() greet() {
    return { text: `${this.greetings.word} ${this.name}` };
  }
}

@Controller()
class Greeter {
  constructor(@InjectUseCase(Greet) private readonly greet: Runner<Greet>) {}

  @Post()
  @ApiUseCase(Greet)
  @Respond({ userRequired: 401 })
  post(@Body() body: unknown, @Headers('x-user') user?: string) {
    return this.greet.execute(body, { user });
  }

  // @ts-expect-error no such ending
  @Respond({ userRequird: 401 }) misspelt(body: unknown) {
    return this.greet.execute(body);
  }
}

@Module({
  imports: [CaseworkModule.forRoot()],
  providers: [Greetings, ...provideUseCases(Greet)],
  controllers: [Greeter],
})
class AppModule {}

test('an ES module application answers with outcomes', async (context) => {
  const app = await NestFactory.create(AppModule, { logger: false, abortOnError: false });
  context.after(() => app.close());
  await app.listen(0, '127.0.0.1');
  const url = await app.getUrl();
  const post = (headers: Record<string, string>) =>
    fetch(url, { method: 'POST', headers, body: new URLSearchParams({ name: 'Ada' }) });

  assert.equal((await post({})).status, 401);
  assert.deepEqual(await (await post({ 'x-user': 'bo' })).json(), { text: 'Hello Ada' });
});
