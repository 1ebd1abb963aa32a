/** What each node's drivers did during the boot. */
import { errnoNamed } from '../../../framework/kernel/errno-names.ts';
import type { ProbeRecord } from '../../../suites/board/calls.ts';
import { conductOf } from '../agent/conduct.ts';
import { messagesIn, type Trace, traceOf } from '../agent/outcome.ts';
import { describeWarning, placeOf } from '../agent/places.ts';
import { waitsIn } from '../agent/waits.ts';
import type { BoardFacts } from '../api/board-facts.ts';
import { moduleAliases } from '../tree/module-aliases.ts';
import type { RunningBoard } from './running-board.ts';

/** All that the drivers of one node did during the boot, and how that ended. */
export function probeOf({ boot }: RunningBoard, node: string): { result: ProbeRecord['result']; outcome: Trace } {
  const probes = boot.story.probes.filter((probe) => probe.node === node);
  const failedProvider = boot.failedProviders.find((one) => one.node.path === node);
  // A probe that was made to fail has no stand-in, so that what it leaves behind can be seen.
  const errno = boot.plan.world ? probes.findLast(({ errno }) => errno !== undefined)?.errno : 0;
  const ended = failedProvider?.outcome ?? (probes.length > 0 ? String(Math.min(errno ?? 0, 0)) : 'none');
  const result = /^-?\d/.test(ended)
    ? Number(ended)
    : ((ended.startsWith('-') ? errnoNamed(ended) : undefined) ?? ended);
  // A driver that has a stand-in wrote nothing to this board's registers.
  const remains = failedProvider?.probe?.events.filter(({ kind }) => kind === 'bug' || kind === 'abandoned') ?? [];
  return { result, outcome: traceOf(failedProvider ? remains : probes.flatMap(({ events }) => events)) };
}

function recordOf(board: RunningBoard, node: string): ProbeRecord {
  const { result, outcome } = probeOf(board, node);
  return {
    result,
    writes: outcome.writes.map(({ address, value }) => ({ address, value })),
    messages: messagesIn(outcome),
    waits: waitsIn(outcome),
    ...conductOf(outcome),
    faults: [
      ...outcome.warnings.map((warning) => describeWarning(board.symbols, warning)),
      ...outcome.divisions.map((stack) => `divides by zero${placeOf(board.symbols, stack)}`),
    ],
  };
}

export function factsOf(board: RunningBoard): BoardFacts {
  const { story, failedProviders } = board.boot;
  const nodes = new Set([...story.probes.map(({ node }) => node), ...failedProviders.map(({ node }) => node.path)]);
  return {
    name: board.kernel.board.name,
    probes: Object.fromEntries([...nodes].map((node) => [node, recordOf(board, node)])),
    aliases: new Map(board.kernel.objects.map(({ source }) => [source, moduleAliases(board.kernel.view.text(source))])),
    failures: new Map(board.clocks.map((clock) => [clock.name, board.failureBehind(clock)])),
  };
}
