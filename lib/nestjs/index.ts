export { CaseworkModule, type CaseworkAsyncOptions, type CaseworkOptions } from './casework-module';
export { provideUseCases } from './provide-use-cases';
export { RequestInput } from './request-input';
export { Respond } from './respond';
export { getRunnerToken, InjectUseCase } from './tokens';
