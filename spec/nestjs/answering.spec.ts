import {
  Body,
  Catch,
  ClassSerializerInterceptor,
  Controller,
  Get,
  Header,
  Headers,
  HttpCode,
  HttpException,
  NotFoundException,
  Param,
  Post,
  Put,
  Redirect,
  Res,
  SerializeOptions,
  StreamableFile,
  UseFilters,
  UseInterceptors,
  ValidationPipe,
} from '@nestjs/common';
import { APP_INTERCEPTOR, ExternalContextCreator, Reflector } from '@nestjs/core';
import { Attribute, execute, failure, Outcome, PreCondition, Step, success, UseCase, type Runner } from 'casework';
import { InjectUseCase, provideUseCases, Respond } from 'casework/nestjs';
import { Exclude, Expose } from 'class-transformer';
import { IsInt, Length } from 'class-validator';
import { catchError, from, map, of } from 'rxjs';
import { boot, platforms, serve, withCasework, type Server } from './apps';

class Account {
  id = 7n;
  balance = { toJSON: () => '19.99' };
  @Exclude() hash = 'scrypt$1';
  @Expose({ groups: ['admin'] }) risk = 3;
  constructor(
    readonly name: string,
    readonly password?: string,
  ) {}
}

@UseCase({ safe: true })
class Open {
  @Attribute() @Length(1, 8) readonly name!: string;
  @Attribute({ secret: true, optional: true }) readonly password?: string;

  @PreCondition() userRequired(_input: unknown, { user }: { user?: string }) {
    if (user === 'broken') throw new Error('no such table');
    return user !== undefined;
  }

  @Step() open() {
    if (this.name === 'taken') return failure('nameTaken', { name: this.name, password: this.password });
    if (this.name === 'crash') throw new Error('no such table');
    if (this.name === 'lost') throw new NotFoundException('No such bank');
    if (this.name === 'later') return success('queued');
    return new Account(this.name, this.password);
  }
}

const values = { text: '<b>hi</b>', empty: '', zero: 0, no: false, null: null, list: [1], nothing: undefined };

@UseCase()
class Give {
  @Step() give(value: () => unknown) {
    return success('ok', value());
  }
}

const give = (value: unknown) => execute(Give, () => value);

const envelope = {
  intercept: (_context, next) =>
    next.handle().pipe(
      map((data) => ({ data })),
      catchError((error) => of({ caught: error instanceof HttpException && error.getStatus() })),
    ),
};

@Catch()
class Teapot {
  catch(error, host) {
    host.switchToHttp().getResponse().status(418).send({ filtered: error.message });
  }
}

class LegacyDto {
  @IsInt() amount!: number;
}

abstract class Inherited {
  @Get('inherited') inherited() {
    return execute(Open, { name: 'ada' }, {});
  }
}

@Controller()
class Accounts extends Inherited {
  constructor(@InjectUseCase(Open) private readonly open: Runner<Open>) {
    super();
  }

  @Post('declared')
  @Respond({ userRequired: 401, queued: 202, nameTaken: { status: 409, expose: true } })
  declared(@Body() body: unknown, @Headers('x-user') user?: string) {
    return this.open.execute(body, { user });
  }

  @Post('bare') async bare(@Body() body: unknown, @Headers('x-user') user?: string) {
    return await this.open.execute(body, { user });
  }

  @Put('observable') @HttpCode(203) observable(@Body() body: unknown) {
    return from(this.open.execute(body, { user: 'ada' }));
  }

  @Post('serialized')
  @UseInterceptors(ClassSerializerInterceptor)
  @Respond({ nameTaken: 409 })
  @SerializeOptions({ groups: ['admin'] })
  serialized(@Body() body: unknown) {
    return this.open.execute(body, { user: 'ada' });
  }

  @Post('enveloped') @UseInterceptors(envelope) enveloped(@Body() body: unknown) {
    return this.open.execute(body, { user: 'ada' });
  }

