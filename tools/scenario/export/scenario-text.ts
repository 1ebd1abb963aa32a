/** A scenario's own words, as the strings and comments of an export quote them. */
import { eventsCheckOf, expectsOf } from '../language/checks.ts';
import { printEvent } from '../language/events.ts';
import { printFieldCheck } from '../language/fields.ts';
import { printStep, printWanted } from '../language/print.ts';
import type { EventsCheck, Step, Written } from '../language/syntax.ts';

export function eventText(event: EventsCheck['list'][number]): string {
  return printEvent(event, true).replace(/(?<=,)ULONG_MAX(?=[,)])/g, (name) =>
    event.kind === 'set_parent' ? name : String(2n ** 64n - 1n),
  );
}

export function commentsOf({ comments = [], remark }: Written): string[] {
  return [...comments, remark ?? ''].map((comment) => comment.replace(/^#+ ?/, '')).filter((text) => text.trim());
}

/** Every line of a step, for the list of what is not checked. checkpatch.pl would take `warn warn` for a slip. */
export function linesOf(step: Step): string[] {
  const { line, result } = step;
  const [events, expects] = [eventsCheckOf(step), expectsOf(step)];
  const what = step.verb === 'clock' ? `the registration of ${step.name}` : printStep(step);
  return [
    `line ${line}: ${what}${result === undefined ? '' : ` => ${printWanted(step)}`}`,
    ...(events
      ? [`line ${events.line}: events ${events.list.map((event) => printEvent(event)).join(', ') || 'none'}`]
      : []),
    ...expects.map(
      ({ line, clock, fields }) => `line ${line}: ${clock} ${fields.map((field) => printFieldCheck(field)).join(' ')}`,
    ),
  ];
}
