import { type Form, INT, keyOf, NAME, RATE, RATIO } from './forms.ts';
import { Misread, quote } from './line.ts';
import type { Argument, ScenarioEvent } from './syntax.ts';

/** Each kind of event, with the forms of its arguments. */
export const EVENTS = {
  prepare: [NAME],
  unprepare: [NAME],
  enable: [NAME],
  disable: [NAME],
  set_rate: [NAME, RATE],
  set_parent: [NAME, NAME],
  set_phase: [NAME, INT],
  set_duty_cycle: [NAME, RATIO],
  pre: [NAME, RATE, RATE],
  post: [NAME, RATE, RATE],
  abort: [NAME, RATE, RATE],
  warn: [],
} satisfies Record<string, readonly Form<Argument>[]>;

export type EventKind = keyof typeof EVENTS;

const KIND = keyOf('event', EVENTS);

export function readEvent(word: string): ScenarioEvent {
  const open = word.indexOf('(');
  const kind = KIND.read(open < 0 ? word : word.slice(0, open));
  if (open >= 0 && !word.endsWith(')')) throw new Misread(`${quote(word)} has no ")"; an event holds no spaces`);
  const forms: readonly Form<Argument>[] = EVENTS[kind];
  const texts = open < 0 ? [] : word.slice(open + 1, -1).split(',', forms.length + 1);
  if (texts.length !== forms.length) {
    throw new Misread(`the event ${kind} takes ${forms.length} argument${forms.length === 1 ? '' : 's'}`);
  }
  return { kind, args: forms.map((form, index) => form.read(texts[index] ?? '')) };
}

export function printEvent({ kind, args }: ScenarioEvent, plain?: boolean): string {
  const forms: readonly Form<Argument>[] = EVENTS[kind];
  return args.length === 0 ? kind : `${kind}(${args.map((value, index) => forms[index]?.print(value, plain)).join()})`;
}
