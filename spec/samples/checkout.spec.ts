import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';

it('leaves stock, money and mails untouched by each order that goes wrong', async () => {
  const { stdout } = await promisify(execFile)('npm', ['run', '-s', 'sample:checkout'], {
    cwd: join(__dirname, '../..'),
    env: { ...process.env, DATABASE_URL: '' },
  });
  const afterTheFirst = '  stock: 3 pot, 8 tea; cents taken: 900; mails: 1';
  expect(stdout.trimEnd().split('\n')).toEqual([
    'Two boxes of tea: order A-1 placed, for 900 cents',
    afterTheFirst,
    'The same form, sent again: already placed; the second charge was refunded',
    afterTheFirst,
    'A card that is declined: declined',
    afterTheFirst,
    'A pot, and more tea than is left: not enough tea',
    afterTheFirst,
    expect.stringMatching(/^Half a pot: .*quantity/),
    afterTheFirst,
    "A pot, at a price of the buyer's choosing: order A-5 placed, for 2900 cents",
    '  stock: 2 pot, 8 tea; cents taken: 3800; mails: 2',
  ]);
}, 180_000);
