import type { Config } from 'jest';

/** Beside spec/samples, these are left to `npm run test:samples`. */
export const WHOLE_PROGRAMS = ['<rootDir>/spec/eslint/samples.spec.ts', '<rootDir>/spec/docs/main.spec.ts'];

/** What every run of jest shares. */
export const common = {
  testEnvironment: 'node',
  // A copy of the package in the scratch folder would clash with this one.
  modulePathIgnorePatterns: ['<rootDir>/tmp/'],
  testMatch: ['<rootDir>/spec/**/*.spec.ts'],
  testPathIgnorePatterns: ['/node_modules/', '<rootDir>/spec/(services|package|samples)/', ...WHOLE_PROGRAMS],
  // In jest's sandbox each use of a global goes through a slow look-up. These become local names in every module.
  sandboxInjectedGlobals:
    'Array Boolean JSON Map Math Number Object Promise Reflect RegExp Set String Symbol WeakMap'.split(' '),
  transform: { '\\.ts$': 'ts-jest' },
  moduleNameMapper: { '^casework$': '<rootDir>/lib/index.ts', '^casework/(.*)$': '<rootDir>/lib/$1/index.ts' },
} satisfies Config;

/** The input tests again, as users with other compiler options would build them. */
function compiledWith(displayName: string, tsconfig: Record<string, boolean>): Config {
  return {
    ...common,
    displayName,
    testMatch: ['<rootDir>/spec/{attributes,conversion/input,scalars,value-objects}/*.spec.ts', '!**/tsx.spec.ts'],
    transform: { '/spec/.*\\.ts$': ['ts-jest', { tsconfig }], ...common.transform },
    globals: { COMPILER_OPTIONS: tsconfig },
  };
}

// The fourth combination, no metadata with defined fields, is run by spec/attributes/tsx.spec.ts.
const config: Config = {
  testTimeout: 60_000,
  // By default jest leaves a core free, and so uses only one of two.
  maxWorkers: '100%',
  projects: [
    { ...common, displayName: 'default' },
    compiledWith('assigned fields', { emitDecoratorMetadata: true, useDefineForClassFields: false }),
    compiledWith('no metadata', { emitDecoratorMetadata: false, useDefineForClassFields: false }),
  ],
};

export default config;
