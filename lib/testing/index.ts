export { matchers, type OutcomeMatchers } from './matchers';
export { testCall } from './test-call';
export { testEngine, type TestEngineOptions } from './test-engine';
