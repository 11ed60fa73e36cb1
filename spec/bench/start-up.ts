import { execFileSync } from 'node:child_process';
import { figure, median, table } from './measure';
import { wireInput } from './work';

const script = `
  const timed = async (work) => { const start = performance.now(); await work(); return performance.now() - start; };
  (async () => {
    const peers = await timed(() => ['reflect-metadata', 'tsyringe', 'class-validator', 'class-transformer'].forEach((name) => require(name)));
    const own = await timed(() => require('casework'));
    require('ts-node').register({ transpileOnly: true });
    const { casework } = require('./spec/bench/contenders/casework');
    const call = () => casework.run(JSON.parse(process.argv[1]), { user: { admin: true } }).unwrap();
    console.log(JSON.stringify([peers, own, await timed(call), await timed(call)]));
  })();`;

export function startUp(): void {
  const once = (): number[] =>
    JSON.parse(execFileSync(process.execPath, ['-e', script, JSON.stringify(wireInput(2))], { encoding: 'utf8' }));
  const runs = Array.from({ length: 7 }, once);
  const titles = ['Import the four peers', 'Import Casework after them', 'The first call', 'The second call'];
  table(
    'A new process',
    ['', 'Milliseconds'],
    titles.map((title, index) => [title, figure(median(runs.map((run) => run[index] as number)))]),
  );
}
