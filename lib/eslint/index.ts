import { noBareAttribute } from './rules/no-bare-attribute';
import { noHiddenEnding } from './rules/no-hidden-ending';
import { noIgnoredOutcome } from './rules/no-ignored-outcome';
import { noMismatchedResult } from './rules/no-mismatched-result';
import { noMismatchedStep } from './rules/no-mismatched-step';
import { noMissingAttribute } from './rules/no-missing-attribute';
import { noMissingContext } from './rules/no-missing-context';
import { noOpenInput } from './rules/no-open-input';
import { noTruthyGrant } from './rules/no-truthy-grant';
import { noUndecoratedClass } from './rules/no-undecorated-class';
import { noUndecoratedMember } from './rules/no-undecorated-member';

const rules = {
  'no-undecorated-member': noUndecoratedMember,
  'no-undecorated-class': noUndecoratedClass,
  'no-mismatched-step': noMismatchedStep,
  'no-mismatched-result': noMismatchedResult,
  'no-missing-attribute': noMissingAttribute,
  'no-missing-context': noMissingContext,
  'no-open-input': noOpenInput,
  'no-bare-attribute': noBareAttribute,
  'no-hidden-ending': noHiddenEnding,
  'no-truthy-grant': noTruthyGrant,
  'no-ignored-outcome': noIgnoredOutcome,
};

/** Written out, so that it fits the configuration types of ESLint 9, ESLint 10 and typescript-eslint alike. */
interface Plugin {
  /** What ESLint knows the plugin by. */
  readonly meta: { name: string; version: string };
  /** The configurations that it offers. */
  readonly configs: {
    /** Every rule, as an error. It needs typescript-eslint's parser, with type information. */
    readonly recommended: { name: string; plugins: { casework: object }; rules: Record<string, 'error'> };
  };
}

// ESLint's cache goes by the version.
// eslint-disable-next-line @typescript-eslint/no-require-imports
const { name, version } = require('../../package.json') as Plugin['meta'];

const recommended = {
  name: 'casework/recommended',
  plugins: { casework: {} },
  rules: Object.fromEntries(Object.keys(rules).map((rule) => [`casework/${rule}`, 'error' as const])),
};

/**
 * The ESLint plugin, which sees what the compiler cannot: decorators, and the order of members.
 *
 * @example
 * export default defineConfig(tseslint.configs.recommendedTypeChecked, casework.configs.recommended);
 */
const plugin: Plugin = Object.assign(recommended.plugins.casework, {
  meta: { name, version },
  rules,
  configs: { recommended },
});

// ESLint refuses two objects under one name, so `import`, `require` and `.default` must all give the same.
Object.defineProperty(plugin, 'default', { value: plugin });
// Node finds the names that an ES module may import by reading this file for just such lines.
module.exports.meta = plugin.meta;
module.exports.configs = plugin.configs;
export = plugin;
