// Each folder of the core may import only from those before it.
const core = [
  'kind',
  'source',
  'secrets',
  'outcome',
  'validation',
  'scalars',
  'attributes',
  'conversion',
  'output',
  'json-schema',
  'value-objects',
  'definition',
  'engine',
  'explain',
  'travel',
];
// Only integrations use it, so lib/internal leaves it out and they import it directly.
const hidden = core.filter((folder) => folder !== 'travel');
const integrations = ['http', 'transactions', 'nestjs', 'bullmq', 'dbos', 'opentelemetry', 'testing', 'eslint'];

const forbid = (folder, others, message) => ({
  files: [`lib/${folder}/**/*.ts`],
  rules: {
    'no-restricted-imports': ['error', { patterns: [{ regex: `^(\\.\\./)+(${others.join('|')})(/|$)`, message }] }],
  },
});

module.exports = {
  root: true,
  ignorePatterns: ['dist/', 'coverage/', 'node_modules/', 'tmp/', 'spec/eslint/cases/'],
  env: { node: true, es2022: true },
  parser: '@typescript-eslint/parser',
  plugins: ['@typescript-eslint'],
  extends: ['eslint:recommended', 'plugin:@typescript-eslint/recommended'],
  rules: {
    eqeqeq: 'error',
    '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
  },
  overrides: [
    {
      files: ['lib/**/*.ts', 'samples/**/*.ts'],
      rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
    },
    { files: ['spec/**/*.{ts,mts,js,cjs,mjs}'], rules: { '@typescript-eslint/no-explicit-any': 'off' } },
    { files: ['*.cjs', 'spec/**/*.{ts,mts,js,cjs,mjs}'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
    ...core.map((folder, index) =>
      forbid(
        folder,
        [...core.slice(index + 1), 'index', 'internal', ...integrations],
        `Folders import in this order: ${core.join(', ')}.`,
      ),
    ),
    ...integrations.map((folder) =>
      forbid(folder, hidden, 'An integration uses only the public API, from lib/index, or lib/internal.'),
    ),
    forbid('eslint', [...core, 'index', 'internal'], 'The linter loads nothing of the core.'),
  ],
};
