/** The one law that is about a provider and not a clock: its driver builds, and starts without a fault. */
import { dirname } from 'node:path';
import type { Warning } from '../../agent/outcome.ts';
import { describeWarning, framesInTree, placeOf } from '../../agent/places.ts';
import type { CompileFailure } from '../../build/compile.ts';
import { isHelper } from '../../tree/match-drivers.ts';
import { failed, PASSED, skipped, type Verdict, type Violation } from './law.ts';
import type { Provider } from './targets.ts';

const MOST_COMPILER_LINES = 12;
/** How a driver says that what it needs, a supplier or an answer from the chip, is not there. */
const NOT_HERE = ['-EPROBE_DEFER', '-ENODEV', '-ENXIO', '-ETIMEDOUT'];
const READS_REGISTERS = /recalc|get_parent/;

/** One of its own drivers, or a helper beside them. */
function compileFailureOf({ board: { kernel }, drivers }: Provider): CompileFailure | undefined {
  const isBeside = (source: string): boolean =>
    !kernel.candidates.some((candidate) => candidate.drivers.some(({ file }) => file === source));
  return kernel.failures.find(({ source }) =>
    drivers.some((file) => file === source || (dirname(file) === dirname(source) && isBeside(source))),
  );
}

/** A driver that objects to what it reads, or to what it has waited for, may only be objecting to our registers. */
function warningOf({ board, path }: Provider): Warning | undefined {
  const isReading = ({ stack }: Warning): boolean =>
    framesInTree(board.symbols, stack).some((frame) => READS_REGISTERS.test(frame.function));
  return board.boot.story.probes
    .filter(({ node, waits }) => node === path && waits.length === 0)
    .flatMap(({ warnings }) => warnings)
    .find((warning) => !isReading(warning));
}

/** A chip's or a firmware's driver may want an answer that is not simulated, or a part of the kernel that is not here. */
function mayLackAnAnswer({ board: { kernel, boot }, path, drivers }: Provider): boolean {
  const { link } = kernel.candidates.find(({ node }) => node.path === path) ?? {};
  const { outcome, cause = '' } = boot.failedProviders.find(({ node }) => node.path === path) ?? {};
  const own = drivers.filter((file) => !isHelper(file));
  const isItsOwnFault = (outcome === 'oops' || outcome === 'none') && own.some((file) => cause.includes(`${file}:`));
  return Boolean(link && outcome) && !isItsOwnFault && !own.some((file) => kernel.view.changes.has(file));
}

export function judgeProbe(provider: Provider): Verdict {
  const { board, path } = provider;
  const failure = (...text: string[]): Violation =>
    failed(text, [{ verb: 'probe', args: [path], result: 0, checks: [] }]);
  const lacksAnswer = mayLackAnAnswer(provider);
  const unbuilt = !lacksAnswer && compileFailureOf(provider);
  if (unbuilt)
    return failure(`${unbuilt.source} does not build`, ...unbuilt.complaint.split('\n').slice(0, MOST_COMPILER_LINES));
  const failedProvider = board.boot.failedProviders.find(({ node }) => node.path === path);
  if (failedProvider) {
    const { cause, driverFailed, outcome } = failedProvider;
    // On a made-up board, the fault is as likely to be the board's.
    const lacksSomething =
      board.kernel.board.madeUp ||
      lacksAnswer ||
      NOT_HERE.includes(outcome) ||
      (outcome === 'oops' && failedProvider.lastRead === undefined);
    if (!driverFailed || lacksSomething) return skipped(`it did not run: ${cause}`);
    return { ...failure(`${path} did not run: ${cause}`), status: outcome === 'oops' ? 'crashed' : 'failed' };
  }
  const warning = warningOf(provider);
  if (warning) return failure(`the driver of ${path} ${describeWarning(board.symbols, warning)}`);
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
