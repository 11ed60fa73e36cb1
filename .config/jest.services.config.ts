import type { Config } from 'jest';
import { common } from '../jest.config';

/** The tests that start a real PostgreSQL or Redis server. */
const config: Config = {
  ...common,
  rootDir: '..',
  testMatch: ['<rootDir>/spec/services/**/*.spec.ts'],
  testPathIgnorePatterns: ['/node_modules/'],
  testTimeout: 180_000,
  maxWorkers: 1,
};

export default config;
