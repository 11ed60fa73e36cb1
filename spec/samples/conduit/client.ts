// Drives every route through a client that is generated from the sample's Swagger document. It has no cast.
import { match, ok } from 'node:assert/strict';
import { expect } from 'expect';
import { expectTypeOf } from 'expect-type';
import createClient from 'openapi-fetch';
import type { operations, paths } from '../../../tmp/conduit/api';

type Responses = { [Name in keyof operations]: operations[Name]['responses'] }[keyof operations];
type Bodies<Status, R = Responses> = R extends unknown
  ? {
      [S in keyof R & Status]: R[S] extends { content: { 'application/json': infer Body } } ? Body : 'untyped';
    }[keyof R & Status]
  : never;

// Every success and every error of every route has a type.
expectTypeOf<Bodies<401 | 403 | 404 | 422 | '4XX'>>().toEqualTypeOf<{ errors: { body: string[] } }>();
type Keys<Body> = Body extends object ? keyof Body : 'untyped';
expectTypeOf<Keys<Bodies<200 | 201>>>().toEqualTypeOf<
  'user' | 'profile' | 'article' | 'articles' | 'articlesCount' | 'comment' | 'comments' | 'tags'
>();

function equal<T>(actual: T, expected: NoInfer<T>): void {
  expect(actual).toEqual(expected);
}

function success<Data>({ data, error }: { data?: Data; error?: unknown }): Data {
  ok(data, JSON.stringify(error));
  return data;
}

function refusal({ response, error }: { response: Response; error?: { errors: { body: string[] } } }): string {
  return `${response.status} ${error?.errors.body.join('; ')}`;
}

export async function driveConduit(baseUrl: string): Promise<void> {
  const guest = createClient<paths>({ baseUrl });
  const password = 'correct horse';

  async function join(username: string) {
    const credentials = { email: `${username}@example.com`, password };
    const registered = await guest.POST('/api/users', { body: { user: { username, ...credentials } } });
    equal(registered.response.status, 201);
    const { token, ...user } = success(await guest.POST('/api/users/login', { body: { user: credentials } })).user;
    equal(user, { email: credentials.email, username, bio: '', image: '' });
    return createClient<paths>({ baseUrl, headers: { authorization: `Token ${token}` } });
  }
  const [ada, bo] = await Promise.all([join('ada'), join('bo')]);

  // Users and profiles
  equal(refusal(await guest.GET('/api/user')), '401 sign in first');
  equal(success(await ada.PUT('/api/user', { body: { user: { bio: 'Counts.' } } })).user.bio, 'Counts.');
  equal(success(await ada.GET('/api/user')).user.username, 'ada');
  equal(
    refusal(await bo.PUT('/api/user', { body: { user: { username: 'ADA' } } })),
    '422 username has already been taken',
  );
  // @ts-expect-error A password is needed.
  const incomplete = await guest.POST('/api/users/login', { body: { user: { email: 'a' } } });
  match(refusal(incomplete), /^422 .*password is required/);

  const ofAda = { params: { path: { username: 'ada' } } };
  const profile = { username: 'ada', bio: 'Counts.', image: '', following: true };
  equal(success(await bo.POST('/api/profiles/{username}/follow', ofAda)), { profile });
  equal(success(await guest.GET('/api/profiles/{username}', ofAda)).profile.following, false);

  // Articles
  const draft = {
    title: 'Notes on the Engine',
    description: 'It weaves.',
    body: 'A to G.',
    tagList: ['maths', 'looms'],
  };
  const { article } = success(await ada.POST('/api/articles', { body: { article: draft } }));
  expectTypeOf(article).toEqualTypeOf<{
    slug: string;
    title: string;
    description: string;
    body: string;
    tagList: string[];
    createdAt: string;
    updatedAt: string;
    favorited: boolean;
    favoritesCount: number;
    author: { username: string; bio: string; image: string; following: boolean };
  }>();
  equal(article.tagList, ['looms', 'maths']);
  match(article.createdAt, /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z$/);
  const path = { slug: article.slug };
  const it = { params: { path } };

  equal(success(await guest.GET('/api/articles/{slug}', it)), { article });
  equal(success(await guest.GET('/api/tags')), { tags: ['looms', 'maths'] });
  const { body: _, ...preview } = article;
  equal(success(await bo.GET('/api/articles/feed')), {
    articles: [{ ...preview, author: profile }],
    articlesCount: 1,
  });

  const liked = success(await bo.POST('/api/articles/{slug}/favorite', it)).article;
  equal([liked.favorited, liked.favoritesCount], [true, 1]);
  const query = { tag: 'maths', author: 'ada', favorited: 'bo', limit: 1 };
  equal(success(await guest.GET('/api/articles', { params: { query } })).articles[0]?.slug, article.slug);
  equal(success(await bo.DELETE('/api/articles/{slug}/favorite', it)).article.favoritesCount, 0);

  const change = { ...it, body: { article: { body: 'A to H.' } } };
  equal(refusal(await bo.PUT('/api/articles/{slug}', change)), '403 only its author may do that');
  const changed = success(await ada.PUT('/api/articles/{slug}', change)).article;
  equal(changed, { ...article, body: 'A to H.', updatedAt: changed.updatedAt });

  // Comments
  const { comment } = success(
    await bo.POST('/api/articles/{slug}/comments', { ...it, body: { comment: { body: 'Fine.' } } }),
  );
  equal(success(await guest.GET('/api/articles/{slug}/comments', it)), { comments: [comment] });
  const ofComment = { params: { path: { ...path, id: comment.id } } };
  equal(refusal(await ada.DELETE('/api/articles/{slug}/comments/{id}', ofComment)), '403 only its author may do that');
  equal((await bo.DELETE('/api/articles/{slug}/comments/{id}', ofComment)).response.status, 204);
  equal(refusal(await bo.DELETE('/api/articles/{slug}/comments/{id}', ofComment)), '404 there is no such comment');

  // And away again
  equal(success(await bo.DELETE('/api/profiles/{username}/follow', ofAda)).profile.following, false);
  equal(success(await bo.GET('/api/articles/feed')).articlesCount, 0);
  equal(refusal(await bo.DELETE('/api/articles/{slug}', it)), '403 only its author may do that');
  equal((await ada.DELETE('/api/articles/{slug}', it)).response.status, 204);
  equal(refusal(await guest.GET('/api/articles/{slug}', it)), '404 there is no such article');
  equal(success(await guest.GET('/api/tags')), { tags: [] });
}
