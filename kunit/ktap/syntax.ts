// What the KTAP writer and the log reader must agree on.

/** What KTAP has no words for. Every other reader takes these lines for comments. */
export const MARK = {
  crashed: '#! crashed',
  notice: '#! notice: ',
  error: '#! error: ',
  engine: '#! engine: ',
  shard: '#! shard: ',
  /** Before a line of a test's output that would otherwise be taken for KTAP. */
  quote: '#| ',
} as const;

/** Stands for an empty name, which kunit.py cannot read. */
export const UNNAMED = '(unnamed)';

export const STATS_LINE = /^# .*: pass:\d+ fail:\d+ skip:\d+ total:\d+$/;
export const SUITE_ATTRIBUTE_LINE = /^# (speed|module|is_init): (.+)$/;
export const CASE_ATTRIBUTE_LINE = /^# .*\.(speed|module|is_init): (\S+)$/;

/** The character that makes a command for GitHub, Azure, TeamCity or GitLab, wherever it stands in a line. */
export const CI_COMMAND = /#(?=#\w{0,8}\[)|(?<=section_(?:start|end)):/;
