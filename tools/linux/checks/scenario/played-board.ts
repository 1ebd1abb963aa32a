/** A booted board as the player sees it. Its methods ask the running kernel, which must be a copy of that board. */
import { __clk_lookup } from '../../../../framework/clk/index.ts';
import { formatRate } from '../../../io/format-rate.ts';
import { expectsOf } from '../../../scenario/language/checks.ts';
import { EVENTS, type EventKind } from '../../../scenario/language/events.ts';
import { asksFor } from '../../../scenario/language/fields.ts';
import { DURATION, RATIO } from '../../../scenario/language/forms.ts';
import { printAddress, printHex } from '../../../scenario/language/numbers.ts';
import type { Argument, ScenarioEvent, Step } from '../../../scenario/language/syntax.ts';
import type { Activity, PlayedBoard } from '../../../scenario/play/board.ts';
import { ImpossibleStep } from '../../../scenario/play/impossible-step.ts';
import { DIVISION_BY_ZERO } from '../../../scenario/play/kernel-traits.ts';
import type { Observation } from '../../../scenario/play/player.ts';
import type { HardwareState } from '../../agent/answers.ts';
import { conductOf, describeBug } from '../../agent/conduct.ts';
import { type AgentEvent, eventsOf } from '../../agent/events.ts';
import { messagesIn, type Trace, traceOf } from '../../agent/outcome.ts';
import { describeDeath, describeWarning, placeOf } from '../../agent/places.ts';
import { waitsIn } from '../../agent/waits.ts';
import { askAgent, watchAgent } from '../../api/agent-calls.ts';
import { describeFault } from '../../api/faults.ts';
import { KernelDeath } from '../../api/session.ts';
import type { Clock } from '../../board/clocks.ts';
import { probeOf } from '../../board/probes.ts';
import type { RunningBoard } from '../../board/running-board.ts';
import { wordFor } from '../../board/words.ts';
import { moduleAliases } from '../../tree/module-aliases.ts';
import { clockCalled, factsOf, realClock, subjectOf } from './clocks.ts';

function tellEvent({ symbols }: RunningBoard, event: AgentEvent): string | undefined {
  if (event.kind === 'op' || event.kind === 'direct_op') {
    const args = event.args.map((word) => (event.name === 'set_rate' ? formatRate(Number(word)) : word));
    return [`${event.clock}: ${event.name}`, ...args].join(' ');
  }
  if (event.kind === 'delayed') return `  pauses for ${DURATION.print(event.ns)}`;
  if (event.kind === 'bug') return `  ${describeBug(symbols, event)}`;
  if (event.kind === 'write') return `  writes ${printHex(event.value)} to ${printAddress(event.address)}`;
  if (event.kind === 'waited')
    return `  waits on ${printAddress(event.address)}, and is shown the bits that end the wait`;
  if (event.kind === 'stalled') return `  waits on ${printAddress(event.address)}, which is stuck`;
  if (event.kind === 'call_failed') return `  a call${placeOf(symbols, event.stack)} is made to fail`;
  if (event.kind === 'message') return `  sends ${event.text}`;
  if (event.kind === 'log') return `  logs: ${event.text}`;
  if (event.kind === 'warn') return `  ${describeWarning(symbols, event)}`;
  return event.kind === 'divided' ? `  divides by zero${placeOf(symbols, event.stack)}` : undefined;
}

function activityIn(board: RunningBoard, trace: Trace): Activity {
  return {
    writes: trace.writes.map(({ address, value, during }) => ({
      address,
      value,
      clock: during && wordFor(during.clock),
    })),
    waits: waitsIn(trace),
    messages: messagesIn(trace),
    ...conductOf(trace),
    tellBugs: () => eventsOf(trace, 'bug').map((bug) => `the driver ${describeBug(board.symbols, bug)}`),
    story: () => trace.events.flatMap((event) => tellEvent(board, event) ?? []),
  };
}

/** Nothing listened to the trace points during the boot, but the agent told of each. */
function eventsIn({ events }: Trace): ScenarioEvent[] {
  return events.flatMap((event): ScenarioEvent[] => {
    if (event.kind === 'warn') return [{ kind: 'warn', args: [] }];
    if (event.kind !== 'op' || !(event.name in EVENTS)) return [];
    const kind = event.name as EventKind;
    const read = (word: string): Argument =>
      kind === 'set_parent' ? wordFor(word) : kind === 'set_duty_cycle' ? RATIO.read(word) : Number(word);
    return [{ kind, args: [wordFor(event.clock), ...event.args.map(read)] }];
  });
}

function probe(board: RunningBoard, node: string): Observation {
  const { result, outcome } = probeOf(board, node);
  const faults = [...outcome.warnings, ...outcome.divisions.map((stack) => ({ text: DIVISION_BY_ZERO, stack }))];
  return {
    result,
    cause: board.boot.failedProviders.find((failed) => failed.node.path === node)?.cause,
    events: eventsIn(outcome),
    messages: faults.map(({ text, stack }) => ({ text: describeFault(board.symbols, text, stack), warning: true })),
    activity: activityIn(board, outcome),
  };
}

function hardwareOf({ symbols }: RunningBoard, clock: Clock): HardwareState {
  try {
    return askAgent(['hardware', clock]);
  } catch (error) {
    if (!(error instanceof KernelDeath)) throw error;
    throw new ImpossibleStep(`asked what the hardware says, the driver ${describeDeath(symbols, error.death)}`);
  }
}

function inputsByClock(board: RunningBoard): Map<string, string[]> {
  const own = board.clocks.filter((clock) => !board.isStandIn(clock));
  return new Map(
    own.map(({ name, inputs }) => [wordFor(name), inputs.flatMap(({ clock }) => (clock ? wordFor(clock) : []))]),
  );
}

/** It can answer the checks of `steps`. */
export async function playedBoard(board: RunningBoard, steps: readonly Step[]): Promise<PlayedBoard> {
  const asksOrigin = steps.flatMap(expectsOf).some((check) => asksFor(check, 'origin'));
  const provided = asksOrigin ? await board.provided() : [];
  let clocks: PlayedBoard['clocks'] | undefined;
  return {
    name: board.kernel.board.name,
    get clocks() {
      clocks ??= inputsByClock(board);
      return clocks;
    },
    wordFor,
    has: (word) => clockCalled(board, word) !== undefined,
    handleOf(word) {
      // Most calls take a null handle, and do nothing.
      const handle = __clk_lookup(realClock(board, word).name);
      if (!handle) throw new ImpossibleStep(`the clock core does not know "${word}" by its name`);
      return handle;
    },
    factsFor(check) {
      const clock = subjectOf(board, check);
      if (!clock) return undefined;
      const state = askAgent(['state', clock]);
      return factsOf(clock, state, asksFor(check, 'hardware') ? hardwareOf(board, clock) : undefined, provided);
    },
    provided: (node, cells) => askAgent(['provided', node, 1, ...cells])[0]?.clock ?? 'none',
    aliasesOf(file) {
      const { objects, view } = board.kernel;
      if (objects.some(({ source }) => source === file)) return moduleAliases(view.text(file));
      throw new ImpossibleStep(`${board.kernel.board.name} has no driver ${file}`);
    },
    probe: (node) => probe(board, node),
    watch() {
      const endWatch = watchAgent();
      return () => activityIn(board, traceOf(endWatch()));
    },
    guessBits: () => void askAgent(['guess_bits']),
  };
}
