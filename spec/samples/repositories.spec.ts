import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseRequest, readLines } from '../../samples/repositories/request-file';

const root = join(__dirname, '../..');
const folder = mkdtempSync(join(tmpdir(), 'casework-repositories-'));
afterAll(() => rmSync(folder, { recursive: true }));

function write(contents) {
  const path = join(folder, 'requests.txt');
  writeFileSync(path, contents);
  return path;
}

/** Runs `npm start` as a user would from another folder. */
function start(...args) {
  const { stdout, stderr, status } = spawnSync('npm', ['--prefix', root, '--silent', 'start', '--', ...args], {
    cwd: folder,
    encoding: 'utf8',
  });
  return { stdout, stderr, status, answers: [...stdout.matchAll(/→ (.*)/g)].map(([, answer]) => answer) };
}

describe('npm start', () => {
  it('answers the requests that come with the sample', () => {
    const { answers, stdout, stderr, status } = start();
    expect({ stderr, status }).toEqual({ stderr: '', status: 0 });
    expect(answers).toEqual([
      'success: created engines/analytical "Notes à la Menabrea"',
      'success: created engines/difference (private)',
      'userRequired: sign in first',
      'projectAdminRequired: only an admin of the project may do this',
      expect.stringMatching(/^validationFailed: name may hold only .*; private must be true or false/),
      'validationFailed: projectId must be a whole number',
      'validationFailed: name is reserved',
      'nameTaken: the project already has a repository named Analytical',
      'success: engines/analytical "Notes à la Menabrea", engines/difference (private)',
      'success: engines/analytical "Notes à la Menabrea"',
    ]);
    expect(stdout).toMatch(/Public activity:\n {2}ada created engines\/analytical\n$/);
  });

  it('answers another file, reports each broken line by its number, and goes on', () => {
    const path = write(
      [
        'ada create {"projectId": 1,',
        'bob list projectId=1',
        'ada delete projectId=1',
        '',
        '{"user": "ada"}',
        `grace create {"projectId": 2, "name": "cobol", "description": "'); drop table users; --"}`,
        'grace create projectId=2&name=flow&description=a%00b',
        'grace create projectId=99999999999&name=flow',
        'grace create [1]',
        'anonymous list projectId=99999999999',
        'anonymous list',
      ].join('\n'),
    );
    const { answers, stderr, status } = start('requests.txt');
    expect(stderr.trim().split('\n')).toEqual([
      expect.stringContaining(`${path}:1: the body is neither a form nor valid JSON`),
      expect.stringContaining(`${path}:2: there is no user "bob"; use ada, grace or anonymous`),
      expect.stringContaining(`${path}:3: there is no action "delete"; use create or list`),
      expect.stringContaining(`${path}:5: a request is "<caller> <action> <body>"`),
    ]);
    expect(answers).toEqual([
      `success: created compilers/cobol "'); drop table users; --"`,
      'validationFailed: description must not hold a NUL character',
      expect.stringMatching(/^projectAdminRequired/),
      expect.stringMatching(/^validationFailed: the input must be an object/),
      expect.stringMatching(/^noSuchProject/),
      'validationFailed: projectId is required',
    ]);
    expect(status).toBe(1);
  });

  it('says in one line that a file is missing', () => {
    expect(start('absent.txt')).toMatchObject({
      stdout: '',
      stderr: expect.stringMatching(/^.*absent\.txt: there is no such file\n$/),
      status: 1,
    });
  });
});

describe('the request file', () => {
  const text = '# A comment\n\nada create {"name": "à"}\n';
  const utf16 = () => Buffer.from(`\uFEFF${text}`, 'utf16le');

  it.each([
    ['a byte-order mark', `\uFEFF${text}`],
    ['CRLF', text.replaceAll('\n', '\r\n')],
    ['CR', text.replaceAll('\n', '\r')],
    ['no last line end', text.trimEnd()],
    ['indented lines and blank ones with spaces', text.replaceAll('\n', ' \n\t')],
    ['UTF-16, little-endian', utf16()],
    ['UTF-16, big-endian', utf16().swap16()],
  ])('is read with %s', (_, contents) => {
    expect(readLines(write(contents))).toEqual([{ number: 3, text: 'ada create {"name": "à"}' }]);
  });

  it.each([
    ['a legacy code page', Buffer.from(text, 'latin1'), 'this line is not valid UTF-8'],
    ['UTF-16 with no mark', Buffer.from(text, 'utf16le'), 'save it as UTF-8'],
    ['comments only', '# nothing\n', 'it holds no request'],
    ['JSON in single quotes', "ada create {'name': 'a=b'}", 'neither a form nor valid JSON'],
  ])('is refused with %s', (_, contents, message) => {
    expect(() => readLines(write(contents)).map(({ text }) => parseRequest(text))).toThrow(message);
  });

  it('is refused when it is a folder', () => {
    expect(() => readLines(folder)).toThrow('it is a folder');
  });
});
