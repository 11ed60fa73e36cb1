import { mkdtempSync, realpathSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Makes the one folder that holds this run's tarball and projects. */
export default function setUp(): void {
  process.env.CASEWORK_PACKAGE_RUN = realpathSync(mkdtempSync(join(tmpdir(), 'casework-package-')));
}
