export { matchers, type OutcomeMatchers } from './matchers';
export { testEngine, type TestEngineOptions } from './test-engine';