  @Get('enveloped') @UseInterceptors(envelope) envelopedText() {
    return give('hi');
  }

  @Post('filtered') @UseFilters(Teapot) filtered(@Body() body: unknown) {
    return this.open.execute(body, { user: 'ada' });
  }

  @Post('redirect') @Redirect('/welcome', 303) redirect(@Body() body: unknown) {
    return this.open.execute(body, { user: 'ada' });
  }

  @Post('manual') manual(@Body() body: unknown, @Res() response: any) {
    return this.open
      .execute(body, { user: 'ada' })
      .onSuccess(() => void response.status(200).send({ by: 'hand' }))
      .onFailure('nameTaken', () => void response.status(400).send({ by: 'hand' }));
  }

  @Post('passthrough') passthrough(@Body() body: unknown, @Res({ passthrough: true }) response: any) {
    response.status(202);
    return this.open.execute(body, { user: 'ada' });
  }

  @Get('values/:name') value(@Param('name') name: string) {
    return give(values[name]);
  }

  @Get('csv') @Header('content-type', 'text/csv') csv() {
    return give('a,b');
  }

  @Get('file') file() {
    return give(new StreamableFile(Buffer.from('bytes')));
  }

  @Post('legacy') legacy(@Body() { amount }: LegacyDto) {
    return amount > 0 ? { status: 'failure', type: 'lookAlike', value: amount } : 'text';
  }
}

const application = withCasework({ providers: provideUseCases(Open), controllers: [Accounts] });
const account = { id: '7', name: 'ada', balance: '19.99' };
const json = (status: number, body: unknown) => ({ status, type: 'application/json', body });
const problem = (status: number, code: string, rest = {}) => ({
  status,
  type: 'application/problem+json',
  body: { type: 'about:blank', title: expect.any(String), status, code, ...rest },
});

const serializer = { provide: APP_INTERCEPTOR, useClass: ClassSerializerInterceptor };
const neighbours = {
  'no serializer': [application],
  'a serializer as APP_INTERCEPTOR': [{ ...application, providers: [serializer, ...application.providers!] }],
  'a global serializer': [
    application,
    (app) => app.useGlobalInterceptors(new ClassSerializerInterceptor(app.get(Reflector))),
  ],
} as const;

