import type { Config } from 'jest';
import { common } from '../jest.config';

/** The tests that pack the library and install it outside the checkout. They need the npm registry. */
const config: Config = {
  ...common,
  rootDir: '..',
  testMatch: ['<rootDir>/spec/package/*.spec.ts'],
  testPathIgnorePatterns: ['/node_modules/'],
  globalSetup: '<rootDir>/spec/package/support/set-up.ts',
  globalTeardown: '<rootDir>/spec/package/support/tear-down.ts',
  testTimeout: 600_000,
  maxWorkers: 1,
};

export default config;
