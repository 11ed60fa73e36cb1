import { inspect } from 'node:util';
import { IsString } from 'class-validator';
import { z } from 'zod';
import { Attribute, Engine, execute, flow, Input, Outcome, Step, UseCase } from 'casework';
import { oneStep, rejectionOf } from '../engine/composition/support/parts';

const TOKEN = 'tok-hunter22';
const shown = (outcome: Outcome) => inspect([outcome, outcome.toJSON(), outcome.transitions], { depth: null });

@UseCase()
class SignIn {
  @Attribute({ secret: true }) readonly token!: string;
  @Step() check() {
    throw new Error(`Refused ${this.token}`);
  }
}

function quoting(source: any, options = {}): any {
  @UseCase()
  class Quote {
    @Input(source, { secret: ['token'], ...options }) readonly input!: any;
    @Step() check() {
      throw new Error(`Refused ${this.input.token}`);
    }
  }
  return Quote;
}

class Dto {
  @IsString() token!: string;
}

describe('a secret is masked', () => {
  it.each([
    ['an attribute', SignIn],
    ['a schema', quoting(z.object({ token: z.string() }))],
    ['a DTO', quoting(Dto)],
    ['a DTO under pipe', quoting(Dto, { pipe: true })],
  ])('when an earlier step gave it to %s', async (_, Inner) => {
    const outcome: Outcome = await execute(
      flow([oneStep('Fetch', () => ({ token: TOKEN })), Inner], { safe: true }) as any,
    );
    expect(shown(outcome)).toContain('Refused [secret]');
    expect(shown(outcome)).not.toContain(TOKEN);
  });

  it('when an earlier step gave it to a schema that refuses it', async () => {
    const Inner = quoting(
      z.object({ token: z.string().refine(() => false, { error: ({ input }) => `Refused ${input}` }) }),
    );
    const outcome: Outcome = await execute(flow([oneStep('Fetch', () => ({ token: TOKEN })), Inner]) as any);
    expect(JSON.stringify(outcome)).toContain('Refused [secret]');
  });

  it('as a schema has converted it', async () => {
    const error = await rejectionOf(execute(quoting(z.object({ token: z.string().toUpperCase() })), { token: TOKEN }));
    expect(Outcome.scrub(error, error.message)).toBe('Refused [secret]');
  });

  it('in the error of a call without a parent, which a safe use case has caught', async () => {
    const outcome = await execute(oneStep('Outer', () => execute(SignIn, { token: TOKEN }), { safe: true }));
    expect(shown(outcome)).toContain('Refused [secret]');
    expect(shown(outcome)).not.toContain(TOKEN);
  });

  it('in an error that a middleware throws in place of the first', async () => {
    const wrap = (next: () => unknown) =>
      Promise.resolve(next()).catch((error) => Promise.reject(new Error(error.message)));
    const error = await rejectionOf(
      new Engine({ middleware: [(_, next) => wrap(next)] }).execute(SignIn, { token: TOKEN }),
    );
    expect(Outcome.scrub(error, error.message)).toBe('Refused [secret]');
  });

  it.each([
    ['a"b/c\'d', 'a&#34;b&#x2F;c&#039;d'],
    ['pässwörd', 'p&#228;ssw&#xF6;rd'],
    ['key🔑key', 'key\\ud83d\\udd11key'],
    ['key🔑key', 'key&#128273;key'],
    ['bell\x07bell', 'bell\\x07bell'],
  ])('where %j is written as %s', async (token, written) => {
    const error = await rejectionOf(execute(SignIn, { token }));
    expect(Outcome.scrub(error, `Got ${written}, &#99999999;`)).toBe('Got [secret], &#99999999;');
  });
});
