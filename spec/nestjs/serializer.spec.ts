// Each route has a twin that returns the same value with no use case. The two must answer alike.
import { CacheInterceptor, CacheModule } from '@nestjs/cache-manager';
import {
  ClassSerializerInterceptor,
  Controller,
  Get,
  Injectable,
  Param,
  Scope,
  SerializeOptions,
  UseInterceptors,
} from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import { Attribute, execute, Output, Step, success, UseCase } from 'casework';
import { Respond } from 'casework/nestjs';
import { Expose, Transform, Type } from 'class-transformer';
import { map, of, tap } from 'rxjs';
import { platforms, serve, withCasework, type Server } from './apps';

class User {
  @Expose() id = 1;
  @Expose({ groups: ['admin'] }) email = 'ada@example.com';
  @Expose({ since: 2 }) nickname = 'ada';
  hash = 'scrypt$1';
  _row = 7;
}

class Product {
  @Expose() @Transform(({ value }) => value / 100, { toPlainOnly: true }) price = 1999;
  @Expose({ name: 'sold_by' }) @Type(() => User) seller = new User();
  cost = 500;
}

const values = {
  user: () => new User(),
  users: () => [new User(), null, new User()],
  page: () => ({ items: [new User()], total: 1 }),
  product: () => new Product(),
  row: () => ({ price: 250, cost: 1 }),
};

@UseCase()
class Give {
  @Step() give(make: () => unknown) {
    return success('ok', make());
  }
}

const envelope = { intercept: (_context, next) => next.handle().pipe(map((data) => ({ data }))) };

/** The usual subclass: it adds the groups of the caller's roles. */
@Injectable({ scope: Scope.REQUEST })
class ByRole extends ClassSerializerInterceptor {
  override intercept(context, next) {
    const options = { ...this.getContextOptions(context), groups: ['admin'], excludeExtraneousValues: true };
    return next.handle().pipe(map((body: object) => this.serialize(body, options)));
  }
}

function twins(path: string, ...decorators: ClassDecorator[]) {
  @Controller(path)
  class Twins {
    @Get('plain/:name') plain(@Param('name') name: string) {
      return values[name]();
    }
    @Get('casework/:name') casework(@Param('name') name: string) {
      return execute(Give, values[name]);
    }
  }
  for (const decorate of decorators) decorate(Twins);
  return Twins;
}

const optionSets = [
  {},
  { excludeExtraneousValues: true },
  { strategy: 'excludeAll' },
  { excludePrefixes: ['_'], groups: ['admin'], version: 1 },
  { type: Product },
  { type: Product, excludeExtraneousValues: true },
] as const;

for (const [platformName, platform] of Object.entries(platforms)) {
  describe(`ClassSerializerInterceptor on ${platformName}`, () => {
    async function expectAlike({ request }: Server, path: string) {
      for (const name of Object.keys(values)) {
        const [plain, casework] = await Promise.all(
          ['plain', 'casework'].map((to) => request(`GET /${path}/${to}/${name}`)),
        );
        expect(plain.status).toBe(200);
        expect({ path, name, ...casework }).toEqual({ path, name, ...plain });
      }
    }

    it("gives what it gives without Casework, by a route's options", async () => {
      const serializer = UseInterceptors(ClassSerializerInterceptor);
      const controllers = [
        ...optionSets.map((options, index) => twins(`${index}`, serializer, SerializeOptions(options as never))),
        twins('roles', UseInterceptors(ByRole)),
      ];
      const server = await serve(platform, withCasework({ controllers }));
      try {
        for (const path of [...optionSets.keys(), 'roles']) await expectAlike(server, `${path}`);
      } finally {
        await server.close();
      }
    });

    it("sends what @Output declares, even under 'excludeAll'", async () => {
      class UserView {
        @Attribute() readonly id!: number;
      }
      @UseCase()
      class Show extends Give {
        @Output(UserView) readonly result!: UserView;
      }
      @Controller()
      @UseInterceptors(ClassSerializerInterceptor)
      @SerializeOptions({ strategy: 'excludeAll' })
      class Users {
        @Get() get() {
          return execute(Show, values.user);
        }
      }
      const { request, close } = await serve(platform, withCasework({ controllers: [Users] }));
      expect((await request('GET /').finally(close)).body).toEqual({ id: 1 });
    });

    it('does so by its own options, also around an envelope', async () => {
      const controllers = [twins('bare'), twins('enveloped', UseInterceptors(envelope))];
      const server = await serve(platform, withCasework({ controllers }), (app) =>
        app.useGlobalInterceptors(
          new ClassSerializerInterceptor(app.get(Reflector), { excludeExtraneousValues: true }),
        ),
      );
      try {
        for (const path of ['bare', 'enveloped']) await expectAlike(server, path);
        expect((await server.request('GET /bare/casework/user')).body).toEqual({ id: 1, nickname: 'ada' });
      } finally {
        await server.close();
      }
    });
  });

  describe(`a cache on ${platformName}`, () => {
    let calls = 0;
    const counted = (make: () => unknown) => (calls++, execute(Give, make));
    const kept = new Map<string, unknown>();
    const handWritten = {
      intercept(context, next) {
        const { url } = context.switchToHttp().getRequest();
        return kept.has(url) ? of(kept.get(url)) : next.handle().pipe(tap((body) => kept.set(url, body)));
      },
    };

    @Controller()
    class Cached {
      @Get('text') @UseInterceptors(CacheInterceptor) text() {
        return counted(() => '<b>hi</b>');
      }
      @Get('declared')
      @UseInterceptors(CacheInterceptor)
      @Respond({ ok: { status: 203, headers: (text: unknown) => ({ etag: `"${text}"` }) } })
      declared() {
        return counted(() => 'hi');
      }
      @Get('price')
      @UseInterceptors(ClassSerializerInterceptor, CacheInterceptor)
      @SerializeOptions({ type: Product })
      price() {
        return counted(values.row);
      }
      @Get('own') @UseInterceptors(handWritten) @Respond({ success: 203 }) own() {
        return counted(() => '<b>hi</b>');
      }
    }

    let server: Server;
    beforeAll(async () => {
      server = await serve(platform, withCasework({ imports: [CacheModule.register()], controllers: [Cached] }));
    });
    afterAll(() => server.close());

    const firsts = {
      text: { status: 200, body: '<b>hi</b>' },
      declared: { status: 203, etag: '"hi"', body: 'hi' },
      price: { status: 200, body: { price: 2.5 } },
      own: { status: 203, body: '<b>hi</b>' },
    };
    for (const [path, expected] of Object.entries(firsts)) {
      it(`answers /${path} the second time as the first`, async () => {
        const ask = async () => {
          const response = await server.send(`GET /${path}`);
          const [type, etag] = ['content-type', 'etag'].map((name) => response.headers.get(name));
          return { status: response.status, type, etag, body: await response.json() };
        };
        calls = 0;
        const first = await ask();
        expect(first).toMatchObject({ ...expected, type: expect.stringContaining('application/json') });
        expect(await ask()).toEqual(first);
        expect(calls).toBe(1);
      });
    }
  });
}
