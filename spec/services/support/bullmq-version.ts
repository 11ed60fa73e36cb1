const { version } = require('bullmq/package.json');

const isAtLeast = (other: string) => version.localeCompare(other, 'en', { numeric: true }) >= 0;

/** For a test of something that the oldest BullMQ lacks, and that this version is known to have. */
export const itSince = (known: string) => (isAtLeast(known) ? it : it.skip);
