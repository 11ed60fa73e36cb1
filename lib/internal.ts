// What the subpaths need of the core beyond its public API. No user can import it.
export type { InputArgument } from './engine/runner';
