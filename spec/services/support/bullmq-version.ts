const { version } = require('bullmq/package.json');

/** For a test of something that an older BullMQ does not have. These tests also run on the oldest one that is a peer. */
export const itSince = (first: string) => (version.localeCompare(first, 'en', { numeric: true }) >= 0 ? it : it.skip);
