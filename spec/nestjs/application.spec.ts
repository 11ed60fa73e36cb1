import { Body, Controller, Get, Headers, Post, Scope, UseInterceptors } from '@nestjs/common';
import { APP_INTERCEPTOR, ExternalContextCreator } from '@nestjs/core';
import { Attribute, execute, failure, PreCondition, Step, UseCase } from 'casework';
import { CaseworkModule, Respond, type CaseworkOptions } from 'casework/nestjs';
import { map } from 'rxjs';
import { boot, platforms, serve, type Server } from './apps';

@UseCase()
class Open {
  @Attribute() readonly name!: string;
  @PreCondition() userRequired(_input: unknown, { user }: { user?: string }) {
    return user !== undefined;
  }
  @Step() open() {
    return this.name === 'taken' ? failure('nameTaken', { name: this.name }) : { name: this.name };
  }
}

const passing = { intercept: (_context, next) => next.handle() };
const located = { headers: ({ name }: { name: string }) => ({ location: `/accounts/${name}` }) };

@Controller()
class Accounts {
  @Post('bare') bare(@Body() body: unknown, @Headers('x-user') user?: string) {
    return execute(Open, body, { user });
  }
  @Post('own')
  @Respond({ ok: located, userRequired: 404, nameTaken: { expose: true }, failure: 400 })
  own(@Body() body: unknown, @Headers('x-user') user?: string) {
    return this.bare(body, user);
  }
  @Post('intercepted')
  @UseInterceptors(passing)
  @Respond({ ok: located, preConditionFailed: 404 })
  intercepted(@Body() body: unknown, @Headers('x-user') user?: string) {
    return this.bare(body, user);
  }
}

@Controller({ path: 'scoped', scope: Scope.REQUEST })
class Scoped {
  @Get() get() {
    return execute(Open, {}, {});
  }
}

const responses = { userRequired: { status: 401, headers: { 'www-authenticate': 'Bearer' } }, nameTaken: 409 };
const application = (options: CaseworkOptions) => ({
  imports: [CaseworkModule.forRootAsync({ useFactory: async () => options })],
  controllers: [Accounts, Scoped],
});

for (const [name, platform] of Object.entries(platforms)) {
  describe(`the answers of a whole application, on ${name}`, () => {
    let usual: Server, legacy: Server, enveloped: Server;
    beforeAll(async () => {
      usual = await serve(platform, application({ responses }));
      legacy = await serve(platform, application({ problem: ({ code }, { member }) => ({ error: code, member }) }));
      const envelope = { intercept: (_context, next) => next.handle().pipe(map((data) => ({ data }))) };
      const provider = { provide: APP_INTERCEPTOR, scope: Scope.REQUEST, useFactory: () => envelope };
      enveloped = await serve(platform, { ...application({ responses }), providers: [provider] });
    });
    afterAll(() => Promise.all([usual, legacy, enveloped].map(({ close }) => close())));
    const taken = { user: 'ada', body: { name: 'taken' } };

    it('hold for every route, with their headers', async () => {
      for (const route of ['POST /bare', 'POST /intercepted', 'GET /scoped']) {
        const { status, headers } = await usual.send(route);
        expect([status, headers.get('www-authenticate')]).toEqual([401, 'Bearer']);
      }
      expect((await usual.request('POST /bare', taken)).status).toBe(409);
    });

    it("give way to a route's for the same key, and win by type over its status", async () => {
      expect((await usual.request('POST /own')).status).toBe(404);
      expect(await usual.request('POST /own', taken)).toMatchObject({ status: 409, body: { data: { name: 'taken' } } });
      expect((await usual.request('POST /own', { user: 'ada', body: {} })).status).toBe(400);
    });

    it("leave a success its route's status, and send its headers", async () => {
      for (const route of ['POST /own', 'POST /intercepted']) {
        const { status, headers } = await usual.send(route, { user: 'ada', body: { name: 'née\n' } });
        expect([status, headers.get('location')]).toEqual([201, '/accounts/n%C3%A9e%0A']);
      }
    });

    it("can be in a team's own form, which another application does not get", async () => {
      expect(await legacy.request('POST /bare', taken)).toEqual({
        status: 422,
        type: 'application/json',
        body: { error: 'nameTaken', member: 'open' },
      });
      expect((await usual.request('POST /bare', taken)).type).toBe('application/problem+json');
    });

    it('reach a request-scoped global interceptor as plain data', async () => {
      const { body } = await enveloped.request('POST /bare', { user: 'ada', body: { name: 'bo' } });
      expect(body).toEqual({ data: { name: 'bo' } });
    });
  });
}

it("another library's handler, which has no reply, is left alone", async () => {
  const app = await boot(application({}));
  const listener = { listen: (message: string) => message };
  expect(await app.get(ExternalContextCreator).create(listener, listener.listen, 'listen')('hi')).toBe('hi');
});

it('a wrong answer or option stops the boot', async () => {
  await expect(boot(application({ responses: { userRequired: 99 } }))).rejects.toThrow(
    /CaseworkModule: "userRequired"/,
  );
  await expect(boot(application({ problem: {} as never }))).rejects.toThrow(/CaseworkModule: .*"problem"/);
});
