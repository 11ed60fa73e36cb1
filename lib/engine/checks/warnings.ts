import { definitionsWithin, type Definition } from '../../definition/definition';
import { ignoredOfSubclass } from '../../definition/warnings/ignored-checks';
import { undecoratedMethods } from '../../definition/warnings/undecorated';
import { classOf, isObject } from '../../kind/guards';
import { Faults } from '../../outcome/definition-error';
import { warn, type Warning } from '../../outcome/warning';
import { sourceOf } from '../../source/tokens';
import type { Settings } from '../options';

/** Emits what is known before a call, of this use case and all inside it. A strict engine throws it in one error. */
export function reportWarnings(whole: Definition, settings: Settings): void {
  const faults = new Faults();
  for (const definition of definitionsWithin(whole)) {
    const warnings = [
      ...undecoratedMethods(definition.type),
      ...definition.warnings,
      ...droppedOptions(definition, settings),
    ];
    faults.map(warnings, (warning) => warn(definition.type, warning, settings.strict));
  }
  faults.throwIfAny();
}

const reported = new WeakMap<object, { readonly of: Definition['type']; readonly warnings: readonly Warning[] }>();

/** For an instance of another class than the one that was called, as a container may give. */
export function reportSubclass({ type }: Definition, instance: object, { strict }: Settings): void {
  const built = classOf(instance) ?? type;
  if (reported.get(built)?.of !== type) reported.set(built, { of: type, warnings: ignoredOfSubclass(type, built) });
  const faults = new Faults();
  faults.map(reported.get(built)?.warnings ?? [], (warning) => warn(type, warning, strict));
  faults.throwIfAny();
}

/** A function of one plain parameter, and what its body begins with. */
const TAKES_ONLY_WORK = /^(?:async\s*)?(?:[\w$\s]*\(\s*([\w$]+)\s*\)|([\w$]+))\s*(?:=>|\{)\s*([\w$]*\(?)/;

function droppedOptions({ type, transaction }: Definition, settings: Settings): Warning[] {
  if (!isObject(transaction) || Object.keys(transaction).length === 0 || !settings.transaction) return [];
  const source = sourceOf(settings.transaction);
  const [match, inBrackets, bare, start] = TAKES_ONLY_WORK.exec(source) ?? [];
  const opensNone = start === `${inBrackets ?? bare}(`; // As a test's `(work) => work(undefined)`.
  if (!match || opensNone || /\barguments\b|\[native code]/.test(source)) return [];
  const message = `${type.name}: the options of its transaction have no effect, since the engine's "transaction" function takes only the work. Hand its second argument to the driver.`;
  return [{ code: 'ignoredOption', message }];
}
