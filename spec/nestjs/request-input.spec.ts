import multipart from '@fastify/multipart';
import {
  Body,
  UploadedFile,
  Controller,
  Get,
  Injectable,
  Post,
  Query,
  UseGuards,
  UseInterceptors,
  ValidationPipe,
} from '@nestjs/common';
import { AnyFilesInterceptor, FileInterceptor } from '@nestjs/platform-express';
import { Attribute, execute, Kind, Step, UseCase } from 'casework';
import { RequestInput } from 'casework/nestjs';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { platforms, serve, withCasework, type Server } from './apps';

class Filter {
  @Attribute() readonly city!: string;
  @Attribute([Kind.Integer], { optional: true }) readonly floors?: number[];
}

@UseCase({ unknownKeys: 'reject' })
class Search {
  @Attribute(Kind.Integer) readonly id!: number;
  @Attribute(Filter) readonly filter!: Filter;
  @Step() search(input: object) {
    return input;
  }
}

@Controller()
class Routes {
  @Post('echo/:id') echo(@RequestInput() input: unknown) {
    return { input };
  }
  @Get('search/:id') search(@RequestInput() input: unknown) {
    return execute(Search, input);
  }
  @Post(':tenant/search/:id') post(@RequestInput() input: unknown) {
    return execute(Search, input);
  }
  @Get('query') query(@Query() query: unknown) {
    return execute(Search, query);
  }
}

for (const [name, platform] of Object.entries(platforms)) {
  describe(`@RequestInput on ${name}`, () => {
    let server: Server;
    beforeAll(async () => {
      const pipe = new ValidationPipe({ whitelist: true, transform: true });
      server = await serve(platform, withCasework({ controllers: [Routes] }), (app) => app.useGlobalPipes(pipe));
    });
    afterAll(() => server.close());
    const echo = async (query: string, body?: unknown) =>
      (await server.request(`POST /echo/1?${query}`, { body })).body.input;

    it('lets the path win over the body, and the body over the query', async () => {
      expect(await echo('id=3&a=query&b=query', { id: 2, a: 'body' })).toEqual({ id: '1', a: 'body', b: 'query' });
    });

    it("drops undeclared keys of the path, and of a query beside a body, even under 'reject'", async () => {
      const filter = { city: 'Oslo' };
      expect((await server.request('POST /acme/search/1?utm=x', { body: { filter } })).body).toEqual({ id: 1, filter });
      const refused = [
        await server.request('POST /acme/search/1', { body: { filter, utm: 'x' } }),
        await server.request('GET /search/1?filter[city]=Oslo&utm=x'),
      ];
      for (const { body } of refused) expect(body.errors).toMatchObject([{ path: 'utm', code: 'unknown' }]);
    });

    it('is not needed for a nested object in a query', async () => {
      expect((await server.request('GET /query?id=1&filter[city]=Oslo')).body).toEqual({
        id: 1,
        filter: { city: 'Oslo' },
      });
    });

    it('gives a body that is no object alone', async () => {
      expect(await echo('a=1', [{ id: 2 }])).toEqual([{ id: 2 }]);
    });

    it('unfolds the keys of a query and of a form, and not those of JSON', async () => {
      const { body } = await server.request('GET /search/1?filter[city]=Oslo&filter[floors][]=2');
      expect(body).toEqual({ id: 1, filter: { city: 'Oslo', floors: [2] } });
      expect(await echo('l[1][a]=y&l[0][a]=x&m[7]=z')).toEqual({ id: '1', l: [{ a: 'x' }, { a: 'y' }], m: { 7: 'z' } });
      expect(await echo('', new URLSearchParams('a[b]=c'))).toEqual({ id: '1', a: { b: 'c' } });
      expect(await echo('', { 'a[b]': 'c' })).toEqual({ id: '1', 'a[b]': 'c' });
    });

    it('leaves a key that clashes, is too deep or names a prototype as it is', async () => {
      const odd = ['a[b]', 'x[__proto__][admin]', `d${'[d]'.repeat(30)}`, '[]'];
      expect(await echo(`a=1&${odd.join('=1&')}=1&constructor[prototype][admin]=1`)).toEqual({
        ...Object.fromEntries(['id', 'a', ...odd].map((key) => [key, '1'])),
        constructor: { prototype: { admin: '1' } },
      });
      expect({}).not.toHaveProperty('admin');
    });
  });
}

class Profile {
  @Attribute() readonly caption!: string;
  @Attribute(File) readonly photo!: File;
}

@UseCase()
class Upload {
  @Attribute(Profile) readonly profile!: Profile;
  @Attribute([File]) readonly papers!: File[];
  @Attribute(File, { optional: true }) readonly extra?: File;
  @Step() async read() {
    const files = [this.profile.photo, ...this.papers];
    const read = files.map(async (file) => `${file.name} ${file.type} ${await file.text()}`);
    return [this.profile.caption, ...(await Promise.all(read)), this.extra ?? 'no extra'];
  }
}

