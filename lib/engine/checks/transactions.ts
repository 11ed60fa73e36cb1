import { definitionsWithin, type Definition } from '../../definition/definition';
import { DefinitionError } from '../../outcome/definition-error';
import type { Transaction } from '../ledger';
import type { Settings } from '../options';
import { isolationOf, type Part } from '../stage';

/** Throws unless the engine has the transactions and savepoints that a call needs, on its own or inside `open`. */
export function assertTransactions(definition: Definition, settings: Settings, open?: Transaction): void {
  if (open?.scope) return;
  if (open) return refuseSavepoints(open.owner, partsWithin(definition));
  for (const owner of settings.adapter ? [] : definitionsWithin(definition)) {
    if (!owner.transaction) continue;
    refuseSavepoints(owner.name, partsWithin(owner).slice(1));
    if (settings.transaction === undefined)
      throw new DefinitionError(
        `${owner.name} needs a transaction, but the engine has no "transaction". Run it on new Engine({ transaction: forPg(pool) }), or with another adapter from casework/transactions.`,
      );
  }
}

/** The use case itself comes first. */
function partsWithin(outermost: Definition): Part[] {
  return definitionsWithin(outermost).flatMap((definition): Part[] => [
    { kind: 'useCase', definition },
    ...definition.steps.map((member): Part => ({ kind: 'step', definition, member })),
  ]);
}

function refuseSavepoints(owner: string, parts: readonly Part[]): void {
  const part = parts.find(isolationOf);
  if (part === undefined) return;
  const { definition, member } = part;
  const adapter = 'give the engine an adapter from casework/transactions, which has savepoints';
  const faults = {
    branch: `${definition.name} is a firstOf or all, and cannot run inside a transaction, which would commit the writes of a member that failed. Give each member its own transaction instead, or ${adapter}.`,
    retry: `${member?.place ?? definition.name} has "retry" inside a transaction, which would commit the writes of an attempt that failed. Move "retry" to ${owner}, or ${adapter}.`,
    savepoint: `${definition.name} has transaction: 'savepoint' inside another transaction, and a plain "transaction" function has no savepoints. Write transaction: true, or ${adapter}.`,
  };
  throw new DefinitionError(`${owner}: ${faults[isolationOf(part) ?? 'savepoint']}`);
}
