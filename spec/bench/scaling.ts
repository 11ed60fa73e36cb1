// npm run bench:scaling. How time and memory grow with the input, and how soon input past a limit is refused.
import { cpus } from 'node:os';
import { Type } from 'class-transformer';
import { ArrayUnique, IsEmail, IsOptional, Min, ValidateNested } from 'class-validator';
import { Attribute, Engine, Input, Kind, Step, UseCase, type Class } from 'casework';

class Line {
  @Attribute(String) @IsEmail() email!: string;
  @Attribute(Kind.Integer) @Min(1) quantity!: number;
  @Attribute(Date) due!: Date;
}

class Link {
  @Attribute(() => Link, { optional: true }) next?: Link;
}

@UseCase()
class Take {
  @Attribute([Kind.Integer], { optional: true }) @ArrayUnique() @Min(0, { each: true }) ids?: number[];
  @Attribute([Line], { optional: true }) lines?: Line[];
  @Attribute(Link, { optional: true }) chain?: Link;
  @Attribute(Kind.Any, { optional: true }) free?: unknown;

  @Step()
  keep(input: object): object {
    return input;
  }
}

@UseCase({ unknownKeys: 'reject' })
class TakeStrictly extends Take {}

class LineDto {
  @IsEmail() email!: string;
  @Type(() => Number) @Min(1) quantity!: number;
}

class OrderDto {
  @IsOptional() @ValidateNested({ each: true }) @Type(() => LineDto) lines?: LineDto[];
}

@UseCase()
class TakeByPipe {
  @Input(OrderDto, { pipe: true }) input!: OrderDto;

  @Step()
  keep(): object {
    return this.input;
  }
}

type Taker = Class<Take | TakeByPipe>;

const engine = new Engine();
const times = <T>(length: number, make: (index: number) => T): T[] => Array.from({ length }, (_, index) => make(index));
const line = (index: number): object => ({ email: `user${index}@example.com`, quantity: '2', due: '2024-03-10' });
const keys = (count: number): object => Object.fromEntries(times(count, (index) => [`key${index}`, index]));
const chain = (depth: number): object => times(depth, String).reduce((next) => ({ next }), {});

/** Runs one call, and stops the benchmark unless its last error has the expected code. */
function call(useCase: Taker, input: unknown, expected?: string): unknown {
  const outcome = engine.executeSync(useCase as Class<Take>, input);
  const code = outcome.type === 'validationFailed' ? outcome.value.errors.at(-1)?.code : undefined;
  if (code !== expected) throw new Error(`Expected ${expected ?? 'a success'}, but got ${code ?? 'a success'}.`);
  return outcome;
}

/** The median of at least 15 runs, after a quarter of a second to warm up. */
function milliseconds(work: () => unknown): number {
  const timed = (): number => {
    const start = performance.now();
    work();
    return performance.now() - start;
  };
  for (let spent = 0; spent < 250;) spent += timed();
  const runs: number[] = [];
  for (let spent = 0; runs.length < 15 || spent < 500; spent += runs.at(-1) as number) runs.push(timed());
  return runs.sort((a, b) => a - b)[runs.length >> 1] as number;
}

function heap(): number {
  if (globalThis.gc === undefined) throw new Error('Run this with npm run bench:scaling, which passes --expose-gc.');
  globalThis.gc();
  return process.memoryUsage().heapUsed;
}

/** The heap that one outcome holds on to. Small ones are measured many at a time, to stand out from the noise. */
function retainedBytes(work: () => unknown, copies: number): number {
  const before = heap();
  const kept = times(copies, work);
  return (heap() - before) / kept.length;
}

function table(header: string[], rows: string[][]): void {
  console.log(
    ['', ...[header, header.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`)].join('\n'),
  );
}

const growing: [string, Taker, (size: number) => object][] = [
  ['whole numbers as text, unique', Take, (size) => ({ ids: times(size, String) })],
  ['objects of three attributes', Take, (size) => ({ lines: times(size, line) })],
  ['objects of a DTO, with pipe', TakeByPipe, (size) => ({ lines: times(size, line) })],
  ['unknown keys, with pipe', TakeByPipe, keys],
];

const refused: [string, Taker, () => object][] = [
  ['depth: objects nested 100,000 deep', Take, () => ({ chain: chain(100_000) })],
  ['depth: free-form data nested 100,000 deep', Take, () => ({ free: chain(100_000) })],
  ['values: one list of 1,000,001', Take, () => ({ ids: times(1_000_001, String) })],
  ['values: 300,000 objects of three attributes', Take, () => ({ lines: times(300_000, line) })],
  ['values: free-form data, 2,000 lists of 1,000', Take, () => ({ free: times(2000, () => times(1000, Number)) })],
  ['depth: objects nested 100,000 deep, with pipe', TakeByPipe, () => ({ lines: chain(100_000) })],
  ['values: 300,000 objects, with pipe', TakeByPipe, () => ({ lines: times(300_000, line) })],
  ['errors: 100,000 bad items', Take, () => ({ ids: times(100_000, () => 'x') })],
  ["errors: 50,000 unknown keys, with 'reject'", TakeStrictly, () => keys(50_000)],
];

console.log(`Node ${process.version}, ${cpus().length} x ${cpus()[0]?.model}`);

table(
  ['List of', 'Items', 'ms', 'ns per item', 'KiB kept', 'Bytes per item'],
  growing.flatMap(([name, useCase, make]) =>
    [1000, 10_000, 100_000].map((size) => {
      const input = make(size);
      const time = milliseconds(() => call(useCase, input));
      const bytes = retainedBytes(() => call(useCase, input), 300_000 / size);
      const whole = [(time * 1e6) / size, bytes / 1024, bytes / size].map((figure) => figure.toFixed(0));
      return [name, size.toLocaleString('en'), time.toFixed(2), ...whole];
    }),
  ),
);

table(
  ['Past a limit', 'ms to refuse'],
  refused.map(([name, useCase, make]) => {
    const input = make();
    return [name, milliseconds(() => call(useCase, input, 'limit')).toFixed(3)];
  }),
);
