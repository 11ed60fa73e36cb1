import { Body, Controller, Delete, Get, HttpCode, Param, Post, Put, Query } from '@nestjs/common';
import { ApiBody, ApiCreatedResponse, ApiQuery, ApiResponse, DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import Ajv from 'ajv';
import {
  all,
  Attribute,
  execute,
  failure,
  firstOf,
  flow,
  Input,
  Kind,
  PreCondition,
  Step,
  success,
  UseCase,
} from 'casework';
import { Respond } from 'casework/nestjs';
import { ApiUseCase } from 'casework/nestjs/swagger';
import { IsEmail, IsPositive, Length, Max } from 'class-validator';
import { z } from 'zod';
import { create, platforms, serve } from './apps';

class Address {
  @Attribute() readonly city!: string;
  @Attribute(Address, { optional: true }) readonly forwardTo?: Address;
}

@UseCase()
class Enrol {
  @Attribute(Kind.Integer) readonly teamId!: number;
  @Attribute({ trim: true }) @Length(2, 20) readonly name!: string;
  @Attribute({ optional: true }) @IsEmail() readonly email?: string;
  @Attribute({ secret: true }) readonly password!: string;
  @Attribute({ optional: true }) @IsPositive() readonly fee?: number;
  @Attribute([Kind.oneOf('a', 'b')], { optional: true }) readonly tags?: ('a' | 'b')[];
  @Attribute(Address, { optional: true }) readonly address?: Address;

  @PreCondition() userRequired() {
    return this.name !== 'stranger';
  }
  @PreCondition() adminRequired() {
    return this.name !== 'guest';
  }
  @Step() enrol() {
    if (this.name === 'taken') return failure('nameTaken', { name: this.name });
    if (this.name === 'full') return failure('teamFull');
    return this.name === 'later' ? success('queued') : { id: 1 };
  }
}

@UseCase()
class Search {
  @Attribute(Kind.Integer) readonly teamId!: number;
  @Attribute() readonly text!: string;
  @Attribute(Kind.Integer, { default: 20 }) @Max(100) readonly limit!: number;
  @Step() search() {}
}

@UseCase()
class Disband {
  @Attribute(Kind.Integer) readonly teamId!: number;
  @Step() disband() {}
}

@UseCase()
class Ping {
  @Step() ping() {}
}

const shape = z.object({
  kind: z.literal('pin'),
  at: z.tuple([z.number(), z.number()]),
  labels: z.record(z.string(), z.string().nullable()),
  mark: z.discriminatedUnion('is', [z.object({ is: z.literal(1) }), z.object({ is: z.literal(2) })]),
  get next() {
    return shape.optional();
  },
});

@UseCase()
class Pin {
  @Input(shape) readonly input!: unknown;
  @Step() pin() {}
}

@Controller('teams/:teamId')
class Teams {
  @Post('members')
  @Respond({ userRequired: 401, queued: 202, nameTaken: { status: 409, expose: true } })
  @ApiUseCase(Enrol)
  enrol(@Param() params: object, @Body() body: object) {
    return execute(Enrol, { ...body, ...params } as unknown);
  }

  @ApiUseCase(Enrol)
  @Respond({ userRequired: 401, queued: 202, nameTaken: { status: 409, expose: true } })
  @Post('reordered')
  reordered(@Param('teamId') teamId: string, @Body() body: object) {
    return this.enrol({ teamId }, body);
  }

  @Put('flow')
  @ApiUseCase(flow([Disband, Enrol]))
  @Respond({ preConditionFailed: 404, failure: 400, exception: 503 })
  flow(): any {}

  @Get() @ApiUseCase(Search) search(@Query() _query: unknown) {}
  @Post('search') @ApiUseCase(Search, { in: 'query' }) @HttpCode(200) searchByPost() {}
  @Delete() @ApiUseCase(Disband) @HttpCode(204) disband() {}
  @Post('disband') @ApiUseCase(Disband) disbandByPost(@Param('teamId') _teamId: unknown) {}
  @Post('ping') @ApiUseCase(Ping) ping(@Param('teamId') _teamId: string) {}
  @Post('pin') @ApiUseCase(Pin) pin(@Param('teamId') _teamId: string) {}
  @Post('either') @ApiUseCase(firstOf([Search, Enrol])) either() {}
  @Post('both') @ApiUseCase(all([Search, Enrol])) both() {}

  @ApiCreatedResponse({ description: 'The member', schema: { type: 'object' } })
  @Post('own')
  @ApiUseCase(Enrol)
  @ApiResponse({ status: 403, description: 'Ask an admin' })
  @ApiBody({ schema: { type: 'string' } })
  own() {}

  @Get('own') @ApiUseCase(Search) @ApiQuery({ name: 'text', description: 'Words' }) ownQuery() {}
}

async function documentOf(version: string): Promise<any> {
  const app = await create(platforms.Express, { controllers: [Teams] });
  const config = new DocumentBuilder().setOpenAPIVersion(version).build();
  return JSON.parse(JSON.stringify(SwaggerModule.createDocument(app, config)));
}

describe('@ApiUseCase', () => {
  let document;
  beforeAll(async () => {
    document = await documentOf('3.0.0');
  });
  const operation = (method: string, path = '') => document.paths[`/teams/{teamId}${path}`][method];
  const component = (name: string) => ({ $ref: `#/components/schemas/${name}` });
  const bodyOf = (path: string) => {
    const { schema } = operation('post', path).requestBody.content['application/json'];
    return schema.$ref ? document.components.schemas[schema.$ref.split('/').at(-1)] : schema;
  };
  const summary = ({ responses }) =>
    Object.keys(responses).map((status) => `${status} ${responses[status].description}`);
  const teamId = { name: 'teamId', in: 'path', required: true, schema: { type: 'integer' } };

  for (const version of ['3.0.0', '3.1.0']) {
    it(`gives a valid document of OpenAPI ${version}`, async () => {
      const { Validator } = await import('@seriousme/openapi-schema-validator');
      expect(await new Validator().validate(await documentOf(version))).toEqual({ valid: true });
    });
  }

  it('describes the body by the attributes and their rules, and the path by those that it names', () => {
    const address = { type: 'object', nullable: true, allOf: [component('Address')] };
    expect(operation('post', '/members').parameters).toEqual([teamId]);
    expect(operation('post', '/members').requestBody.required).toBe(true);
    expect(bodyOf('/members')).toEqual({
      type: 'object',
      required: ['name', 'password'],
      properties: {
        name: { type: 'string', minLength: 2, maxLength: 20 },
        email: { type: 'string', nullable: true, format: 'email' },
        password: { type: 'string', writeOnly: true },
        fee: { type: 'number', nullable: true, allOf: [{ minimum: 0, not: { enum: [0] } }] },
        tags: { type: 'array', nullable: true, items: { type: 'string', enum: ['a', 'b'] } },
        address,
      },
    });
    expect(document.components.schemas.Address).toEqual({
      type: 'object',
      required: ['city'],
      properties: { city: { type: 'string' }, forwardTo: address },
    });
  });

  it('describes a query for GET and DELETE, or when asked', () => {
    const parameters = [
      teamId,
      { name: 'text', in: 'query', required: true, schema: { type: 'string' } },
      { name: 'limit', in: 'query', required: false, schema: { type: 'integer', maximum: 100, default: 20 } },
    ];
    expect(operation('get').parameters).toEqual(parameters);
    expect(operation('post', '/search').parameters).toEqual(parameters);
    expect(operation('delete').parameters).toEqual([teamId]);
  });

  it('describes no body where there is nothing to send', () => {
    for (const path of ['/search', '/disband', '/ping']) expect(operation('post', path).requestBody).toBeUndefined();
  });

  it('describes a Standard Schema, and the choices of firstOf', () => {
    expect(bodyOf('/pin').properties).toMatchObject({
      kind: { enum: ['pin'] },
      labels: { additionalProperties: { type: 'string', nullable: true } },
      mark: { anyOf: [{ required: ['is'] }, { required: ['is'] }] },
      next: component('PinInput'),
    });
    expect(bodyOf('/either').anyOf.map(({ required }) => required)).toEqual([['text'], ['name', 'password']]);
  });

  it('lists what @Respond declares, and the defaults of the rest', () => {
    expect(summary(operation('post', '/members'))).toEqual([
      '201 Created',
      '202 Accepted',
      '401 Unauthorized: userRequired',
      '403 Forbidden: adminRequired',
      '409 Conflict: nameTaken',
      '422 Unprocessable Entity: validationFailed',
    ]);
    expect(summary(operation('put', '/flow'))).toEqual([
      '200 OK',
      '400 Bad Request: validationFailed, any other failure',
      '404 Not Found: userRequired, adminRequired',
      '503 Service Unavailable: exception',
    ]);
    expect(summary(operation('delete'))).toEqual(['204 No Content', '422 Unprocessable Entity: validationFailed']);
    expect(summary(operation('post', '/ping'))).toEqual(['201 Created']);
    expect(summary(operation('post', '/both'))).toEqual(['201 Created']);
  });

  it('does not depend on the order of the decorators', () => {
    const [first, second] = ['/members', '/reordered'].map((path) => ({ ...operation('post', path), operationId: '' }));
    expect(second).toEqual(first);
  });

  it("gives way to Swagger's own decorators", () => {
    expect(summary(operation('post', '/own'))).toEqual([
      '201 The member',
      '403 Ask an admin',
      expect.stringContaining('422'),
    ]);
    expect(bodyOf('/own')).toEqual({ type: 'string' });
    expect(operation('get', '/own').parameters.filter(({ name }) => name === 'text')).toMatchObject([
      { description: 'Words' },
    ]);
  });

  it('describes the problems that the route really sends', async () => {
    const { request, close } = await serve(platforms.Express, { controllers: [Teams] });
    const ajv = new Ajv({ keywords: ['example'] });
    const responses = await Promise.all(
      ['stranger', 'guest', 'taken', 'full', 'x'].map((name) =>
        request('POST /teams/1/members', { body: { name, password: 'p' } }),
      ),
    ).finally(close);
    expect(responses.map(({ status }) => status)).toEqual([401, 403, 409, 422, 422]);
    for (const { status, type, body } of responses) {
      const { schema } = operation('post', '/members').responses[status].content[type!];
      expect(ajv.validate({ ...schema, additionalProperties: false }, body) || ajv.errors).toBe(true);
    }
  });

  it('refuses a wrong option or class', () => {
    expect(() => ApiUseCase(Ping, { in: 'header' as never })).toThrow(`"in" must be 'body' or 'query'`);
    expect(() => ApiUseCase(Address)).toThrow('Address is no use case');
  });
});
