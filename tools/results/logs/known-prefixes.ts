const TIME = /\d\d:\d\d:\d\d(?:[.,]\d+)?(?:Z|[+-]\d\d:?\d\d)?/.source;
/** In any language. `\p{L}` would say so too, but is slow to compile. */
const LETTER = /[A-Za-z\xc0-\uffff]/.source;
const WEEKDAY = `(?:${LETTER}{2,4}\\.? )?`;

/** What stands before a message, with one space between. Any of these may follow any other. */
const SPACED = [
  // printk's time and caller, dmesg -T, -d and -e, Jenkins, kunit.py; but not an address in a stack trace.
  /\[(?!<[\da-f]{8})[^[\]\d]{0,24}\d[^[\]]{0,48}\]/.source,
  // A quotation in mail.
  '>+',
  // dmesg -x.
  /[a-z][a-z\d]{2,7} *:(?:emerg|alert|crit|err|warn|notice|info|debug) *:/.source,
  // ISO 8601, from the journal, LAVA and GitHub Actions; GitLab adds the number of the stream.
  String.raw`${WEEKDAY}\d{4}-\d\d-\d\d[T ]${TIME}(?: [\da-f]{2}[OE]\+?(?= |$)| [\da-f]{2}[OE]\+)?`,
  // syslog.
  String.raw`${WEEKDAY}${LETTER}{3,5}\.? [ \d]?\d ${TIME}(?: \d{4}(?= ))?`,
  // Android's logcat.
  String.raw`\d\d-\d\d ${TIME} +\d+ +\d+ [VDIWEF] [^:]{0,32}:`,
  // The time of day, behind LAVA's line number; seconds since the epoch or since boot.
  String.raw`(?:\d{1,8} +)?${TIME}|\d{1,12}\.\d{3,9}(?= |$)`,
  // The host and the sender, in syslog and the journal.
  /(?:[\w.()-]{1,255} ){0,2}(?:kernel|[\w.-]{1,64}\[\d+\]):/.source,
  // The job and the step, from `gh run view --log`.
  /[^\t]{1,200}\t[^\t]{1,200}\t(?=\d{4}-\d\d-)/.source,
];

/** A log level as the kernel stores it, which a byte in KUnit's `<28><5f>` is not. */
const LEVEL = /<\d{1,3}>(?!<\w\w>)/.source;

/** The step and its seconds, from `docker build`. No other prefix starts as a comment does. */
const BUILD_STEP = /#\d{1,4} \d{1,6}\.\d{1,3}(?: |$)/.source;

const PREFIX = new RegExp(`[ \\t]*(?![\\s#])(?:(?:${SPACED.join('|')}) ?|${LEVEL})|${BUILD_STEP}`, 'y');

/** The offset after the one prefix that starts at `start`, or `start` if none does. */
export function skipKnownPrefix(line: string, start: number): number {
  PREFIX.lastIndex = start;
  return PREFIX.test(line) ? PREFIX.lastIndex : start;
}

const KMSG_HEADER = /^\d+,\d+,\d+,[^;\s]{1,64};/;
const JSON_RECORD = /^(?:- )?(\{.*"(?:msg|MESSAGE|log)" ?:.*)$/s;

function jsonMessage(json: string): string | undefined {
  try {
    const { msg, MESSAGE, log } = JSON.parse(json) as Record<string, unknown>;
    const message = msg ?? MESSAGE ?? log;
    return typeof message === 'string' ? message : undefined;
  } catch {
    return undefined;
  }
}

/** The message in a record of /dev/kmsg, LAVA's YAML, `journalctl -o json` or Docker. It may have several lines. */
export function unwrapRecord(line: string): string | undefined {
  const first = line[0] ?? '';
  const header = first >= '0' && first <= '9' ? KMSG_HEADER.exec(line) : null;
  if (header) {
    const decode = (codes: string): string => Buffer.from(codes.replaceAll('\\x', ''), 'hex').toString();
    return line.slice(header[0].length).replace(/(?:\\x[\da-f]{2})+/g, decode);
  }
  const json = first === '{' || first === '-' ? JSON_RECORD.exec(line)?.[1] : undefined;
  return json && jsonMessage(json);
}
