// `DBOS.runStep` asks three times whether a step is cancelled or done, before it records it. A pass knows both, and
// those queries would be a third of a run's. So in the version whose insides have been read, it records at once.
import type { DBOSExecutor } from '@dbos-inc/dbos-sdk/internal/dbos-executor';

/** Call it inside the workflow, which DBOS then checks that this process owns. */
export type Shortcut = (id: string, step: number, name: string, text: string) => Promise<void>;

/** There is none for any other version, which takes the public way. */
export function findShortcut(): Shortcut | undefined {
  try {
    /* eslint-disable @typescript-eslint/no-require-imports -- they may not be there */
    if (!/^5\.3\./.test(require('@dbos-inc/dbos-sdk/internal/utils').globalParams.dbosVersion)) return undefined;
    const executor: DBOSExecutor = require('@dbos-inc/dbos-sdk/internal/dbos-executor').DBOSExecutor.globalInstance;
    const { systemDatabase } = executor;
    return (id, step, name, text) => {
      const [now, result] = [Date.now(), { output: JSON.stringify(text), serialization: 'portable_json' }];
      return systemDatabase.recordOperationResult(id, step, name, true, now, now, result);
    };
  } catch {
    return undefined;
  }
}