for (const [platformName, platform] of Object.entries(platforms)) {
  for (const [neighbour, [metadata, setUp]] of Object.entries(neighbours)) {
    describe(`on ${platformName}, with a global ValidationPipe and ${neighbour}, a route`, () => {
      let server: Server;
      beforeAll(async () => {
        server = await serve(platform, metadata, (app) => {
          app.useGlobalPipes(new ValidationPipe({ whitelist: true, transform: true }));
          setUp?.(app);
        });
      });
      afterAll(() => server.close());
      const open = (route: string, name: string, user = 'ada') =>
        server.request(route, { user, body: { name, password: 'hunter2' } });

      it("sends a success with the route's own status, and no secret", async () => {
        expect(await open('POST /declared', 'ada')).toEqual(json(201, account));
        expect(await open('POST /bare', 'ada')).toEqual(json(201, account));
        expect(await open('PUT /observable', 'ada')).toEqual(json(203, account));
        expect(await open('POST /passthrough', 'ada')).toEqual(json(202, account));
      });

      it('answers as @Respond declares', async () => {
        expect(await open('POST /declared', 'later')).toEqual(json(202, { queued: true }));
        expect(await open('POST /declared', 'far too long', '')).toEqual(problem(401, 'userRequired'));
        expect(await open('POST /declared', 'taken')).toEqual(problem(409, 'nameTaken', { data: { name: 'taken' } }));
      });

      it('answers with the defaults without it', async () => {
        const errors = [expect.objectContaining({ path: 'name', code: 'isLength' })];
        expect(await open('POST /bare', 'far too long')).toEqual(problem(422, 'validationFailed', { errors }));
        expect(await open('POST /bare', 'taken')).toEqual(problem(422, 'nameTaken'));
        expect(await server.request('GET /inherited')).toEqual(problem(403, 'userRequired'));
      });

      it('hands an exception, and no failure, to the filters', async () => {
        const hidden = json(500, { statusCode: 500, message: 'Internal server error' });
        expect(await open('POST /declared', 'crash')).toEqual(hidden);
        expect(await open('POST /declared', 'ada', 'broken')).toEqual(hidden);
        expect(await open('POST /declared', 'lost')).toMatchObject({ status: 404, body: { message: 'No such bank' } });
        expect(await open('POST /filtered', 'crash')).toEqual(json(418, { filtered: 'no such table' }));
        expect(await open('POST /filtered', 'taken')).toEqual(problem(422, 'nameTaken'));
      });

      it('follows the groups of @SerializeOptions, under a serializer of its own', async () => {
        expect(await open('POST /serialized', 'ada')).toEqual(json(201, { ...account, risk: 3 }));
        expect(await open('POST /serialized', 'taken')).toEqual(problem(409, 'nameTaken'));
      });

      it('shows its interceptors a value, or an HttpException', async () => {
        expect((await open('POST /enveloped', 'ada')).body).toEqual({ data: account });
        expect((await open('POST /enveloped', 'taken')).body).toEqual({ caught: 422 });
        expect((await server.request('GET /enveloped')).body).toEqual({ data: 'hi' });
      });

      it('redirects only after a success', async () => {
        expect((await open('POST /redirect', 'ada')).status).toBe(303);
        expect(await open('POST /redirect', 'taken')).toEqual(problem(422, 'nameTaken'));
      });

      it('with @Res() keeps what it sent, and has its other failures answered', async () => {
        expect(await open('POST /manual', 'ada')).toEqual(json(200, { by: 'hand' }));
        expect(await open('POST /manual', 'taken')).toEqual(json(400, { by: 'hand' }));
        expect((await open('POST /manual', 'far too long')).status).toBe(422);
      });

      it('sends any value as JSON, and never a text as HTML', async () => {
        for (const [name, value] of Object.entries(values)) {
          const expected = value === undefined ? { status: 200, type: undefined, body: '' } : json(200, value);
          expect(await server.request(`GET /values/${name}`)).toEqual(expected);
        }
      });

      it('sends a file, or a text whose type it has set, as it is', async () => {
        expect(await server.request('GET /csv')).toEqual({ status: 200, type: 'text/csv', body: 'a,b' });
        expect(await server.request('GET /file')).toEqual({
          status: 200,
          type: 'application/octet-stream',
          body: 'bytes',
        });
      });

      it('that returns no outcome is left alone', async () => {
        const legacy = (amount: unknown) => server.request('POST /legacy', { body: { amount } });
        expect(await legacy(1)).toEqual(json(201, { status: 'failure', type: 'lookAlike', value: 1 }));
        expect((await legacy(0)).body).toBe('text');
        expect(await legacy('x')).toMatchObject({ status: 400, body: { error: 'Bad Request' } });
      });
    });
  }

  it(`@Respond needs no CaseworkModule, on ${platformName}`, async () => {
    @Controller()
    class Alone {
      @Get() @Respond({ userRequired: 401 }) get() {
        return execute(Open, {}, {});
      }
    }
    const { request, close } = await serve(platform, { controllers: [Alone] });
    expect(await request('GET /').finally(close)).toEqual(problem(401, 'userRequired'));
  });
}

it('leaves the outcome of a handler that is not called over HTTP', async () => {
  const app = await boot(application);
  const accounts = app.get(Accounts);
  // This is how Nest's GraphQL and other transports call a handler, with its interceptors and filters.
  const handler = app
    .get(ExternalContextCreator)
    .create(accounts, accounts.inherited, 'inherited', undefined, undefined, undefined, undefined, undefined, 'rpc');
  const outcome = await handler();
  expect(Outcome.is(outcome) && outcome.type).toBe('userRequired');
});
