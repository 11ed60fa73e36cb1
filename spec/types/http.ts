import {
  Attribute,
  execute,
  executeSync,
  failure,
  PreCondition,
  Step,
  success,
  UseCase,
  type EndingsOf,
  type Outcome,
} from 'casework';
import { toHttp, toResponse, type HttpResponse, type Responses } from 'casework/http';
import { expectTypeOf } from 'expect-type';

@UseCase()
export class Create {
  @Attribute() readonly name!: string;
  @PreCondition() userRequired(_input: unknown, { user }: { user?: string }) {
    return user !== undefined;
  }
  @Step() create() {
    return this.name ? success('created', { id: 1 }) : failure('nameTaken');
  }
}

const outcome = executeSync(Create, { name: 'a' });

expectTypeOf(toHttp(outcome)).toEqualTypeOf<HttpResponse>();
expectTypeOf(toResponse(outcome, { success: 201 })).toEqualTypeOf<Response>();
toHttp(outcome, { created: 201, userRequired: 401, nameTaken: { status: 409, expose: true }, exception: 503 });
toHttp(outcome, { failure: { expose: true }, preConditionFailed: 404, validationFailed: 400 });

// Answers that several routes share are spread in.
const common = { userRequired: 401, adminRequired: 403 };
toHttp(outcome, { ...common, nameTaken: 409 });
export const typed: Responses<EndingsOf<Create>> = { nameTaken: 409 };
toHttp(outcome, typed);

toHttp(outcome, {
  created: { headers: ({ id }) => ({ location: `/repos/${id.toFixed()}` }) },
  nameTaken: { type: 'urn:taken', detail: (value) => `${value.nameTaken}` },
});
toHttp(outcome, {}, { problem: (problem, { member }) => ({ errors: problem.errors, member }) });
// @ts-expect-error the value has no slug
toHttp(outcome, { created: { headers: ({ slug }: { id: number; slug: string }) => ({ location: slug }) } });

export const general = (any: Outcome) => toHttp(any, { whatever: 400 });

// @ts-expect-error no such ending
toHttp(outcome, { success: 201, nameTakn: 409 });
// @ts-expect-error no such ending
toResponse(outcome, { success: 201, ok: 200 });
// @ts-expect-error a status is a number
toHttp(outcome, { nameTaken: '409' });
// @ts-expect-error an exception is never exposed
toHttp(outcome, { exception: { status: 500, expose: true } });
// @ts-expect-error not awaited
toHttp(execute(Create, { name: 'a' }));
// @ts-expect-error a step's ending is no outcome
toHttp(failure('nameTaken'));
