import { rmSync } from 'node:fs';

export default function tearDown(): void {
  rmSync(process.env.CASEWORK_PACKAGE_RUN!, { recursive: true, force: true });
}
