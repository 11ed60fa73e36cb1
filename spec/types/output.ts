// What the compiler makes of @Output and JsonOf. All is exported, as `declaration: true` must be able to name it.
import { expectTypeOf } from 'expect-type';
import { z } from 'zod';
import { all, Attribute, failure, finish, flow, Output, PreCondition, refuse, Step, success, UseCase } from 'casework';
import type { DataOf, EndingsOf, InputOf, JsonOf } from 'casework';

export class View {
  @Attribute({ description: 'Its number.', example: 7 }) readonly id!: number;
  @Attribute({ optional: true }) readonly bio?: string;
}
export interface Entity {
  id: number;
  bio?: string;
  hash: string;
}
declare const entity: Entity;
declare const row: { id: string; bio: string | null };
declare const chance: boolean;

type Successes<U> = Extract<EndingsOf<U>, { status: 'success' }>;
type Result<U> = Successes<U>['value'];

@UseCase({ description: 'Shows one.' })
export class Show {
  @Attribute() readonly slug!: string;
  @Output(View) readonly result!: View;

  @Step() cached() {
    if (chance) return finish('cached', entity);
    return success('looked', 'a text');
  }
  @Step() load() {
    return chance ? entity : failure('notFound');
  }
}
expectTypeOf<Result<Show>>().toEqualTypeOf<View>();
expectTypeOf<Successes<Show>['type']>().toEqualTypeOf<'cached' | 'ok'>();
expectTypeOf<keyof InputOf<Show>>().toEqualTypeOf<'slug'>();

@UseCase()
export class Converted {
  @Output([View]) readonly result!: View[];
  @Step() count() {
    return chance ? finish('cached', [row]) : success('counted', 1);
  }
  @Step() load() {
    return success('loaded', new Set([row]));
  }
}
expectTypeOf<Result<Converted>>().toEqualTypeOf<View[]>();
expectTypeOf<Successes<Converted>['type']>().toEqualTypeOf<'cached' | 'loaded'>();

export const Schema = z.object({ id: z.string().transform(Number) });
@UseCase()
export class BySchema {
  @Output(Schema) readonly result!: z.infer<typeof Schema>;
  @Step() load() {
    return row;
  }
}
expectTypeOf<Result<BySchema>>().toEqualTypeOf<{ id: number }>();

@UseCase()
export class Untyped {
  @Output(() => View) readonly result!: View;
  @Step() load(): any {}
}
expectTypeOf<Result<Untyped>>().toEqualTypeOf<View>();

// Flows

@UseCase()
export class Load {
  @Step() load() {
    return success('loaded', entity);
  }
}
export const One = flow([Load], { output: View, description: 'Loads one.' });
expectTypeOf<Result<typeof One>>().toEqualTypeOf<View>();
expectTypeOf<Successes<typeof One>['type']>().toEqualTypeOf<'loaded'>();
export const Many = flow([Converted], { output: [View] });
expectTypeOf<Result<typeof Many>>().toEqualTypeOf<View[]>();
export const Parsed = flow([Load], { output: Schema });
expectTypeOf<Result<typeof Parsed>>().toEqualTypeOf<{ id: number }>();
// @ts-expect-error An output is a class or a schema.
flow([Load], { output: 'View' });

// What does not compile

export class WithMethod extends View {
  shout() {}
}
export class Misuse1 {
  // @ts-expect-error The field must be named "result".
  @Output(View) readonly answer!: View;
  // @ts-expect-error It is no list.
  @Output(View) readonly result!: View[];
}
export class Misuse2 {
  // @ts-expect-error The field promises a key that the output drops.
  @Output(View) readonly result!: Entity;
}
export class Misuse3 {
  // @ts-expect-error Plain data has no methods.
  @Output(WithMethod) readonly result!: WithMethod;
}
export class Mended {
  @Output(WithMethod) readonly result!: DataOf<WithMethod>;
}
export class Misuse4 {
  // @ts-expect-error The compiler reads only public members.
  @Output(View) private readonly result!: View;
}

// JsonOf

export class Open {
  satisfied() {
    return chance || refuse({ until: new Date() });
  }
}
@UseCase()
export class Report {
  @PreCondition() open!: Open;
  @Step() run() {
    if (chance) return failure('late', { by: 1n, error: new Error() });
    return { at: new Date(), tags: new Set(['a']), byId: new Map([[1, new URL('a:')]]), note: row.bio, print() {} };
  }
}
type JsonValue<U, Type> = Extract<JsonOf<U>, { type: Type }>['value'];
expectTypeOf<JsonOf<Report>['type']>().toEqualTypeOf<'ok' | 'late' | 'open' | 'validationFailed' | 'exception'>();
expectTypeOf<JsonValue<Report, 'ok'>>().toEqualTypeOf<{
  at: string;
  tags: string[];
  byId: Record<string, string>;
  note: string | null;
}>();
expectTypeOf<JsonValue<Report, 'late'>>().toEqualTypeOf<{ by: string; error: { name: string; message: string } }>();
expectTypeOf<JsonValue<Report, 'open'>>().toEqualTypeOf<{ until: string; name: 'open' }>();
expectTypeOf<keyof JsonValue<Report, 'validationFailed'>>().toEqualTypeOf<'errors'>();
expectTypeOf<JsonValue<typeof One, 'loaded'>>().toEqualTypeOf<{ id: number; bio?: string }>();

export function narrows(json: JsonOf<Show>): string | number | undefined {
  if (json.type === 'validationFailed') return json.value.errors[0]?.path;
  return json.status === 'success' ? json.value.id : undefined;
}

export const Each = all([Load, Show]);
expectTypeOf<JsonValue<typeof Each, 'ok'>[1]['type']>().toEqualTypeOf<JsonOf<Show>['type']>();
