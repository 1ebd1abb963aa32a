import { CASE_ATTRIBUTE_LINE, CI_COMMAND, MARK, STATS_LINE, UNNAMED } from './syntax.ts';

const anyOf = (flags: string, ...patterns: RegExp[]): RegExp =>
  new RegExp(patterns.map(({ source }) => source).join('|'), flags);

const UNSAFE_ANYWHERE = [
  /[^\t -~\xa0-\u2027\u202f-\u2065\u206a-\ufefe\uff00-\uffff]/,
  /\\(?=x[\da-f]{2}|u[\da-f]{4})/,
  // kunit.py stops reading at a line that holds one of these.
  /(?<=List of all partitions|Kernel panic - not syncing|reboot):/,
  CI_COMMAND,
  // rsyslog's spelling of a tab.
  /#(?=011)/,
];
// Readers trim a line, and tap-parser opens a block at a final brace.
const UNSAFE_AT_AN_END = /^\s|[\s{]$/;

const UNSAFE_IN_TEXT = anyOf('g', ...UNSAFE_ANYWHERE);
const UNSAFE_IN_NAME = anyOf('g', ...UNSAFE_ANYWHERE, UNSAFE_AT_AN_END, /#|^-(?=\s|$)/);
const UNSAFE_IN_REASON = anyOf('g', ...UNSAFE_ANYWHERE, UNSAFE_AT_AN_END, /#(?= SKIP)/);

/** Not anchored, because a reader of kernel logs looks for these behind any prefix. */
const KTAP_WORDS = /(?<![a-z])(?:not ok|ok\s+[\d-])|\d\.\.\d|TAP\sversion|Subtest|Bail out|selftests:\s|Kernel panic/i;
const SPECIAL_START = /^\s*(?:ok\b|pragma |#[!|]|::|[{}]|- \{|\d+,\d+,\d+,|---|\.\.\.)/;
const STARTS_LIKE_KTAP = /^(?=(?:not )?ok |1\.\.|Subtest|selftests|Bail out)./;

export function hexEscape(character: string): string {
  const code = character.charCodeAt(0);
  return code > 0xff ? `\\u${code.toString(16).padStart(4, '0')}` : `\\x${code.toString(16).padStart(2, '0')}`;
}

export const escapeText = (text: string): string => text.replace(UNSAFE_IN_TEXT, hexEscape);
export const escapeName = (name: string): string => name.replace(UNSAFE_IN_NAME, hexEscape) || UNNAMED;
export const escapeReason = (reason: string): string => reason.replace(UNSAFE_IN_REASON, hexEscape);

export function unescapeText(text: string): string {
  if (!text.includes('\\')) return text;
  return text.replace(/\\(?:x[\da-f]{2}|u[\da-f]{4})/g, (code) =>
    String.fromCharCode(Number.parseInt(code.slice(2), 16)),
  );
}

/** The text behind one of the marks, whose own last space may have been trimmed. */
export function textBehind(mark: string, line: string): string | undefined {
  return line.startsWith(mark) || line === mark.trimEnd() ? unescapeText(line.slice(mark.length)) : undefined;
}

function isSafe(line: string): boolean {
  const bare = line.trim();
  return (
    escapeText(line) === line &&
    ![KTAP_WORDS, SPECIAL_START, STATS_LINE, CASE_ATTRIBUTE_LINE].some((pattern) => pattern.test(bare))
  );
}

/** A test's output: each line as it is where that is safe, and quoted otherwise. */
export function escapeLog(log: readonly string[]): string[] {
  // Readers drop the indentation that all the lines share. A quoted first line keeps it.
  const isAllIndented = log.every((line) => /^(?:\s|$)/.test(line));
  return log.map((line, index) =>
    isSafe(line) && !(isAllIndented && index === 0) ? line : MARK.quote + escapeText(line),
  );
}

/** A comment that starts with a test's name, which must not make a header or a result of it. */
export function commentAbout(name: string, rest: string): string {
  return `# ${escapeName(name).replace(STARTS_LIKE_KTAP, hexEscape)}${rest}`;
}
