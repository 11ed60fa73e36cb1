import { execFileSync } from 'node:child_process';
import { setImmediate as tick } from 'node:timers/promises';
import { Min, ValidateBy } from 'class-validator';
import { buildSync } from 'esbuild';
import { Attribute, execute, PreCondition, Step, UseCase } from 'casework';

describe('work that a pre-condition starts and does not await', () => {
  const slowly = ValidateBy({ name: 'slow', validator: { validate: () => tick().then(() => tick(true)) } });

  @UseCase()
  class Edit {
    @Attribute(Number) @Min(1) id!: number;
    @Attribute(String) @slowly title!: string;

    @PreCondition() allowed(input, { answer, pause, seen }) {
      void this.audit(input, pause, seen);
      return answer;
    }
    @Step() edit() {}

    private async audit(input, pause, seen) {
      if (pause) await pause();
      seen.push(this.id, input.id, { ...input }.id);
    }
  }
  const call = async (context) => {
    const seen = [];
    const { type } = await execute(Edit, { id: 0, title: 'a' }, { ...context, seen });
    await tick().then(() => tick());
    return [type, seen];
  };

  it('is interrupted while the pre-conditions run', async () =>
    expect(await call({ answer: true })).toEqual(['validationFailed', []]));

  it.each([
    [false, 'allowed'],
    [true, 'validationFailed'],
  ])('reads undefined once they have answered %p, while custom rules run too', async (answer, type) =>
    expect(await call({ answer, pause: tick })).toEqual([type, [undefined, undefined, undefined]]),
  );

  it("never ends the process, whose own rejections are still the application's to see", () => {
    const [bundle] = buildSync({
      entryPoints: [`${__dirname}/interruption/main.ts`],
      alias: { casework: './lib/index.ts' },
      packages: 'external',
      platform: 'node',
      bundle: true,
      write: false,
    }).outputFiles;
    expect(execFileSync(process.execPath, { input: bundle.text, encoding: 'utf8' }).trim().split('\n')).toEqual([
      'a service that reads at once: validationFailed',
      'a callback of a promise: validationFailed',
      'a chain that cleans up later: validationFailed',
      'a timer: validationFailed',
      'a timer that was to answer: validationFailed',
      "unhandled: Error: somebody else's",
    ]);
  });
});
