import { ApolloDriver } from '@nestjs/apollo';
import { Controller, NotFoundException, type INestMicroservice } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { Args, Field, GraphQLModule, ObjectType, Query, ResolveField, Resolver } from '@nestjs/graphql';
import { ClientProxyFactory, MessagePattern, Payload, Transport, type ClientProxy } from '@nestjs/microservices';
import { Attribute, execute, failure, PreCondition, Step, UseCase } from 'casework';
import { CaseworkModule, Respond } from 'casework/nestjs';
import { Exclude } from 'class-transformer';
import { Length } from 'class-validator';
import type { AddressInfo, Server as Listener } from 'node:net';
import { firstValueFrom } from 'rxjs';
import { moduleOf, platforms, serve, type Server } from './apps';

@ObjectType()
class Account {
  @Field() name: string = 'ada';
  @Field() since: Date = new Date(0);
  @Field({ nullable: true }) @Exclude() hash?: string = 'scrypt$1';
}

@UseCase()
class Open {
  @Attribute() @Length(1, 8) readonly name!: string;
  @PreCondition() userRequired() {
    return this.name !== 'stranger';
  }
  @Step() open() {
    if (this.name === 'crash') throw new Error('no such table');
    if (this.name === 'lost') throw new NotFoundException('No such bank');
    if (this.name === 'full') return failure('quotaReached', { plan: 'unlisted', holder: new Account() });
    return this.name === 'taken' ? failure('nameTaken', { holder: new Account() }) : new Account();
  }
}

const casework = CaseworkModule.forRoot({ responses: { userRequired: 401 } });
const answers = { nameTaken: { status: 409, expose: true, detail: 'It is in use' } } as const;
const account = { name: 'ada', since: '1970-01-01T00:00:00.000Z' };
const problem = (status: number, code: string) => ({ type: 'about:blank', title: expect.any(String), status, code });
const taken = { ...problem(409, 'nameTaken'), detail: 'It is in use', data: { holder: account } };

describe('a GraphQL resolver', () => {
  @Resolver(() => Account)
  class Accounts {
    @ResolveField(() => Account, { nullable: true }) @Respond({}) partner(@Args('name') name: string) {
      return execute(Open, { name });
    }
    @Query(() => Account) @Respond(answers) open(@Args('name') name: string) {
      return execute(Open, { name });
    }
  }

  let server: Server;
  beforeAll(async () => {
    const graphql = GraphQLModule.forRoot({
      driver: ApolloDriver,
      autoSchemaFile: true,
      playground: false,
      fieldResolverEnhancers: ['interceptors', 'filters'],
    });
    server = await serve(platforms.Express, { imports: [casework, graphql], providers: [Accounts] });
  });
  afterAll(() => server.close());
  const open = async (name: string) =>
    (await server.request('POST /graphql', { body: { query: `{ open(name: "${name}") { name since hash } }` } })).body;

  it('gives the value of a success, without what is excluded', async () => {
    expect(await open('ada')).toEqual({ data: { open: { ...account, hash: null } } });
  });

  it('gives a problem as the extensions of an error', async () => {
    expect((await open('taken')).errors).toMatchObject([
      { message: 'It is in use', path: ['open'], extensions: taken },
    ]);
    expect((await open('stranger')).errors[0].extensions).toMatchObject(problem(401, 'userRequired'));
    expect((await open('far too long')).errors[0].extensions.errors).toMatchObject([{ path: 'name' }]);
    expect(JSON.stringify(await open('full'))).not.toContain('unlisted');
  });

  it('of a field is answered in the same way', async () => {
    const query = '{ open(name: "ada") { a: partner(name: "bo") { name hash } b: partner(name: "full") { name } } }';
    const { data, errors } = (await server.request('POST /graphql', { body: { query } })).body;
    expect(data.open).toEqual({ a: { name: 'ada', hash: null }, b: null });
    expect(errors).toMatchObject([{ path: ['open', 'b'], extensions: problem(422, 'quotaReached') }]);
  });

  it("shows an HttpException's message, and no other", async () => {
    expect((await open('lost')).errors[0].message).toBe('No such bank');
    const crashed = await open('crash');
    expect(crashed.errors[0].extensions.code).toBe('INTERNAL_SERVER_ERROR');
    expect(JSON.stringify(crashed)).not.toContain('no such table');
  });
});

describe('a microservice handler', () => {
  @Controller()
  class Accounts {
    @MessagePattern('answered') @Respond(answers) answered(@Payload() input: unknown) {
      return execute(Open, input);
    }
    @MessagePattern('whole') whole(@Payload() input: unknown) {
      return execute(Open, input);
    }
  }

  let service: INestMicroservice;
  let client: ClientProxy;
  beforeAll(async () => {
    const at = (port: number) => ({ transport: Transport.TCP, options: { host: '127.0.0.1', port } }) as const;
    const module = moduleOf({ imports: [casework], controllers: [Accounts] });
    service = await NestFactory.createMicroservice(module, { ...at(0), logger: false });
    await service.listen();
    client = ClientProxyFactory.create(at((service.unwrap<Listener>().address() as AddressInfo).port));
  });
  afterAll(async () => {
    await client.close();
    await service.close();
  });
  const send = (pattern: string, name: string) => firstValueFrom(client.send(pattern, { name }));

  it('with @Respond gives the value, or fails with the problem', async () => {
    expect(await send('answered', 'ada')).toEqual(account);
    await expect(send('answered', 'taken')).rejects.toEqual(taken);
    await expect(send('answered', 'full')).rejects.toEqual(problem(422, 'quotaReached'));
    await expect(send('answered', 'stranger')).rejects.toEqual(problem(401, 'userRequired'));
    await expect(send('answered', 'crash')).rejects.toEqual({ status: 'error', message: 'Internal server error' });
  });

  it('without it gives the whole outcome, less what is excluded', async () => {
    expect(await send('whole', 'ada')).toEqual({ status: 'success', type: 'ok', value: account });
    expect((await send('whole', 'full')).value).toEqual({ plan: 'unlisted', holder: account });
    const invalid = await execute(Open, { name: 'far too long' });
    expect(await send('whole', 'far too long')).toEqual(invalid.toJSON());
  });
});
