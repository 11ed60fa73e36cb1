import { Attribute, failure, finish, flow, Kind, Output, Step, UseCase, type Runner } from 'casework';
import { Expose, Transform } from 'class-transformer';
import { z } from 'zod';

declare const coin: boolean;

class AuthorView { @Attribute() readonly name!: string; }
class ArticleView {
  @Attribute() readonly id!: string;
  @Attribute() readonly author!: AuthorView;
  @Attribute([String]) readonly tags!: string[];
  @Attribute(String, { nullable: true }) readonly image!: string | null;
  @Attribute({ optional: true }) readonly note?: string;
  @Attribute(Boolean, { default: false }) readonly liked!: boolean;
  @Attribute() @Expose({ name: 'created_at' }) readonly createdAt!: Date;
  @Attribute(Kind.Integer) @Transform(({ obj }) => obj.tags.length) readonly tagCount!: number;
}

class Author { hash = ''; get name() { return ''; } }
class Article {
  id = 1;
  author?: Author;
  tags = new Set<string>();
  image: string | null = null;
  note: string | null = null;
  created_at = new Date();
  save() {}
}
declare const article: Article;
const plain = { id: '', author: { name: '' }, tags: [''], image: null };

@UseCase()
export class Fits {
  @Output(ArticleView) readonly result!: ArticleView;
  @Step() cached() { if (coin) return finish('cached', plain); }
  @Step() count() { return 1; }
  @Step() async load() { return coin ? article : failure('missing'); }
  @Step() log() {}
}

@UseCase()
export class Lists {
  @Output([ArticleView]) readonly result!: ArticleView[];
  @Step() load() { return coin ? [article] : new Set([article]); }
}

@UseCase()
export class Misfits {
  // reported: Misfits.result does not fit what Misfits.last gives: "author.name" is missing
  // reported: what a finish() of Misfits.early gives: "id" is missing
  // reported: Misfits.nullable gives: "id" may be null
  // reported: Misfits.wrongItem gives: "tags.0" is Date, not string
  // reported: Misfits.noList gives: "tags" is no list
  // reported: Misfits.empty gives: the value is null, not ArticleView
  // reported: Misfits.many gives: the value is Article[], not ArticleView
  @Output(() => ArticleView) readonly result!: ArticleView;
  @Step() early() { if (coin) return finish('cached'); }
  @Step() nullable() { if (coin) return finish({ ...plain, id: coin ? '' : null }); }
  @Step() wrongItem() { if (coin) return finish({ ...plain, tags: [new Date()] }); }
  @Step() noList() { if (coin) return finish({ ...plain, tags: 'a' }); }
  @Step() empty() { if (coin) return finish('none', null); }
  @Step() many() { if (coin) return finish('many', [article]); }
  @Step() load() { return article; }
  @Step() last() { return { ...plain, author: { id: 1 } }; }
}

@UseCase()
export class NoList {
  // reported: the value is no list
  @Output([ArticleView]) readonly result!: ArticleView[];
  @Step() load() { return article; }
}

@UseCase()
export class GivesNothing {
  // reported: GivesNothing.result is declared, but the call can succeed with no step having returned a value
  @Output(AuthorView) readonly result!: AuthorView;
  @Step() save() {}
}

const Summary = z.object({ id: z.number(), state: z.enum(['draft', 'live']), at: z.date(), note: z.string().default('') });

@UseCase()
export class BySchema {
  // reported: BySchema.text gives: "id" is string, not number
  @Output(Summary) readonly result!: z.output<typeof Summary>;
  @Step() text() { if (coin) return finish({ id: '1', state: 'draft', at: new Date() }); }
  @Step() load() { return { id: 1, state: 'draft', at: new Date(), more: true }; }
}

// What comes after a use case is fed its output, and picks from what its steps gave.
@UseCase() class Named { @Output(AuthorView) readonly result!: AuthorView; @Step() load() { return { name: 1, hash: '' }; } }
@UseCase() class NeedsHash { @Attribute() readonly hash!: string; @Step() run() {} }

@UseCase()
export class Outer {
  @Attribute() readonly id!: number;
  @Step(Named) named!: Runner<Named>;
  @Step(NeedsHash) picks!: Runner<NeedsHash>;
  @Step() fits(_view: { name: string }) {}
  // reported: is fed AuthorView by the output of Named
  @Step() misfits(_user: { hash: string }) {}
}

export const Shown = flow([Named, NeedsHash], { output: AuthorView });
// reported: The output of Unshown does not fit what the output of Named gives: "id" is missing
export const Unshown = flow([Named], { output: ArticleView });

class Inner {
  // reported: Inner.name has no decorator, so it is never filled
  readonly name!: string;
}
class Wrapper { @Attribute() readonly inner!: Inner; }

@UseCase()
export class Wraps {
  @Output(Wrapper) readonly result!: Wrapper;
  @Step() load() { return { inner: { name: '' } }; }
}
