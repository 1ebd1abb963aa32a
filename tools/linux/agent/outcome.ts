/** What came of one command. */
import type { AgentEvent, Stack } from './events.ts';

/** The driver's op that had been called. */
export interface Op {
  readonly name: string;
  readonly clock: string;
}

export interface Death {
  /** `absent` is a call to a function that this kernel lacks, such as the firmware's. */
  readonly kind: 'crash' | 'hang' | 'absent';
  readonly what: string;
  readonly stack: Stack;
  /** The register that was read last. */
  readonly lastRead: number;
  readonly during: Op | undefined;
}

export interface Write {
  readonly address: number;
  readonly value: number;
  readonly during: Op | undefined;
}

/** To a firmware. */
export interface Message {
  readonly text: string;
  readonly during: Op | undefined;
}

export interface Warning {
  /** Empty for a bare `WARN_ON`. */
  readonly text: string;
  readonly stack: Stack;
  readonly during: Op | undefined;
}

/** What the kernel did, up to its death if it died. */
export interface Trace {
  readonly events: readonly AgentEvent[];
  /** None unless `trace_reads` came before. */
  readonly reads: readonly number[];
  readonly writes: readonly Write[];
  readonly messages: readonly Message[];
  readonly warnings: readonly Warning[];
  /** Divisions by zero, which go on as they would on the board. */
  readonly divisions: readonly Stack[];
  /** The registers for which a driver waited and was shown guesses. */
  readonly waits: readonly number[];
  readonly death: Death | undefined;
}

/** Only a kernel that lived has an `answer`, so the compiler lets nobody read one who has not looked at `death`. */
export type Outcome<Answer = unknown> = Trace &
  ({ readonly death: Death } | { readonly death: undefined; readonly answer: Answer });

/** For a caller to whom a death means `instead`. */
export const answerOr = <Answer, Instead>(outcome: Outcome<Answer>, instead: Instead): Answer | Instead =>
  outcome.death ? instead : outcome.answer;

/** The command died, or gave an errno. */
export const isRefused = (outcome: Outcome): boolean => Number(answerOr(outcome, -1)) < 0;

export const messagesIn = ({ events }: Pick<Trace, 'events'>): string[] =>
  events.flatMap((event) => (event.kind === 'message' ? event.text : []));

/** Those of the commands that ran, with the one that died. */
export function untilDeath<T extends Trace>(outcomes: readonly T[]): T[] {
  return outcomes.slice(0, outcomes.findIndex(({ death }) => death) + 1 || undefined);
}

/** What the clock's own ops did, without what the core did for others meanwhile. */
export function eventsInOpsOf(clock: string, { events }: Pick<Trace, 'events'>): Pick<Trace, 'events'> {
  const ops: string[] = [];
  return {
    events: events.filter((event) => {
      if (event.kind === 'op' || event.kind === 'direct_op') ops.push(event.clock);
      else if (event.kind === 'op_done') ops.pop();
      return ops.at(-1) === clock;
    }),
  };
}

export function traceOf(events: readonly AgentEvent[]): Trace {
  const [reads, waits, writes, warnings, divisions]: [number[], number[], Write[], Warning[], Stack[]] = [
    [],
    [],
    [],
    [],
    [],
  ];
  const messages: Message[] = [];
  const ops: Op[] = [];
  let death: Death | undefined;
  for (const event of events) {
    const during = ops.at(-1);
    if (event.kind === 'op' || event.kind === 'direct_op') ops.push(event);
    else if (event.kind === 'op_done') ops.pop();
    else if (event.kind === 'read') reads.push(event.address);
    else if (event.kind === 'write') writes.push({ address: event.address, value: event.value, during });
    else if (event.kind === 'message') messages.push({ text: event.text, during });
    else if (event.kind === 'warn') warnings.push({ text: event.text, stack: event.stack, during });
    else if (event.kind === 'divided') divisions.push(event.stack);
    else if (event.kind === 'waited') waits.push(event.address);
    else if (event.kind === 'died') death ??= { ...event.death, during };
  }
  return { events, reads, writes, messages, warnings, divisions, waits, death };
}
