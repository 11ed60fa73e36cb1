import type { Config } from 'jest';

const config: Config = {
  testEnvironment: 'node',
  testMatch: ['<rootDir>/spec/**/*.spec.ts'],
  testPathIgnorePatterns: ['/node_modules/', '<rootDir>/spec/services/', '<rootDir>/spec/package/'],
  transform: { '\\.ts$': 'ts-jest' },
  moduleNameMapper: { '^casework$': '<rootDir>/lib/index.ts', '^casework/(.*)$': '<rootDir>/lib/$1/index.ts' },
  testTimeout: 60_000,
};

export default config;
