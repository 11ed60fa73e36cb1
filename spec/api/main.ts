// npm run test:api compares the reports in this folder with the build; npm run api rewrites them.
import { spawnSync } from 'node:child_process';
import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { withBuild } from '../package/support/build';
import { reportOf } from './report';
import { undocumented, usesOfAny } from './rules';
import { surfacesOf } from './surface';

const rewriting = process.argv.includes('--write');

function fail(message: string): void {
  console.log(message);
  process.exitCode = 1;
}

withBuild((_project, folder) => {
  const leftOver = new Set(readdirSync(__dirname).filter((file) => file.endsWith('.api.md')));

  for (const surface of surfacesOf(folder)) {
    const { name } = surface;
    const file = `${name.replaceAll('/', '-')}.api.md`;
    const [committed, built] = [join(__dirname, file), join(rewriting ? __dirname : folder, file)];
    leftOver.delete(file);
    writeFileSync(built, reportOf(surface));

    const diff = spawnSync('git', ['diff', '--no-index', committed, built], { encoding: 'utf8' });
    if (diff.status === 0) console.log(`${name}: ${surface.exports.size} exports, as reported`);
    else fail(`${diff.stdout}${diff.stderr}${name} differs from its report. If that is meant, run \`npm run api\`.`);
    for (const each of usesOfAny(surface)) fail(`${name}: ${each} has "any" in its type.`);
    for (const each of undocumented(surface)) fail(`${name}: ${each} has no doc comment.`);
  }

  for (const file of leftOver) {
    if (rewriting) rmSync(join(__dirname, file));
    else fail(`${file} reports a subpath that is no longer exported. If that is meant, run \`npm run api\`.`);
  }
});