function form() {
  const data = new FormData();
  data.append('profile[caption]', 'Me');
  data.append('profile[photo]', new File(['pixels'], 'me.png', { type: 'image/png' }));
  for (const name of ['a', 'b']) data.append('papers', new File([name], `${name}.txt`, { type: 'text/plain' }));
  data.append('extra', new File([], ''));
  return data;
}

const folder = mkdtempSync(join(tmpdir(), 'casework-uploads-'));
afterAll(() => rmSync(folder, { recursive: true }));

@Injectable()
class SaveFiles {
  async canActivate(context) {
    const request = context.switchToHttp().getRequest();
    if (request.isMultipart()) await request.saveRequestFiles({ tmpdir: folder });
    return true;
  }
}

const plugin = (options: object) => (app) => app.register(multipart, options);
const ofNest12 = require('@nestjs/platform-fastify').AnyFilesInterceptor;
const receivers = {
  'multer, in memory': [platforms.Express, UseInterceptors(AnyFilesInterceptor())],
  'multer, on disk': [platforms.Express, UseInterceptors(AnyFilesInterceptor({ dest: folder }))],
  'Fastify, as a stream': [platforms.Fastify, UseGuards(), plugin({})],
  'Fastify, attached to the body': [platforms.Fastify, UseGuards(), plugin({ attachFieldsToBody: true })],
  'Fastify, on disk': [platforms.Fastify, UseGuards(SaveFiles), plugin({})],
  ...(ofNest12 && {
    'Nest 12 on Fastify, in memory': [platforms.Fastify, UseInterceptors(ofNest12())],
    'Nest 12 on Fastify, on disk': [platforms.Fastify, UseInterceptors(ofNest12({ dest: folder }))],
  }),
} as const;

function uploads(receive: MethodDecorator) {
  @Controller()
  class Uploads {
    @Post() @receive post(@RequestInput() input: unknown) {
      return execute(Upload, input);
    }
  }
  return withCasework({ controllers: [Uploads] });
}

for (const [name, [platform, receive, setUp]] of Object.entries(receivers)) {
  describe(`uploads by ${name}`, () => {
    let server: Server;
    beforeAll(async () => {
      server = await serve(platform, uploads(receive), setUp);
    });
    afterAll(() => server.close());

    it('arrive as files, beside the fields', async () => {
      expect((await server.request('POST /', { body: form() })).body).toEqual([
        'Me',
        'me.png image/png pixels',
        'a.txt text/plain a',
        'b.txt text/plain b',
        'no extra',
      ]);
    });

    it('cannot be named by a body', async () => {
      const named = { fieldname: 'papers', originalname: 'a', filename: 'a', path: __filename, filepath: __filename };
      const fields = new FormData();
      for (const [key, value] of Object.entries(named)) fields.append(`papers[0][${key}]`, value);
      for (const body of [{ papers: [{ ...named, type: 'file', buffer: Buffer.from('a') }] }, fields]) {
        const { errors } = (await server.request('POST /', { body })).body;
        expect(errors).toContainEqual(expect.objectContaining({ path: expect.stringMatching(/^papers/) }));
      }
    });
  });
}

it("answers an upload past Fastify's limit with 413", async () => {
  const { request, close } = await serve(platforms.Fastify, uploads(UseGuards()), plugin({ limits: { fileSize: 2 } }));
  expect((await request('POST /', { body: form() }).finally(close)).status).toBe(413);
});

describe('an upload that a handler passes on by hand', () => {
  @UseCase()
  class Read {
    @Attribute(File) readonly file!: File;
    @Step() async read() {
      return `${this.file.name} ${this.file.type} ${await this.file.text()}`;
    }
  }

  @Controller()
  class ByMulter {
    @Post('memory') @UseInterceptors(FileInterceptor('file')) memory(@UploadedFile() file: unknown) {
      return execute(Read, { file } as never);
    }
    @Post('disk') @UseInterceptors(FileInterceptor('file', { dest: folder })) disk(@UploadedFile() file: unknown) {
      return this.memory(file);
    }
  }

  @Controller()
  class ByFastify {
    @Post() post(@Body() body: unknown) {
      return execute(Read, body);
    }
  }

  const body = new FormData();
  body.append('file', new File(['bytes'], 'a.txt', { type: 'text/plain' }));

  it("is a File if it is multer's and in memory", async () => {
    const { request, close } = await serve(platforms.Express, withCasework({ controllers: [ByMulter] }));
    const [memory, disk] = await Promise.all(['memory', 'disk'].map((to) => request(`POST /${to}`, { body }))).finally(
      close,
    );
    expect(memory.body).toBe('a.txt text/plain bytes');
    expect(disk.body.errors).toMatchObject([{ path: 'file', code: 'type' }]);
  });

  it("is a File if it is Fastify's", async () => {
    const application = withCasework({ controllers: [ByFastify] });
    const { request, close } = await serve(platforms.Fastify, application, plugin({ attachFieldsToBody: true }));
    expect((await request('POST /', { body }).finally(close)).body).toBe('a.txt text/plain bytes');
  });
});
