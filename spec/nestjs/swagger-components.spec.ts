import { Body, Controller, Get, Post, Put, type ModuleMetadata } from '@nestjs/common';
import { RouterModule } from '@nestjs/core';
import {
  ApiOkResponse,
  ApiOperation,
  ApiProperty,
  ApiPropertyOptional,
  ApiResponse,
  ApiSchema,
  DocumentBuilder,
  SwaggerModule,
} from '@nestjs/swagger';
import { Attribute, failure, Input, Kind, Output, PreCondition, Step, success, UseCase } from 'casework';
import { CaseworkModule, Respond, type CaseworkOptions } from 'casework/nestjs';
import { ApiUseCase } from 'casework/nestjs/swagger';
import { Allow, IsOptional, IsString, MaxLength } from 'class-validator';
import * as v from 'valibot';
import { create, moduleOf, platforms } from './apps';

class Author {
  @Attribute({ description: 'As printed', example: 'Ada' }) @MaxLength(64) readonly name!: string;
  @Attribute({ optional: true }) readonly bio?: string;
}

class ArticleView {
  @Attribute(Kind.Integer) readonly id!: number;
  @Attribute(Author) readonly author!: Author;
}

@UseCase({ description: 'Publishes an article.' })
class Publish {
  @Attribute(Kind.Integer) readonly tenant!: number;
  @Attribute(Author) readonly author!: Author;
  @Output(ArticleView) readonly result!: ArticleView;
  @PreCondition() userRequired() {
    return true;
  }
  @Step() publish() {
    if (this.tenant === 1) return failure('titleTaken');
    if (this.tenant === 2) return failure('quotaReached');
    return success('queued', { id: 1, author: this.author });
  }
}

@UseCase()
class Find {
  @Attribute(Author, { optional: true }) readonly filter?: Author;
  @Output([ArticleView]) readonly result!: ArticleView[];
  @Step() find() {
    return this.filter ? [] : failure(Math.random() > 1 ? 'left' : 'right');
  }
}

@UseCase()
class Attach {
  @Attribute([File]) readonly pages!: File[];
  @Step() attach() {}
}

class Money {
  @ApiProperty() cents!: number;
}

@ApiSchema({ name: 'NewMember', description: 'Somebody who joins' })
class MemberDto {
  @ApiProperty({ description: 'In full', example: 'Ada', deprecated: true }) @IsString() @MaxLength(9) name!: string;
  @ApiProperty({ enum: ['owner', 'guest'], enumName: 'Role' }) @IsString() role!: string;
  @ApiPropertyOptional({ type: [String], format: 'uri' }) @IsOptional() links?: unknown;
  @ApiProperty({ type: () => Money }) @Allow() fee!: unknown;
}

@UseCase()
class Join {
  @Input(MemberDto) readonly input!: MemberDto;
  @Step() join() {}
}

@UseCase()
class Rate {
  @Input(v.object({ stars: v.pipe(v.number(), v.maxValue(5)) })) readonly input!: unknown;
  @Step() rate() {}
}

@Controller()
class Articles {
  @Post() @ApiUseCase(Publish) @Respond({ queued: 202 }) publish(): any {}
  @Get() @ApiUseCase(Find) @ApiOkResponse({ description: 'The matches' }) find() {}
  @Put() @ApiUseCase(Publish) @ApiOperation({ summary: 'Replace' }) replace() {}
  @Post('pages') @ApiUseCase(Attach) attach() {}
  @Post('members') @ApiUseCase(Join) join() {}
  @Post('stars') @ApiUseCase(Rate) rate() {}
}

const responses = {
  userRequired: { status: 401, headers: { 'www-authenticate': 'Bearer' } },
  adminRequired: 404,
  titleTaken: { status: 409, type: 'urn:taken', detail: 'Choose another' },
  cardDeclined: 402,
};

async function documentOf(controllers: ModuleMetadata['controllers'], options: CaseworkOptions = { responses }) {
  const module = moduleOf({ controllers });
  const imports = [CaseworkModule.forRoot(options), module, RouterModule.register([{ path: ':tenant', module }])];
  const app = await create(platforms.Express, { imports });
  return JSON.parse(JSON.stringify(SwaggerModule.createDocument(app, new DocumentBuilder().build())));
}

const ref = (name: string) => ({ $ref: `#/components/schemas/${name}` });
const json = (schema: object) => ({ 'application/json': { schema } });

