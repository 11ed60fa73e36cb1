import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import ts from 'typescript';

const lib = join(__dirname, '../../lib');

/** The files of lib/ that a file imports, for their types or their values. */
function importsOf(file) {
  return ts
    .preProcessFile(readFileSync(join(lib, file), 'utf8'), true, true)
    .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
    .map(({ fileName }) => join(lib, dirname(file), fileName))
    .map((path) => relative(lib, existsSync(`${path}.ts`) ? `${path}.ts` : join(path, 'index.ts')));
}

function cyclesIn(graph) {
  const cycles = [];
  const done = new Set();
  function visit(file, path) {
    if (path.includes(file)) return void cycles.push([...path.slice(path.indexOf(file)), file].join(' → '));
    if (!done.has(file)) for (const next of new Set(graph[file])) visit(next, [...path, file]);
    done.add(file);
  }
  for (const file of Object.keys(graph)) visit(file, []);
  return cycles;
}

describe('import cycles', () => {
  it('are found', () => {
    expect(cyclesIn({ a: ['b', 'c'], b: ['c'], c: ['d'], d: ['b'] })).toEqual(['b → c → d → b']);
  });

  it('are not in lib/', () => {
    const files = readdirSync(lib, { recursive: true }).filter((file) => file.endsWith('.ts'));
    const graph = Object.fromEntries(files.map((file) => [file, importsOf(file)]));
    expect(graph['index.ts']).toContain(join('engine', 'engine.ts'));
    expect(cyclesIn(graph)).toEqual([]);
  });
});
