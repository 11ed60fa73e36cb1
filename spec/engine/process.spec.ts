import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { buildSync } from 'esbuild';

const root = join(__dirname, '../..');

/** Runs a program in a Node process of its own. esbuild compiles it, so it has no emitted metadata. */
function outputOf(contents) {
  const { outputFiles } = buildSync({
    stdin: { contents, loader: 'ts', resolveDir: root },
    alias: { casework: join(root, 'lib/index.ts') },
    tsconfigRaw: { compilerOptions: { experimentalDecorators: true } },
    packages: 'external',
    platform: 'node',
    format: 'iife',
    bundle: true,
    keepNames: true,
    write: false,
  });
  const { stdout, stderr, status } = spawnSync(process.execPath, {
    cwd: root,
    input: outputFiles[0].text,
    encoding: 'utf8',
  });
  expect({ stderr, status }).toEqual({ stderr: '', status: 0 });
  return stdout.trim();
}

describe('importing Casework', () => {
  it('loads reflect-metadata itself', () => {
    expect(outputOf(`require('casework'); console.log(typeof Reflect.getMetadata);`)).toBe('function');
  });

  it('changes no other global, and running a use case does not either', () => {
    const program = `
      require('reflect-metadata');
      const validator = require('class-validator');
      const { container } = require('tsyringe');
      require('class-transformer');
      validator.getMetadataStorage();
      validator.useContainer({ get: () => 'the application’s own' });

      const builtIns = [Object, Function, Array, Promise, Error, Map, Set, String, Number, BigInt, Date, Symbol];
      const globals = [globalThis, Reflect, JSON, process, ...builtIns, ...builtIns.map((type) => type.prototype)];
      const snapshot = () => globals.flatMap((object) => Reflect.ownKeys(object).map((key) => [key, Object.getOwnPropertyDescriptor(object, key).value]));
      snapshot(); // Node loads some globals when they are first looked at.
      const before = snapshot();
      const listeners = process.eventNames().length;

      const { Attribute, executeSync, Step, UseCase } = require('casework');
      @UseCase() class Probe {
        @Attribute(BigInt) id;
        @Step() run(input) { return input; }
      }
      JSON.stringify(executeSync(Probe, { id: '1' }));

      const after = snapshot();
      const changed = after.filter(([key, value], index) => key !== before[index]?.[0] || !Object.is(value, before[index][1]));
      console.log(changed.slice(0, 2), process.eventNames().length - listeners, container.isRegistered(Probe), validator.getFromContainer(class {}));`;
    expect(outputOf(program)).toBe('[] 0 false the application’s own');
  });
});

describe('a promise that executeSync abandons', () => {
  it('causes no unhandled rejection, wherever it came from', () => {
    const program = `
      import { Attribute, executeSync, failure, Input, PreCondition, Step, UseCase, Validate } from 'casework';
      import { ValidateBy } from 'class-validator';

      const sources = ['preCondition', 'rule', 'builder', 'validator', 'step', 'undo', 'afterCommit', 'container'];
      const thrown = sources.filter((source) => {
        const at = (place, result?) => (place === source ? Promise.reject(new Error(place)) : result);
        @UseCase() class Mixed {
          @Attribute(String) @ValidateBy({ name: 'free', validator: { validate: () => at('rule', true) } }) name;
          @PreCondition() allowed() { return at('preCondition', true); }
          @Validate(() => at('validator')) @Step({ builder: () => at('builder'), undo: 'revert' })
          save(_value, _context, call) { call.afterCommit(() => at('afterCommit')); return at('step'); }
          @Step() last() { if (source === 'undo') return failure('late'); }
          revert() { return at('undo'); }
        }
        try {
          executeSync(Mixed, { name: 'a' }, {}, { container: { resolve: (type) => at('container', new type()) } });
        } catch {
          return true;
        }
      });
      setImmediate(() => console.log(thrown.length, 'of', sources.length));`;
    expect(outputOf(program)).toBe('8 of 8');
  });
});

describe('with no emitted metadata', () => {
  const imports = `
    import { Attribute, executeSync, Input, Kind, PreCondition, Step, UseCase } from 'casework';
    import { Min } from 'class-validator';
    import { inject } from 'tsyringe';
    class Prices { of(quantity) { return quantity * 5; } }
    class Open { satisfied() { return true; } }
    class Format { execute(total) { return total + ' EUR'; } }`;

  it('everything works once the types are explicit', () => {
    const program = `${imports}
      class Line { @Attribute(Kind.Integer) @Min(1) quantity!: number; }
      class Basket { @Attribute([Line]) lines!: Line[]; @Attribute() discount = 0; }
      @UseCase() class Quote {
        @Input(Basket) input!: Basket;
        constructor(@inject(Prices) private prices: Prices) {}
        @PreCondition(Open) open!: Open;
        @Step() total({ lines, discount }) { return this.prices.of(lines[0].quantity) - discount; }
        @Step(Format) format!: Format;
      }
      @UseCase() class Requote extends Quote { private extra = 1; }
      const input = { lines: [{ quantity: '3' }], discount: '1' };
      console.log(Reflect.getMetadata('design:paramtypes', Quote), executeSync(Quote, input).value, executeSync(Requote, input).value);`;
    expect(outputOf(program)).toBe('undefined 14 EUR 14 EUR');
  });

  it.each([
    ['@Attribute() name!: string;', /^Quote\.name: .*@Attribute\(/],
    ['@PreCondition() open!: Open;', /^Quote\.open: .*@PreCondition\(TheClass\)/],
    ['constructor(private prices: Prices) {}', /^Quote: constructor parameter 1 .*@inject\(TheClass\)/],
  ])('%s says what to add', (member, advice) => {
    const program = `${imports}
      @UseCase() class Quote { ${member} @Step() total() {} }
      try { executeSync(Quote); } catch (error) { console.log(error.message); }`;
    expect(outputOf(program)).toMatch(advice);
  });
});
