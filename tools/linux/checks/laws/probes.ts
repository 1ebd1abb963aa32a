/** The one law that is about a provider and not a clock: its driver builds, and starts without a fault. */
import { dirname } from 'node:path';
import { LOCKING_BUGS, MEMORY_BUGS } from '../../../../suites/board/conduct.ts';
import { bugsIn, describeBug } from '../../agent/conduct.ts';
import type { Stack } from '../../agent/events.ts';
import type { Warning } from '../../agent/outcome.ts';
import { describeWarning, framesInTree, placeOf } from '../../agent/places.ts';
import type { CompileFailure } from '../../build/compile.ts';
import { failed, PASSED, skipped, type Verdict, type Violation } from './law.ts';
import { NO_BUGS } from './steps.ts';
import type { Provider } from './targets.ts';

const MOST_COMPILER_LINES = 12;
/** How a driver says that what it needs, a supplier or an answer from the chip, is not there. */
const NOT_HERE = ['-EPROBE_DEFER', '-ENODEV', '-ENXIO', '-ETIMEDOUT'];
const READS_REGISTERS = /recalc|get_parent/;

const isReading = ({ symbols }: Provider['board'], stack: Stack): boolean =>
  framesInTree(symbols, stack).some((frame) => READS_REGISTERS.test(frame.function));

/** One of its own drivers, or a helper beside them. */
function compileFailureOf({ board: { kernel }, drivers }: Provider): CompileFailure | undefined {
  const isHelper = (source: string): boolean =>
    !kernel.candidates.some((candidate) => candidate.drivers.some(({ file }) => file === source));
  return kernel.failures.find(({ source }) =>
    drivers.some((file) => file === source || (dirname(file) === dirname(source) && isHelper(source))),
  );
}

/** A driver that objects to what it reads, or to what it has waited for, may only be objecting to our registers. */
function warningOf({ board, path }: Provider): Warning | undefined {
  return board.boot.story.probes
    .filter(({ node, waits }) => node === path && waits.length === 0)
    .flatMap(({ warnings }) => warnings)
    .find(({ stack }) => !isReading(board, stack));
}

/** An index that comes of our registers is no fault of the driver's. */
function bugOf({ board, path }: Provider) {
  return board.boot.story.probes
    .flatMap((probe) => (probe.node === path ? bugsIn(probe, [...LOCKING_BUGS, ...MEMORY_BUGS]) : []))
    .find(({ bug, stack }) => bug !== 'out_of_bounds' || !isReading(board, stack));
}

export function judgeProbe(provider: Provider): Verdict {
  const { board, path } = provider;
  const failure = (...text: string[]): Violation =>
    failed(text, [{ verb: 'probe', args: [path], result: 0, checks: [] }]);
  const unbuilt = compileFailureOf(provider);
  if (unbuilt)
    return failure(`${unbuilt.source} does not build`, ...unbuilt.complaint.split('\n').slice(0, MOST_COMPILER_LINES));
  const failedProvider = board.boot.failedProviders.find(({ node }) => node.path === path);
  if (failedProvider) {
    const { cause, driverFailed, outcome } = failedProvider;
    // On a made-up board, the fault is as likely to be the board's.
    const lacksSomething =
      board.kernel.board.madeUp ||
      NOT_HERE.includes(outcome) ||
      (outcome === 'oops' && failedProvider.lastRead === undefined);
    if (!driverFailed || lacksSomething) return skipped(`it did not run: ${cause}`);
    return { ...failure(`${path} did not run: ${cause}`), status: outcome === 'oops' ? 'crashed' : 'failed' };
  }
  const warning = warningOf(provider);
  if (warning) return failure(`the driver of ${path} ${describeWarning(board.symbols, warning)}`);
  const bug = bugOf(provider);
  if (bug) {
    const text = `the driver of ${path} ${describeBug(board.symbols, bug)}`;
    return failed([text], [{ verb: 'probe', args: [path], result: 0, checks: [NO_BUGS] }]);
  }
  const remedied = board.boot.remedied.find(({ node }) => node.path === path);
  return remedied ? skipped(`it runs only with registers other than zero, with which ${remedied.cause}`) : PASSED;
}

/** What happened at its start that is not held against it. */
export function remarksOn({ board, path }: Provider): string[] {
  const { symbols, boot } = board;
  const probes = boot.story.probes.filter(({ node }) => node === path);
  return [
    ...new Set([
      ...probes.flatMap(({ warnings }) => warnings.map((warning) => `its driver ${describeWarning(symbols, warning)}`)),
      ...probes.flatMap(({ divisions }) =>
        divisions.map((stack) => `its driver divides by zero${placeOf(symbols, stack)}`),
      ),
    ]),
  ];
}
