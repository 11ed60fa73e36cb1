import { Body, Controller, Get, Module, Post } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { Attribute, executeSync, Kind, Output, PreCondition, Step, UseCase, type Runner } from 'casework';
import { toHttp } from 'casework/http';
import { CaseworkModule, InjectUseCase, provideUseCases, Respond } from 'casework/nestjs';
import { Exclude } from 'class-transformer';
import { Length, Max, Min } from 'class-validator';
import assert from 'node:assert/strict';
import { connect } from 'node:net';
import { figure, medians, table } from './measure';

class Author {
  name = 'Ada Lovelace';
  bio = null;
  @Exclude() hash = 'scrypt$1';
}

class Article<When> {
  title: string;
  price = 19.5;
  published = true;
  tags = ['maths', 'engines'];
  author = new Author();

  constructor(
    readonly id: number,
    readonly createdAt: When,
  ) {
    this.title = `Notes on the engine, part ${id}`;
  }
}

const dates = Array.from({ length: 100 }, (_, day) => new Date(1.7e12 + day * 86_400_123));
const entities = dates.map((date, id) => new Article(id, date));
// A date is by far the slowest thing for JSON.stringify, so the same entities are also written without.
const undated = dates.map((date, id) => new Article(id, date.toJSON()));
const order = { customer: 'Ada', items: dates.slice(0, 20).map((_, index) => ({ sku: `sku-${index}`, quantity: 2 })) };

class Item {
  @Attribute() @Length(1, 32) readonly sku!: string;
  @Attribute(Kind.Integer) @Min(1) @Max(999) readonly quantity!: number;
}

@UseCase()
class PlaceOrder {
  @Attribute() @Length(1, 64) readonly customer!: string;
  @Attribute([Item]) readonly items!: Item[];

  @PreCondition() userRequired(_input: unknown, { user }: { user?: string }) {
    return user !== undefined;
  }

  @Step() place() {
    return { items: this.items.length };
  }
}

@UseCase()
class List {
  @Step() list(articles: unknown) {
    return articles;
  }
}

class AuthorView {
  @Attribute() readonly name!: string;
  @Attribute(String, { nullable: true }) readonly bio!: string | null;
}

class ArticleView {
  @Attribute() readonly id!: number;
  @Attribute() readonly createdAt!: Date;
  @Attribute() readonly title!: string;
  @Attribute() readonly price!: number;
  @Attribute() readonly published!: boolean;
  @Attribute([String]) readonly tags!: string[];
  @Attribute(AuthorView) readonly author!: AuthorView;
}

class UndatedView extends ArticleView {
  @Attribute(String) override readonly createdAt = undefined as never;
}

@UseCase()
class ListViews extends List {
  @Output([ArticleView]) readonly result!: ArticleView[];
}

@UseCase()
class ListUndatedViews extends List {
  @Output([UndatedView]) readonly result!: UndatedView[];
}

@Controller()
class Bare {
  @Post('orders') post(@Body() body: typeof order) {
    return { items: body.items.length };
  }
  @Get(['articles', 'articles/views']) get() {
    return entities;
  }
  @Get(['undated', 'undated/views']) getUndated() {
    return undated;
  }
}

@Controller()
class WithCasework {
  @InjectUseCase(PlaceOrder) private readonly place!: Runner<PlaceOrder>;
  @InjectUseCase(List) private readonly list!: Runner<List>;
  @InjectUseCase(ListViews) private readonly views!: Runner<ListViews>;
  @InjectUseCase(ListUndatedViews) private readonly undatedViews!: Runner<ListUndatedViews>;

  @Post('orders') @Respond({ userRequired: 401 }) post(@Body() body: unknown) {
    return this.place.execute(body, { user: 'ada' });
  }
  @Get('articles') get() {
    return this.list.execute(entities);
  }
  @Get('undated') getUndated() {
    return this.list.execute(undated);
  }
  @Get('articles/views') getViews() {
    return this.views.execute(entities);
  }
  @Get('undated/views') getUndatedViews() {
    return this.undatedViews.execute(undated);
  }
}

@Module({ controllers: [Bare] })
class BareModule {}

@Module({
  imports: [CaseworkModule.forRoot()],
  controllers: [WithCasework],
  providers: provideUseCases(PlaceOrder, List, ListViews, ListUndatedViews),
})
class CaseworkApp {}

/** The client is a bare socket, so that nearly all of the time is the server's. */
async function serve(module: object, Adapter: typeof ExpressAdapter | typeof FastifyAdapter) {
  const app = await NestFactory.create(module as never, new Adapter() as ExpressAdapter, { logger: false });
  const server = await app.listen(0, '127.0.0.1');
  server.keepAliveTimeout = 0;
  const socket = connect(app.getHttpServer().address().port, '127.0.0.1').setEncoding('latin1');
  let [received, answered] = ['', (_body: string) => {}];
  socket.on('data', (chunk) => {
    const start = (received += chunk).indexOf('\r\n\r\n') + 4;
    if (received.length < start + Number(/content-length: (\d+)/i.exec(received)?.[1] ?? Infinity)) return;
    answered(received.slice(start));
    received = '';
  });
  const send = (line: string, body = '') => {
    const head = body && `content-type: application/json\r\ncontent-length: ${body.length}\r\n`;
    const request = `${line} HTTP/1.1\r\nhost: bench\r\n${head}\r\n${body}`;
    return () => new Promise<string>((resolve) => ((answered = resolve), socket.write(request)));
  };
  return { send, close: () => (socket.destroy(), app.close()) };
}

/** The bare route checks nothing, and so also sends the hash. */
async function race(title: string, bare: () => unknown, casework: () => unknown): Promise<string[]> {
  assert.equal(await casework(), String(await bare()).replaceAll(',"hash":"scrypt$1"', ''));
  const times = await medians({ bare, casework });
  return [title, figure(times.bare), figure(times.casework), `${figure(times.casework / times.bare)}x`];
}

export async function http(): Promise<void> {
  const written = (title: string, value: object, useCase: typeof List = List) => {
    const outcome = executeSync(useCase, value);
    return race(
      title,
      () => JSON.stringify(value),
      () => toHttp(outcome).body,
    );
  };
  table(
    'Microseconds to write 100 objects',
    ['Value', 'JSON.stringify', 'toHttp', 'Ratio'],
    [
      await written('entities', entities),
      await written('entities with no Date', undated),
      await written('entities, under @Output', entities, ListViews),
      await written('entities with no Date, under @Output', undated, ListUndatedViews),
      await written('plain data', JSON.parse(toHttp(executeSync(List, entities)).body as string)),
    ],
  );

  const rows = [];
  for (const [name, Adapter] of Object.entries({ Express: ExpressAdapter, Fastify: FastifyAdapter })) {
    const [bare, casework] = [await serve(BareModule, Adapter), await serve(CaseworkApp, Adapter)];
    const both = (title: string, line: string, body?: string) =>
      race(`${name}: ${title}`, bare.send(line, body), casework.send(line, body));
    rows.push(
      await both('POST of 20 objects', 'POST /orders', JSON.stringify(order)),
      await both('GET of 100 entities', 'GET /articles'),
      await both('the same, under @Output', 'GET /articles/views'),
      await both('GET of 100 entities with no Date', 'GET /undated'),
      await both('the same, under @Output', 'GET /undated/views'),
    );
    await Promise.all([bare.close(), casework.close()]);
  }
  table('Microseconds a whole request', ['Request', 'Bare Nest', 'Casework', 'Ratio'], rows);
}
