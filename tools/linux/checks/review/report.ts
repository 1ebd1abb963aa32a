/** A review as text to paste into a reply, as b4's checks, and as results for the other reports. */
import { counted } from '../../../../framework/input/counted.ts';
import type { ResultEvent, RunEvent } from '../../../../kunit/events.ts';
import { inert } from '../../../io/inert.ts';
import type { Objection, PatchVerdict } from './verdict.ts';

const WIDTH = 72;
const GAPS_SHOWN = 4;

/** A word that is longer than a line is cut. Each line but the last ends in `joint`. */
export function wrapped(text: string, first: string, rest: string, joint = ''): string[] {
  const room = WIDTH - rest.length - joint.length;
  const words = inert(text)
    .split(/\s+/)
    .flatMap((word) => word.match(new RegExp(`.{1,${room}}`, 'gu')) ?? []);
  const lines: string[] = [];
  for (const word of words) {
    const line = lines.at(-1);
    if (line !== undefined && `${line} ${word}${joint}`.length <= WIDTH) lines[lines.length - 1] = `${line} ${word}`;
    else lines.push((line === undefined ? first : rest) + word);
  }
  return lines.map((line, at) => (at < lines.length - 1 ? line + joint : line));
}

const quoted = (word: string): string => (/^[\w./=~@:,+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

function tellObjection({ place, text: [first = '', ...rest], command }: Objection): string[] {
  return [
    ...wrapped(`${place.file}:${place.line}: ${first}`, '  ', '  '),
    ...rest.flatMap((line) => wrapped(line, '    ', '      ')),
    ...(command ? wrapped(['$ kunit', ...command.map(quoted), '--kernel .'].join(' '), '    ', '      ', ' \\') : []),
  ];
}

function detailsOf({ notes, objections, gaps }: PatchVerdict): string[] {
  const more = gaps.length > GAPS_SHOWN ? [`and ${gaps.length - GAPS_SHOWN} more`] : [];
  return [
    ...objections.flatMap(tellObjection),
    ...notes.flatMap((note) => wrapped(note, '  ', '    ')),
    ...[...gaps.slice(0, GAPS_SHOWN), ...more].flatMap((gap) => wrapped(`Not tried: ${gap}`, '  ', '    ')),
  ];
}

const titleOf = ({ step }: PatchVerdict): string => `${step.number} ${step.subject}`;

export const tellPatch = (verdict: PatchVerdict): string[] => [
  ...wrapped(titleOf(verdict), '', '    '),
  ...detailsOf(verdict),
];

export function summaryOf(verdicts: readonly PatchVerdict[]): string {
  const numbers = (has: (verdict: PatchVerdict) => boolean): string =>
    verdicts
      .filter(has)
      .map(({ step }) => step.number)
      .join(', ');
  const count = verdicts.flatMap(({ objections }) => objections).length;
  const unjudged = numbers(({ gaps }) => gaps.length > 0);
  const found =
    count > 0
      ? `${counted(count, 'finding')}, in ${numbers(({ objections }) => objections.length > 0)}.`
      : 'No findings.';
  return unjudged ? `${found} Not all of ${unjudged} could be judged.` : found;
}

export function tellEnding(verdicts: readonly PatchVerdict[], release: string): string[] {
  const hasCommands = verdicts.some(({ objections }) => objections.some(({ command }) => command));
  const how = hasCommands ? ' Run each command in a tree whose last commit is its patch.' : '';
  return wrapped(`${summaryOf(verdicts)}${how} By kunit-ts, on Linux ${release} with simulated hardware.`, '', '');
}

/** One for the whole series: b4 keeps one result for each tool and mail. */
export function b4Check(verdicts: readonly PatchVerdict[]): object {
  const has = (key: 'objections' | 'gaps'): boolean => verdicts.some((verdict) => verdict[key].length > 0);
  return {
    tool: 'kunit-ts',
    status: has('objections') ? 'fail' : has('gaps') ? 'warn' : 'pass',
    summary: summaryOf(verdicts),
    details: verdicts.flatMap(tellPatch).join('\n'),
  };
}

/** A suite for the patch. What was not judged is an error, so that no report is green for it. */
export function eventsOf(verdict: PatchVerdict, tree: string): RunEvent[] {
  const { notes, objections, gaps } = verdict;
  const name = titleOf(verdict);
  const results = objections.map(
    (one): ResultEvent => ({
      type: 'result',
      name: one.check,
      status: 'failed',
      log: tellObjection(one).map((line) => line.slice(2)),
      location: { ...one.place, file: `${tree}/${one.place.file}` },
    }),
  );
  const status = gaps.length > 0 ? 'skipped' : 'passed';
  if (results.length === 0) results.push({ type: 'result', name: 'no findings', status, log: [], notices: notes });
  return [
    { type: 'group-start', name, planned: results.length },
    ...results,
    { type: 'group-end', name, status, log: [] },
    ...gaps.map((gap) => ({ type: 'error', message: `${verdict.step.number} was not tried: ${gap}` }) as const),
  ];
}
