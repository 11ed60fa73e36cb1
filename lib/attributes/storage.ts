// class-transformer has no public way to read its metadata. This file alone knows where it is kept.
import { Expose } from 'class-transformer';
import type { MetadataStorage } from 'class-transformer/types/MetadataStorage';

/** Each of its builds has a storage. Node runs the first; a bundler may pick another, which Node could not load. */
const BUILDS: (() => { defaultMetadataStorage: MetadataStorage })[] = [
  /* eslint-disable @typescript-eslint/no-require-imports */
  () => require('class-transformer/cjs/storage'),
  () => require('class-transformer/esm5/storage'),
  () => require('class-transformer/esm2015/storage'),
  /* eslint-enable @typescript-eslint/no-require-imports */
];

function storageInUse(): MetadataStorage | undefined {
  class Probe {}
  Expose()(Probe.prototype, 'value');
  try {
    return BUILDS.find((load) => load().defaultMetadataStorage.findExposeMetadata(Probe, 'value'))?.()
      .defaultMetadataStorage;
  } catch {
    return undefined;
  }
}

const found = storageInUse();

/** False when the decorators write to a copy that cannot be reached. Every `@Transform` would then be missed. */
export const seesDecorators = found !== undefined;

export const storage: MetadataStorage = found ?? (BUILDS[0] as (typeof BUILDS)[number])().defaultMetadataStorage;
