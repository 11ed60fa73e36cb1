export { ApiUseCase, type ApiUseCaseOptions } from './api-use-case';
