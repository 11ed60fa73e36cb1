import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { Attribute, failure, Kind, Step, UseCase, type Failure } from 'casework';

interface Checksum {
  readonly digest: string;
  readonly bytes: bigint;
  readonly modified: Date;
}

/** Nothing here knows of a queue. It only reads, so it is safe to run twice. */
@UseCase()
export class ChecksumFile {
  @Attribute() readonly path!: string;
  @Attribute(Kind.oneOf('sha256', 'sha512')) readonly algorithm!: 'sha256' | 'sha512';

  @Step()
  async hash(): Promise<Checksum | Failure<'noSuchFile'>> {
    // A missing file is an answer. Any other error is thrown, so the job is tried again.
    const file = await stat(this.path, { bigint: true }).catch((error: NodeJS.ErrnoException) => {
      if (error.code !== 'ENOENT' && error.code !== 'ENOTDIR') throw error;
    });
    if (!file?.isFile()) return failure('noSuchFile');

    const hash = createHash(this.algorithm);
    await pipeline(createReadStream(this.path), hash);
    return { digest: hash.digest('hex'), bytes: file.size, modified: file.mtime };
  }
}
