/** The file as a whole cannot be read, so nothing was imported. The message says what to do. */
export class FileError extends Error {}
