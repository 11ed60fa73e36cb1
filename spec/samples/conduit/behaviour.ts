import { sign } from 'jsonwebtoken';
import { driveConduit } from './client';
import type { Conduit } from './server';

export const JWT_SECRET = 'the secret of these tests';

/** What holds on PGlite and on a PostgreSQL server alike. */
export function behavesAsConduit(conduit: () => Conduit): void {
  async function request(route: string, token?: string, body?: unknown) {
    const [method, path] = route.split(' ');
    const headers = { 'content-type': 'application/json', ...(token && { authorization: `Token ${token}` }) };
    const text = typeof body === 'string' ? body : JSON.stringify(body);
    const response = await fetch(`${conduit().url}/api${path}`, { method, headers, body: text });
    return { status: response.status, body: JSON.parse((await response.text()) || 'null') };
  }
  const refused = (status: number, ...body: unknown[]) => ({ status, body: { errors: { body } } });
  const account = (username: string) => ({ username, email: `${username}@example.com`, password: 'correct horse' });
  const register = (user: object) => request('POST /users', undefined, { user });
  const logIn = (user: object) => request('POST /users/login', undefined, { user });
  const publish = async (token: string, article: object = {}) =>
    (await request('POST /articles', token, { article: { title: 'T', description: 'D', body: 'B', ...article } })).body
      .article;

  let cy: string;
  beforeAll(async () => (cy = (await register(account('cy'))).body.user.token));

  it('serves every route to the generated client', () => driveConduit(conduit().url));

  it('gives a name or an address to one of those who ask at once', async () => {
    const answers = await Promise.all(['a', 'b'].map((each) => register({ ...account(each), username: 'di' })));
    expect(answers).toContainEqual(refused(422, 'username has already been taken'));
    expect(answers.map(({ status }) => status).sort()).toEqual([201, 422]);
    expect(await register({ ...account('e'), email: 'CY@example.com' })).toEqual(
      refused(422, 'email has already been taken'),
    );
  });

  it('changes a password, and answers a wrong one as it does an unknown address', async () => {
    const { token } = (await register(account('fay'))).body.user;
    expect(await request('PUT /user', token, { user: { id: 1 } })).toEqual(
      refused(422, 'user must have at least one change'),
    );
    await request('PUT /user', token, { user: { password: 'battery staple' } });
    expect((await logIn({ ...account('fay'), password: 'battery staple' })).status).toBe(200);
    for (const name of ['fay', 'nobody'])
      expect(await logIn(account(name))).toEqual(refused(401, 'email or password is wrong'));
  });

  it('takes only its own tokens, while they last', async () => {
    const statusWith = async (token: string) => (await request('GET /user', token)).status;
    const tokens = [
      sign({ sub: '1' }, JWT_SECRET),
      sign({ sub: '1' }, JWT_SECRET, { expiresIn: -1 }),
      sign({ sub: '1' }, 'another secret'),
      sign({ sub: '999' }, JWT_SECRET),
      'rubbish',
    ];
    expect(await Promise.all(tokens.map(statusWith))).toEqual([200, 401, 401, 401, 401]);
  });

  it('asks for a user before it judges the input, and refuses bad input in words', async () => {
    const article = { title: 'a\0b', description: '', tagList: [{}] };
    expect(await request('POST /articles', undefined, { article })).toEqual(refused(401, 'sign in first'));
    const naming = (...words: string[]) => refused(422, ...words.map((word) => expect.stringContaining(word)));
    expect(await request('POST /articles', cy, { article })).toEqual(naming('NUL', 'description', 'body', 'tagList'));
    expect(await request('POST /articles', cy)).toEqual(naming('article'));
    expect(await request('GET /articles?limit=0&offset=x&tag=%00')).toEqual(naming('limit', 'offset', 'NUL'));
    expect(await request('GET /articles/%00')).toEqual(naming('NUL'));
    expect(await request('POST /articles', cy, '{')).toEqual(refused(400, expect.stringContaining('JSON')));
    expect(await request('POST /articles', cy, ' '.repeat(2 ** 21))).toEqual(refused(413, 'request entity too large'));
    expect(await request('PUT /user', cy, { user: { username: '', email: '' } })).toEqual(naming('username', 'email'));
    expect(await request('GET /nothing')).toEqual(refused(404, 'Cannot GET /api/nothing'));
    expect(await request('GET /profiles/nobody')).toEqual(refused(404, 'there is no such profile'));
  });

  it('gives articles of one title their own slugs, and lists them by pages', async () => {
    const slugs: string[] = [];
    for (const title of ['Feed', 'Feed', 'Déjà vu?', '日本語'])
      slugs.unshift((await publish(cy, { title, tagList: ["it's", "it's", ' '] })).slug);
    expect(slugs.map((slug) => slug.replace(/-\d+$/, ''))).toEqual(['article', 'deja-vu', 'feed', 'feed']);
    const { articles, articlesCount } = (await request("GET /articles?tag=it's&limit=2&offset=1")).body;
    expect([articlesCount, articles]).toMatchObject([
      4,
      slugs.slice(1, 3).map((slug) => ({ slug, tagList: ["it's"] })),
    ]);
    expect((await request("GET /articles?tag=it's&offset=99999999999")).body).toEqual({
      articles: [],
      articlesCount: 4,
    });

    const changed = await request(`PUT /articles/${slugs[0]}`, cy, {
      slug: slugs[1],
      article: { title: 'New', tagList: [] },
    });
    expect(changed.body.article).toMatchObject({ slug: slugs[0]!.replace('article', 'new'), body: 'B', tagList: [] });
  });

  it('finds a comment only under its own article', async () => {
    const [one, other] = [await publish(cy), await publish(cy)];
    const { id } = (await request(`POST /articles/${one.slug}/comments`, cy, { comment: { body: 'Hm.' } })).body
      .comment;
    for (const path of [`${other.slug}/comments/${id}`, `${one.slug}/comments/99999999999`])
      expect(await request(`DELETE /articles/${path}`, cy)).toEqual(refused(404, 'there is no such comment'));
  });

  it('never fails on an article that is deleted in the meantime', async () => {
    for (let round = 0; round < 5; round++) {
      const at = `/articles/${(await publish(cy)).slug}`;
      const answers = await Promise.all([
        request(`POST ${at}/favorite`, cy),
        request(`DELETE ${at}`, cy),
        request(`POST ${at}/comments`, cy, { comment: { body: 'Late.' } }),
        request(`PUT ${at}`, cy, { article: { tagList: ['late'] } }),
      ]);
      expect(answers.filter(({ status }) => ![200, 204, 404].includes(status))).toEqual([]);
    }
  });

  it('has had nothing to warn of', () => expect(conduit().complaints()).toBe(''));
}
