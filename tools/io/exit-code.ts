export const EXIT = {
  ok: 0,
  /** A test failed or crashed, there were none, or a check found something. */
  failed: 1,
  /** The command could not do its job: bad usage, bad input, or a file that cannot be written. */
  trouble: 2,
  /** The last two are what a shell reports for SIGINT and SIGPIPE. */
  interrupted: 130,
  closedPipe: 141,
} as const;
