/** The laws about a provider's start: its driver builds and starts, and misuses no lock or memory on the way. */
import { dirname } from 'node:path';
import { LOCKING_BUGS, MEMORY_BUGS } from '../../../../suites/board/conduct.ts';
import { bugsIn, describeBug } from '../../agent/conduct.ts';
import { eventsOf, type Stack } from '../../agent/events.ts';
import type { Warning } from '../../agent/outcome.ts';
import { describeWarning, framesInTree, placeOf } from '../../agent/places.ts';
import type { FailedProvider } from '../../board/start/failed-providers.ts';
import { lackAround, lackAtStart, lackInBuild, lackOfRegisters } from '../../board/start/lacks.ts';
import type { CompileFailure } from '../../build/compile.ts';
import { isHelper } from '../../tree/match-drivers.ts';
import { failed, isViolation, PASSED, skipped, type Verdict, type Violation } from './law.ts';
import type { Provider } from './provider.ts';
import { NO_BUGS } from './steps.ts';

const MOST_COMPILER_LINES = 12;
/** How a driver says that what it needs, a supplier, a subsystem or an answer from the chip, is not there. */
const NOT_HERE = ['-EPROBE_DEFER', '-ENODEV', '-ENXIO', '-ETIMEDOUT', '-ENOSYS', '-EOPNOTSUPP'];
const READS_REGISTERS = /recalc|get_parent/;

const isReading = ({ symbols }: Provider['board'], stack: Stack): boolean =>
  framesInTree(symbols, stack).some((frame) => READS_REGISTERS.test(frame.function));

const withZeros = ({ cause }: FailedProvider): string =>
  `it runs only with registers other than zero, with which ${cause}`;

/** Of its own drivers, and of the helpers beside them. */
function compileFailuresOf({ board: { kernel }, drivers }: Provider): CompileFailure[] {
  const isBeside = (source: string): boolean =>
    !kernel.candidates.some((candidate) => candidate.drivers.some(({ file }) => file === source));
  return kernel.failures.filter(({ source }) =>
    drivers.some((file) => file === source || (dirname(file) === dirname(source) && isBeside(source))),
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

/** A chip's or a firmware's driver may want an answer that is not simulated, or a part of the kernel that is not here. */
function mayLackAnAnswer({ board: { kernel, boot }, path, drivers }: Provider): boolean {
  const { link } = kernel.candidates.find(({ node }) => node.path === path) ?? {};
  const { outcome, cause = '' } = boot.failedProviders.find(({ node }) => node.path === path) ?? {};
  const own = drivers.filter((file) => !isHelper(file));
  const isItsOwnFault = (outcome === 'oops' || outcome === 'none') && own.some((file) => cause.includes(`${file}:`));
  return Boolean(link && outcome) && !isItsOwnFault;
}

/** Why a driver that has failed is not to blame: what the simulation lacks, or nothing to add to the cause. */
function excuseFor(
  { node, outcome, cause, driverFailed, lastRead }: FailedProvider,
  { board, drivers }: Provider,
): string | undefined {
  if (!driverFailed || (outcome === 'oops' && lastRead === undefined) || NOT_HERE.includes(outcome)) return '';
  if (board.kernel.board.madeUp) return '; the made-up board may be what is wrong';
  const bound = board.boot.story.probes.flatMap((probe) => (probe.isBound ? probe.node : []));
  const lack =
    lackAround(node, drivers, bound, board.kernel.view) ??
    lackOfRegisters(node, cause, bound) ??
    lackAtStart(drivers, board.kernel);
  return lack && `; ${lack}`;
}

/** Apart from `probes`, so that a known bug in a probe does not hide the day on which the driver stops running. */
export function judgeProbesConduct(provider: Provider): Verdict {
  const { board, path } = provider;
  const bug = bugOf(provider);
  if (!bug) return PASSED;
  const text = `the driver of ${path} ${describeBug(board.symbols, bug)}`;
  if (board.kernel.board.madeUp && bug.bug === 'out_of_bounds')
    return skipped(`${text}; the made-up board may give it more clocks or parents than any real one`);
  return failed([text], [{ verb: 'probe', args: [path], result: 0, checks: [NO_BUGS] }]);
}

export function judgeProbe(provider: Provider): Verdict {
  const { board, path } = provider;
  const failure = (...text: string[]): Violation =>
    failed(text, [{ verb: 'probe', args: [path], result: 0, checks: [] }]);
  const lacksAnswer = mayLackAnAnswer(provider);
  const unbuilt = (lacksAnswer ? [] : compileFailuresOf(provider)).map((one) => ({
    ...one,
    lack: lackInBuild(one, board.kernel),
  }));
  const broken = unbuilt.find(({ lack }) => !lack);
  if (broken)
    return failure(`${broken.source} does not build`, ...broken.complaint.split('\n').slice(0, MOST_COMPILER_LINES));
  const failedProvider = board.boot.failedProviders.find(({ node }) => node.path === path);
  if (failedProvider) {
    const { cause, outcome } = failedProvider;
    const status = outcome === 'oops' ? 'crashed' : 'failed';
    if (provider.isStoppedByPatch)
      return { ...failure(`${path} did not run: ${cause}`, 'It runs without the patch.'), status };
    if (unbuilt[0]) return skipped(`it did not run: ${unbuilt[0].source} cannot be built here: ${unbuilt[0].lack}`);
    const excuse = lacksAnswer ? '' : excuseFor(failedProvider, provider);
    if (excuse !== undefined) return skipped(`it did not run: ${cause}${excuse}`);
    return { ...failure(`${path} did not run: ${cause}`), status };
  }
  const warning = warningOf(provider);
  // It may be warning of a property that a real board would have.
  const isExcused = warning && (board.kernel.board.madeUp || lackAtStart(provider.drivers, board.kernel));
  if (warning && !isExcused) return failure(`the driver of ${path} ${describeWarning(board.symbols, warning)}`);
  // One with no clocks has no other case to tell of a bug.
  const conduct = provider.clocks.length === 0 ? judgeProbesConduct(provider) : PASSED;
  if (isViolation(conduct)) return conduct;
  const remedied = board.boot.remedied.find(({ node }) => node.path === path);
  // A driver is right to refuse a chip that no boot loader has set up. Whether it may crash on one, we cannot tell.
  return remedied?.outcome === 'oops' ? skipped(withZeros(remedied)) : PASSED;
}

/** What happened at its start that is not held against it. */
export function remarksOn(provider: Provider): string[] {
  const { board, path } = provider;
  const { symbols, boot } = board;
  const probes = boot.story.probes.filter(({ node }) => node === path);
  return [
    ...new Set([
      ...boot.remedied.filter(({ node }) => node.path === path).map(withZeros),
      ...probes.flatMap(({ warnings }) => warnings.map((warning) => `its driver ${describeWarning(symbols, warning)}`)),
      ...(isViolation(judgeProbesConduct(provider)) ? [] : probes.flatMap((probe) => eventsOf(probe, 'bug'))).map(
        (bug) => `its driver ${describeBug(symbols, bug)}`,
      ),
      ...probes.flatMap(({ divisions }) =>
        divisions.map((stack) => `its driver divides by zero${placeOf(symbols, stack)}`),
      ),
    ]),
  ];
}
