import type { Status } from '../../../kunit/events.ts';
import { unescapeText } from '../../../kunit/ktap/escape.ts';
import { MAX_NESTING } from './limits.ts';

export interface ResultLine {
  readonly kind: 'result';
  readonly indent: number;
  readonly number: number | undefined;
  readonly name: string;
  readonly status: Status;
  /** The reason for a skip, or else whatever follows ` # `, such as `exit=1`. */
  readonly remark: string;
}

export interface PlanLine {
  readonly kind: 'plan';
  readonly indent: number;
  readonly count: number;
  /** Of `1..0 # SKIP reason`. */
  readonly skipReason: string | undefined;
}

/** A line that gives a log its structure. Every other line is some test's output. */
export type KtapLine =
  | ResultLine
  | PlanLine
  | { readonly kind: 'version' | 'bail-out'; readonly indent: number }
  /** `# Subtest: NAME`, and the `# selftests: DIR: NAME` before each of kselftest's programs. */
  | { readonly kind: 'subtest' | 'program'; readonly indent: number; readonly name: string }
  /** kselftest puts `# ` before all that a program prints. */
  | { readonly kind: 'commented'; readonly indent: number; readonly inner: KtapLine };

const VERSION = /^K?TAP version \d+$/;
const PLAN = /^1\.\.(\d+)(?:\s*(?:# ?skip\w*:?\s*(.*)|[#[].*))?$/is;
/** A bare `ok` is too common in a log to count without a number or a dash. Any `not ok` counts. */
const VERDICT = /^(?:ok (?=\d+(?:\s|$)|- |1\.\.\d)|not ok(?: |$))(?:(1\.\.)?(\d+)(?:\s+|$))?(?:-(?: |$))?/;
const SKIP = /(?:^|\s)# ?SKIP(?:PED)?\b:?/;
const ANY_CASE_SKIP = new RegExp(SKIP.source, 'i');
const OTHER_DIRECTIVE = /(?:^|\s)# ?(?=(?:TODO|XFAIL|XPASS|TIMEOUT|ERROR)\b|exit=)/i;
const REMARK = /(?:^|\s)# /;
/** Before Linux 5.2, kselftest printed `not ok 1..2 selftests: net: socket [SKIP]`. */
const OLD_KSELFTEST_VERDICT = / \[(PASS|FAIL|SKIP)\]$/;
const PROGRAM = /^# selftests: \S+: \S+$/;

const [TAB, SPACE, NO_BREAK_SPACE] = [0x09, 0x20, 0xa0];
const TAB_WIDTH = 8;

/**
 * The first directive counts, and the rest of the line is its text. Only the real directive may excuse a `not ok`: no
 * comment that starts with the word, and none that has it further on.
 */
function skipIn(text: string, isOk: boolean): RegExpExecArray | undefined {
  const skip = (isOk ? ANY_CASE_SKIP : SKIP).exec(text);
  if (!skip) return undefined;
  const before = text.slice(0, skip.index);
  return OTHER_DIRECTIVE.test(before) || (!isOk && REMARK.test(before)) ? undefined : skip;
}

function readResult(text: string, indent: number): ResultLine | undefined {
  const verdict = VERDICT.exec(text);
  if (!verdict) return undefined;
  const isOk = text.startsWith('ok');
  let status: Status = isOk ? 'passed' : 'failed';
  let name = text.slice(verdict[0].length);
  let remark = '';
  if (verdict[1]) {
    if (OLD_KSELFTEST_VERDICT.exec(name)?.[1] === 'SKIP') status = 'skipped';
    name = name.replace(OLD_KSELFTEST_VERDICT, '');
  } else if (name.includes('#')) {
    const skip = skipIn(name, isOk);
    const mark = skip ?? REMARK.exec(name);
    if (skip) status = 'skipped';
    if (mark) [name, remark] = [name.slice(0, mark.index).trimEnd(), name.slice(mark.index + mark[0].length).trim()];
  }
  const number = verdict[2] === undefined ? undefined : Number(verdict[2]);
  return { kind: 'result', indent, number, name: unescapeText(name), status, remark: unescapeText(remark) };
}

function readComment(text: string, indent: number, depth: number): KtapLine | undefined {
  if (text.startsWith('# Subtest:')) return { kind: 'subtest', indent, name: unescapeText(text.slice(10).trim()) };
  if (PROGRAM.test(text)) return { kind: 'program', indent, name: text.slice(2) };
  const inner = text[1] === ' ' && depth < MAX_NESTING * 2 ? readKtapLine(text, 2, depth + 1) : undefined;
  return inner && { kind: 'commented', indent, inner };
}

/** Reads `line`, which has no white space at its end, from the offset `start`. */
export function readKtapLine(line: string, start = 0, commentDepth = 0): KtapLine | undefined {
  let indent = 0;
  let at = start;
  for (; at < line.length; at++) {
    const code = line.charCodeAt(at);
    if (code === SPACE || code === NO_BREAK_SPACE) indent++;
    else if (code === TAB) indent += TAB_WIDTH;
    else break;
  }
  switch (line.charAt(at)) {
    case 'o':
    case 'n':
      return readResult(line.slice(at), indent);
    case '#':
      return readComment(line.slice(at), indent, commentDepth);
    case '1': {
      const plan = PLAN.exec(line.slice(at));
      return plan ? { kind: 'plan', indent, count: Number(plan[1]), skipReason: plan[2] } : undefined;
    }
    case 'K':
    case 'T':
      return VERSION.test(line.slice(at)) ? { kind: 'version', indent } : undefined;
    case 'B':
      return line.startsWith('Bail out!', at) ? { kind: 'bail-out', indent } : undefined;
    default:
      return undefined;
  }
}
