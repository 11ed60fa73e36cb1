/** Swagger's metadata keys, which its earlier versions do not export, and one of our own. */
export const KEYS = {
  consumes: 'swagger/apiConsumes',
  extraModels: 'swagger/apiExtraModels',
  operation: 'swagger/apiOperation',
  parameters: 'swagger/apiParameters',
  properties: 'swagger/apiModelPropertiesArray',
  property: 'swagger/apiModelProperties',
  responses: 'swagger/apiResponse',
  schema: 'swagger/apiSchema',
  useCase: 'casework:apiUseCase',
} as const;
