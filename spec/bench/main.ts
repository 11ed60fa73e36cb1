// npm run bench [-- part…]. Each part has a process of its own, so that none warms up or slows down another.
import { execFileSync } from 'node:child_process';
import { cpus } from 'node:os';

const parts: Record<string, () => unknown> = {
  compare: () => require('./compare').compare(),
  crowded: () => require('./compare').crowded(),
  features: () => require('./features').features(),
  wide: () => require('./features').wide(),
  dtos: () => require('./dtos').dtos(),
  flows: () => require('./flows').flows(),
  http: () => require('./http').http(),
  heap: () => require('./heap').heap(),
  'start-up': () => require('./start-up').startUp(),
  compiler: () => require('./compiler').compiler(),
  linter: () => require('./linter').linter(),
};

const asked = process.argv.slice(2);
const unknown = asked.find((name) => !Object.hasOwn(parts, name));
if (unknown !== undefined) {
  console.error(`There is no part "${unknown}". Use any of: ${Object.keys(parts).join(', ')}.`);
  process.exitCode = 2;
} else if (asked.length === 1) {
  void parts[asked[0] as string]?.();
} else {
  console.log(`Node ${process.version}, ${cpus().length} x ${cpus()[0]?.model}`);
  for (const name of asked.length > 0 ? asked : Object.keys(parts)) {
    execFileSync(process.execPath, [...process.execArgv, __filename, name], { stdio: 'inherit' });
  }
}
