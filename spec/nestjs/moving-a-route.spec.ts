// The steps of "Moving a Nest route" in docs/existing-dtos.md, as a client sees them.
import { Body, ConflictException, Controller, Injectable, Post, ValidationPipe } from '@nestjs/common';
import { Type } from 'class-transformer';
import { IsEmail, IsInt, IsOptional, Min, ValidateNested } from 'class-validator';
import { Input, Step, UseCase, type Runner } from 'casework';
import { CaseworkModule, InjectUseCase, provideUseCases } from 'casework/nestjs';
import { platforms, serve, type Server } from './apps';

const pipe = { whitelist: true, forbidNonWhitelisted: true, transform: true };

class Team {
  @Type(() => Number) @IsInt() @Min(1) seats!: number;
}
class SignUpDto {
  @IsEmail() email!: string;
  @IsOptional() @ValidateNested({ each: true }) @Type(() => Team) teams?: Team[];
}

@Injectable()
class Accounts {
  create(dto: SignUpDto) {
    if (dto.email.startsWith('taken')) throw new ConflictException();
    return dto;
  }
}

@UseCase()
class CreateAccount {
  @Input(SignUpDto, { pipe }) readonly input!: SignUpDto;
  constructor(private readonly accounts: Accounts) {}
  @Step() create() {
    return this.accounts.create(this.input);
  }
}

@Controller()
class Routes {
  constructor(
    private readonly accounts: Accounts,
    @InjectUseCase(CreateAccount) private readonly create: Runner<CreateAccount>,
  ) {}
  @Post('before') before(@Body() dto: SignUpDto) {
    return this.accounts.create(dto);
  }
  @Post('after') after(@Body() body: unknown) {
    return this.create.execute(body);
  }
}

function asNestDid({ status, title, errors }: any) {
  if (!errors) return { message: title, statusCode: status };
  const message = errors.map(({ path, message }) => path.replace(/[^.]*$/, '') + message);
  return { message, error: title, statusCode: status };
}

for (const [name, platform] of Object.entries(platforms))
  describe(`a route that has moved, on ${name}`, () => {
    let server: Server;
    beforeAll(async () => {
      const casework = CaseworkModule.forRoot({
        strict: true,
        responses: { validationFailed: 400 },
        problem: asNestDid,
      });
      const providers = [Accounts, ...provideUseCases(CreateAccount)];
      server = await serve(platform, { imports: [casework], providers, controllers: [Routes] }, (app) =>
        app.useGlobalPipes(new ValidationPipe(pipe)),
      );
    });
    afterAll(() => server.close());

    for (const [status, body] of [
      [201, { email: 'ada@example.com', teams: [{ seats: '2' }] }],
      [409, { email: 'taken@example.com' }],
      [400, { email: 'ada', admin: true, teams: [{ seats: 1 }, { seats: 'x', price: 0 }, 'team'] }],
      [400, undefined],
    ])
      it(`answers ${JSON.stringify(body)} as before, with ${status}`, async () => {
        const before = await server.request('POST /before', { body });
        expect(before.status).toBe(status);
        expect(await server.request('POST /after', { body })).toEqual(before);
      });
  });
