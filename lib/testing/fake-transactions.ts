import type { EngineOptions } from '../index';
import { ADAPTER, type Adapter, type Scope } from '../internal';

const scope: Scope = {
  savepoint: (work) => work(undefined, scope),
  enter: (work) => work(),
  onLost: () => undefined,
  commitUnknown: false,
  query: () => Promise.reject(new Error('"fakeTransactions" has no database to query. Give the engine an adapter.')),
};

const adapter: Adapter = { outside: (work) => work(), seesForeign: () => false };

/** An adapter with no database: its transactions and savepoints only run their work. */
export const fakeTransaction: NonNullable<EngineOptions['transaction']> = Object.assign(
  (work: Parameters<Scope['savepoint']>[0]) => work(undefined, scope),
  { [ADAPTER]: adapter },
);
