import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import ts from 'typescript';
import { behavesAsConduit, JWT_SECRET } from './conduit/behaviour';
import { startConduit, type Conduit } from './conduit/server';

const root = join(__dirname, '../..');
const client = join(__dirname, 'conduit/client.ts');
let conduit: Conduit;
beforeAll(async () => (conduit = await startConduit({ JWT_SECRET })), 180_000);
afterAll(() => conduit?.stop());

describe('samples/conduit', () => {
  behavesAsConduit(() => conduit);

  it('serves Swagger UI and a valid OpenAPI document', async () => {
    const { Validator } = await import('@seriousme/openapi-schema-validator');
    const document: any = await (await fetch(`${conduit.url}/docs-json`)).json();
    expect(await new Validator().validate(document)).toEqual({ valid: true });
    expect(await (await fetch(`${conduit.url}/docs`)).text()).toContain('swagger-ui');
  });

  it('gives openapi-typescript a document under which the client compiles', async () => {
    const generator = join(root, 'node_modules/openapi-typescript/bin/cli.js');
    await promisify(execFile)(process.execPath, [generator, `${conduit.url}/docs-json`, '-o', 'tmp/conduit/api.ts'], {
      cwd: root,
    });
    const flags = '--ignoreConfig --noEmit --strict --skipLibCheck --module node20 --lib es2023 --types node'.split(
      ' ',
    );
    const compiled = promisify(execFile)(process.execPath, [require.resolve('typescript/bin/tsc'), ...flags, client], {
      cwd: root,
    });
    expect((await compiled.catch((failed) => failed)).stdout).toBe('');
    await compiled;
  }, 180_000);

  it('has no cast, and nor has its client', () => {
    const casts = [client, ...ts.sys.readDirectory(join(root, 'samples/conduit'), ['.ts'])].flatMap((file) => {
      const found: string[] = [];
      const visit = (node: ts.Node): void => {
        const isAny = node.kind === ts.SyntaxKind.AnyKeyword;
        if (ts.isAssertionExpression(node) || ts.isNonNullExpression(node) || isAny) found.push(node.getText());
        node.forEachChild(visit);
      };
      visit(ts.createSourceFile(file, ts.sys.readFile(file)!, ts.ScriptTarget.Latest, true));
      return found;
    });
    expect(casts).toEqual([]);
  });
});
