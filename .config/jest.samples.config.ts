import type { Config } from 'jest';
import { common, WHOLE_PROGRAMS } from '../jest.config';

/** The tests that run or lint whole programs: the samples, and the checker of the manual's examples. */
const config: Config = {
  ...common,
  rootDir: '..',
  testMatch: ['<rootDir>/spec/samples/**/*.spec.ts', ...WHOLE_PROGRAMS],
  testPathIgnorePatterns: ['/node_modules/'],
  testTimeout: 180_000,
  maxWorkers: '100%',
};

export default config;
