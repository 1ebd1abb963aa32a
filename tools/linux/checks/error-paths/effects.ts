/** What came of a failed step or of an unbind, read from the events of tools/linux/agent/c/failures.c. */
import { LOCKING_BUGS } from '../../../../suites/board/conduct.ts';
import { bugsIn } from '../../agent/conduct.ts';
import type { AgentEvent, Stack } from '../../agent/events.ts';
import { eventsOf, readEvents } from '../../agent/events.ts';
import type { Death, Trace, Warning } from '../../agent/outcome.ts';
import { traceOf } from '../../agent/outcome.ts';

export type Leak = AgentEvent<'left'>;

/** One of KASAN's reports. */
export interface Misuse {
  /** Such as `use after free`. */
  readonly what: string;
  readonly stack: Stack;
  readonly allocated: Stack;
  readonly freed: Stack;
}

export interface Effects {
  readonly death?: Death;
  readonly misuses: readonly Misuse[];
  readonly warnings: readonly Warning[];
  readonly leaks: readonly Leak[];
  readonly lockingBugs?: readonly AgentEvent<'bug'>[];
}

export interface FailedStep extends Effects {
  /** Which step of the probe was made to fail, counting from 1. */
  readonly number: number;
  readonly step: string;
  readonly stack: Stack;
  /** A driver that starts with the timers is `early`: it cannot say that it has failed. Absent if it did not get that far. */
  readonly ending?: AgentEvent<'ended'>['how'];
  /** What came of using the clocks and providers that were left. */
  readonly later: Effects;
}

/** The kernel has no table of symbols, so a stack is bare return addresses, a line each. */
function stackUnder(heading: string, report: readonly string[]): Stack {
  const start = report.findLastIndex((line) => line.includes(heading));
  const lines = start < 0 ? [] : report.slice(start + 1);
  const end = lines.findIndex((line) => !/^\s*0x[\da-f]+\s*$/.test(line));
  return lines.slice(0, end < 0 ? undefined : end).map((line) => Number(line) - 1);
}

function misusesIn(events: readonly AgentEvent[]): Misuse[] {
  const [misuses, log]: [Misuse[], string[]] = [[], []];
  for (const event of events) {
    if (event.kind === 'log') log.push(event.text.replace(/^\[[\s\d.]+\]/, ''));
    if (event.kind !== 'misused') continue;
    const report = log.splice(0);
    const [, bug = 'misuse of memory'] = /BUG: KASAN: (\S+)/.exec(report.join('\n')) ?? [];
    misuses.push({
      what: bug.replace(/^slab-(?=use)/, '').replaceAll('-', ' '),
      stack: event.stack,
      allocated: stackUnder('Allocated by task', report),
      freed: stackUnder('Freed by task', report),
    });
  }
  return misuses;
}

export function readEffects(events: readonly AgentEvent[]): Effects {
  const { death, warnings } = traceOf(events);
  // The agent's own checks keep no record of where memory came from.
  const unexplained = bugsIn({ events }, ['use_after_free', 'double_free', 'out_of_bounds']).map(({ bug, stack }) => ({
    what: bug.replaceAll('_', ' '),
    stack,
    allocated: [],
    freed: [],
  }));
  return {
    death,
    warnings,
    leaks: eventsOf({ events }, 'left'),
    misuses: [...misusesIn(events), ...unexplained],
    lockingBugs: bugsIn({ events }, LOCKING_BUGS),
  };
}

const SILENT_END = readEvents([['died', 'crash', 'the kernel ended without a word']]);

export function readFailedSteps(probe: Pick<Trace, 'events'>): FailedStep[] {
  const steps: [AgentEvent<'fails'>, AgentEvent[]][] = [];
  for (const event of readEvents(eventsOf(probe, 'trial').map(({ fields }) => fields))) {
    if (event.kind === 'fails') steps.push([event, []]);
    else steps.at(-1)?.[1].push(event);
  }
  return steps.map(([{ number, step, stack }, events]) => {
    const [ended] = eventsOf({ events }, 'ended');
    const later = ended ? events.splice(events.indexOf(ended)) : [];
    const now = readEffects(ended ? events : [...events, ...SILENT_END]);
    return { ...now, number, step, stack, ending: ended?.how, later: readEffects(later) };
  });
}

export function stacksOf({ death, misuses, warnings, leaks }: Effects): number[] {
  const stacks = [death, ...misuses, ...warnings, ...leaks].map((one) => one?.stack ?? []);
  return [...stacks, ...misuses.flatMap(({ allocated, freed }) => [allocated, freed])].flat();
}
