import { initTRPC, type inferRouterInputs } from '@trpc/server';
import { execute, schemaOf, type InputOf } from 'casework';
import { expectTypeOf } from 'expect-type';
import type { z } from 'zod';
import { Create } from './http';

const t = initTRPC.create();
const router = t.router({
  create: t.procedure.input(schemaOf(Create)).mutation(({ input }) => execute(Create, input).unwrap()),
});

expectTypeOf<inferRouterInputs<typeof router>['create']>().toEqualTypeOf<InputOf<Create>>();
void router.createCaller({}).create({ name: 'docs' });
// @ts-expect-error the name is required
void router.createCaller({}).create({});

// zod carries a copy of the standard's own types.
export const standard: { '~standard': z.ZodType<InputOf<Create>, InputOf<Create>>['~standard'] } = schemaOf(Create);