describe('a document', () => {
  let document, schemas, root;
  beforeAll(async () => {
    document = await documentOf([Articles]);
    [schemas, root] = [document.components.schemas, document.paths['/{tenant}']];
  });
  const problem = (operation, status: number) =>
    operation.responses[status].content['application/problem+json'].schema.properties;

  it('is valid, and the same when it is made again', async () => {
    const { Validator } = await import('@seriousme/openapi-schema-validator');
    expect(await new Validator().validate(structuredClone(document))).toEqual({ valid: true });
    expect(await documentOf([Articles])).toEqual(document);
  });

  it('has the success body of @Output, under each status of a success', () => {
    expect(root.post.responses[202].content).toEqual(json(ref('ArticleView')));
    expect(root.get.responses[200]).toEqual({
      description: 'The matches',
      content: json({ type: 'array', items: ref('ArticleView') }),
    });
    expect(schemas.ArticleView.properties).toEqual({ id: { type: 'integer' }, author: ref('Author') });
  });

  it('names a class twice only where it differs on the way in and out', () => {
    const name = { type: 'string', maxLength: 64, description: 'As printed', example: 'Ada' };
    expect(schemas.Author.properties).toEqual({ name, bio: { type: 'string' } });
    expect(schemas.AuthorInput.properties).toEqual({ name, bio: { type: 'string', nullable: true } });
    expect(Object.keys(schemas).filter((each) => /\d/.test(each))).toEqual([]);
  });

  it("puts a RouterModule's parameter in the path, and a nested object in the query", () => {
    expect(root.post.parameters).toEqual([{ name: 'tenant', in: 'path', required: true, schema: { type: 'integer' } }]);
    expect(root.post.requestBody.content).toEqual(json(ref('PublishInput')));
    expect(schemas.PublishInput.properties).toEqual({ author: ref('AuthorInput') });
    expect(root.get.parameters).toMatchObject([
      { name: 'tenant', in: 'path' },
      { name: 'filter', in: 'query', required: false, style: 'deepObject' },
    ]);
  });

  it("lists the application's answers that this use case can give, with each code", () => {
    expect(Object.keys(root.post.responses)).toEqual(['201', '202', '401', '409', '422']);
    expect(root.post.responses[401].headers).toEqual({ 'www-authenticate': { schema: { type: 'string' } } });
    expect(problem(root.post, 401).code.enum).toEqual(['userRequired']);
    expect(problem(root.post, 409)).toMatchObject({ type: { enum: ['urn:taken'] }, detail: { type: 'string' } });
    expect(problem(root.post, 422).code.enum).toEqual(['validationFailed', 'quotaReached']);
  });

  it('leaves the code open where a failure is named only as the step runs', () => {
    expect(problem(root.get, 422).code).toEqual({ type: 'string', example: 'validationFailed' });
  });

  it("has the use case's description, unless the route has its own", () => {
    expect(root.post).toMatchObject({ summary: 'Publishes an article.', description: 'Publishes an article.' });
    expect(root.put).toMatchObject({ summary: 'Replace', description: 'Publishes an article.' });
  });

  it('takes files as multipart', () => {
    expect(Object.keys(document.paths['/{tenant}/pages'].post.requestBody.content)).toEqual(['multipart/form-data']);
    expect(schemas.AttachInput.properties.pages).toEqual({
      type: 'array',
      items: { type: 'string', format: 'binary' },
    });
  });

  it('keeps what @ApiProperty and @ApiSchema say, beside the rules', () => {
    expect(schemas.NewMember).toEqual({
      type: 'object',
      description: 'Somebody who joins',
      required: ['name', 'role', 'fee'],
      properties: {
        name: { type: 'string', maxLength: 9, description: 'In full', example: 'Ada', deprecated: true },
        role: ref('Role'),
        links: { type: 'array', items: { type: 'string', format: 'uri' } },
        fee: ref('Money'),
      },
    });
    expect(schemas.Role).toEqual({ type: 'string', enum: ['owner', 'guest'] });
    expect(schemas.Money.required).toEqual(['cents']);
  });

  it("describes valibot's input", () => {
    expect(schemas.RateInput).toMatchObject({ properties: { stars: { type: 'number', maximum: 5 } } });
  });
});

it('leaves Swagger the name of a class that another route has it describe', async () => {
  @Controller('old')
  class Old {
    @Post() post(@Body() _member: MemberDto) {}
  }
  const { paths, components } = await documentOf([Articles, Old]);
  expect(paths['/{tenant}/old'].post.requestBody.content).toEqual(json(ref('NewMember')));
  expect(paths['/{tenant}/members'].post.requestBody.content).toEqual(json(ref('NewMemberInput')));
  expect(components.schemas.NewMember.properties.name).not.toHaveProperty('maxLength');
});

it("keeps a controller's responses, and under `problem` gives each refusal the body of its 4XX", async () => {
  @Controller()
  @ApiResponse({ status: 401, description: 'Sign in first' })
  @ApiResponse({ status: '4XX', type: Money })
  class Own {
    @Post() @ApiUseCase(Publish) publish() {}
  }
  const { paths } = await documentOf([Own], { responses, problem: () => ({ cents: 0 }) });
  expect(paths['/{tenant}'].post.responses[401]).toEqual({ description: 'Sign in first' });
  expect(paths['/{tenant}'].post.responses[409]).toEqual({
    description: 'Conflict: titleTaken',
    content: json(ref('Money')),
  });
});
