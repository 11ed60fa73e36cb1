// What the subpaths need of the core beyond its public API. No user can import it.
export type { InputArgument } from './engine/runner';
export { ADAPTER, type Adapter, type Scope } from './engine/adapter';
export type { Hider } from './outcome/json';
export { hiderOf } from './outcome/outcome';
export { storage } from './attributes/storage';
export { sourceOf } from './conversion/source';
export { isForm, within } from './secrets/entries';
export { exempt } from './secrets/marks';
export { reportWarningsOf } from './engine/engine';
export { outputSchemaOf } from './explain/json-schema-output';
export { outputOf, type Output } from './output/output';
export { typesWithin } from './output/output-type';
export { generateProject, type Project } from './conversion/generated/project';
export { KEYS, type KeyStore } from './engine/keys';
export { definitionOf } from './definition/read';
export { fieldBehind, type DescribedField } from './explain/json-schema-types';
export { usualForm } from './explain/json-schema-usual';
