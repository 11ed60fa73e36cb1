import type * as Sdk from '@dbos-inc/dbos-sdk';
import type * as Pg from 'pg';

export type Peers = { readonly sdk: typeof Sdk; readonly pg: typeof Pg };

/** They are loaded by `launch`, so that a module which only defines flows, or tests them, does without. */
export function loadPeers(): Peers {
  try {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- an import could not say what to install
    return { sdk: require('@dbos-inc/dbos-sdk'), pg: require('pg') };
  } catch (cause) {
    throw new Error('A durable run needs DBOS Transact. Run: npm install @dbos-inc/dbos-sdk pg', { cause });
  }
}
