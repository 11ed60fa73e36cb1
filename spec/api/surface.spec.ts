import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { reportOf } from './report';
import { undocumented, usesOfAny } from './rules';
import { surfacesOf } from './surface';

const files = {
  'package.json': JSON.stringify({
    name: 'shop',
    exports: { '.': { types: './dist/index.d.ts' }, './extra': { types: './dist/extra.d.ts' } },
  }),
  'dist/index.d.ts': "export { Cart, type Till } from './cart';",
  'dist/cart.d.ts': `
    import type { Item } from './item';
    /** A cart. */
    export declare class Cart { private items: any; add(item: Item): void;
      /** Empties it. */
      clear(): void }
    export declare class Till {}
    export declare function internal(): any;`,
  'dist/item.d.ts': 'type Price = any; export interface Item { price: Price }',
  'dist/extra.d.ts': `
    import type { Cart } from './index';
    /** Saves. */
    export declare function save(cart: Cart): void;
    declare global { interface Saved { at: Date } }`,
};

describe('the API report', () => {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'casework-api-')));
  let main, extra;

  beforeAll(() => {
    mkdirSync(join(folder, 'dist'));
    for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
    [main, extra] = surfacesOf(folder);
  });
  afterAll(() => rmSync(folder, { recursive: true }));

  it('holds all that the exports reach, and nothing else', () => {
    expect(reportOf(main)).toContain('export {\n    Cart,\n    type Till,\n};');
    expect(reportOf(main)).toContain('type Price = any;');
    expect(reportOf(main)).not.toMatch(/internal|private|A cart/);
  });

  it("holds a subpath's globals, and does not repeat the root", () => {
    expect(reportOf(extra)).toContain('interface Saved');
    expect(reportOf(extra)).not.toContain('class Cart');
  });

  it('finds an any that is reached through other types', () => expect(usesOfAny(main)).toEqual(['Price']));

  it('finds names with no doc comment', () => expect(undocumented(main)).toEqual(['Cart.add', 'Till']));
});
