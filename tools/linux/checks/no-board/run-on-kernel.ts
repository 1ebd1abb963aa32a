/** Runs scenario files on a real kernel. Each case has a boot to itself, so no case can disturb another. */

import { join } from 'node:path';
import pLimit from 'p-limit';
import { withKernel } from '../../../../framework/kernel/state.ts';
import type { ResultEvent, RunEvent } from '../../../../kunit/events.ts';
import { exportSuite } from '../../../scenario/export/export-suite.ts';
import { parseScenario } from '../../../scenario/language/parse.ts';
import type { ScenarioCase } from '../../../scenario/language/syntax.ts';
import { suiteName } from '../../../scenario/play/suite.ts';
import { keepKernel, withBuiltKernel } from '../../build/build.ts';
import { readAdditions } from '../../build/kernel-config.ts';
import type { BuildSite } from '../../build/spec.ts';
import { bootKernel } from '../../machine/boot.ts';
import type { GcovMeter } from '../../machine/coverage/meter.ts';
import { wordSizeOf } from '../../settings.ts';
import { checkKernelSetup } from '../../tree/folders.ts';
import type { PatchedTree } from '../../tree/patched-tree.ts';
import { openScratch } from '../../tree/scratch.ts';
import { SCENARIOS_NEED, type SuiteSource, scenarioKernel } from './kernel-spec.ts';
import { type BuiltCase, observe } from './observe.ts';
import { askModel, disagreement, type ModelsView, verdictOf } from './verdict.ts';

interface ScenarioFile {
  readonly path: string;
  readonly text: string;
  /** Only these cases. */
  readonly caseNames: readonly string[];
}

export interface KernelRequest {
  readonly files: readonly ScenarioFile[];
  readonly tree: string;
  readonly buildDir: string;
  /** How many compilers, and then how many kernels, run at once. */
  readonly jobs: number;
  /** For each boot; 0 for no limit. The build has none. */
  readonly timeoutSeconds: number;
  /** One word each. */
  readonly kernelArgs: readonly string[];
  readonly makeOptions: readonly string[];
  /** The kernel's options, such as `CONFIG_PROVE_LOCKING=y`. */
  readonly kconfigAdditions: readonly string[];
  readonly arch: string | undefined;
  readonly patched: PatchedTree;
  readonly meter: GcovMeter | undefined;
  readonly inputs: BuildSite['inputs'];
  /** Told at the end whether the model agreed. */
  readonly remark?: (text: string) => void;
  readonly signal: AbortSignal;
}

type Emit = (event: RunEvent) => void;

interface PlannedCase {
  readonly own: BuiltCase;
  readonly model: ModelsView;
  readonly recording: BuiltCase | undefined;
}

interface CaseResult {
  readonly result: ResultEvent;
  /** Unknown if the kernel never reached the case. */
  readonly agrees: boolean | undefined;
}

interface PlannedSuite {
  readonly name: string;
  readonly source: SuiteSource;
  readonly planned: readonly PlannedCase[];
}

/** Long runs of checks take three times as long to compile at the kernel's usual level. */
const SUITE_FLAGS = '-Og';

function planSuite(
  { path: file, text, caseNames }: ScenarioFile,
  index: number,
  { kernelArgs }: KernelRequest,
): PlannedSuite[] {
  const name = suiteName(file);
  const wanted = new Set(caseNames);
  const chosen = parseScenario(file, text).cases.filter((scenarioCase) => wanted.has(scenarioCase.name));
  if (chosen.length === 0) return [];
  const asked = withKernel({ commandLine: kernelArgs }, () =>
    chosen.map((scenarioCase) => ({ scenarioCase, model: askModel(file, scenarioCase) })),
  );
  const cases = [...chosen, ...asked.flatMap(({ model }) => model.recording ?? [])];
  // We judge a known fault ourselves, since a kernel that it crashes cannot.
  const unmarked = cases.map((scenarioCase) => ({ ...scenarioCase, xfail: undefined }));
  const suite = exportSuite(file, unmarked, { name: `scenario${index}`, probed: true });
  const namesInKernel = new Map(cases.map((scenarioCase, at) => [scenarioCase, suite.caseNames[at] ?? '']));
  const built = (scenarioCase: ScenarioCase): BuiltCase => ({
    file,
    scenarioCase,
    suite,
    nameInKernel: namesInKernel.get(scenarioCase) ?? '',
  });
  const planned = asked.map(({ scenarioCase, model }) => ({
    own: built(scenarioCase),
    model,
    recording: model.recording && built(model.recording),
  }));
  return [{ name, source: { ...suite, flags: SUITE_FLAGS }, planned }];
}

async function runCase(
  { own, model, recording }: PlannedCase,
  kernel: string,
  request: KernelRequest,
): Promise<CaseResult> {
  const run = async (built: BuiltCase) => {
    // Only the case as it was written counts towards coverage.
    const env = built === own ? request.meter?.env : undefined;
    const filter = `kunit.filter_glob=${built.suite.suiteName}.${built.nameInKernel}`;
    return observe(
      await bootKernel({
        ...request,
        image: kernel,
        buildDir: request.patched.buildDir,
        env,
        args: [...request.kernelArgs, filter],
      }),
      built,
    );
  };
  const startedAt = performance.now();
  const observed = await run(own);
  const durationMs = performance.now() - startedAt;
  const result = { ...verdictOf(own.scenarioCase, observed), durationMs };
  if (observed.ending === 'unreached') return { result, agrees: undefined };
  const compared = recording && observed.ending !== 'hung' ? await run(recording) : undefined;
  const notices = disagreement(model, observed, compared);
  return notices.length > 0 ? { result: { ...result, notices }, agrees: false } : { result, agrees: true };
}

function tellAgreement(agreed: number, disputed: readonly string[], { remark }: KernelRequest): void {
  const total = agreed + disputed.length;
  const cases = `${total} case${total === 1 ? '' : 's'} that ran`;
  if (disputed.length > 0)
    remark?.(`model and kernel disagree on ${disputed.length} of ${cases}:\n${disputed.join('\n')}`);
  else if (agreed > 0) remark?.(`model and kernel agree on the ${cases}`);
}

async function runSuites(suites: readonly PlannedSuite[], kernel: string, request: KernelRequest, emit: Emit) {
  const stop = new AbortController();
  const interrupt = (): void => stop.abort();
  request.signal.addEventListener('abort', interrupt);
  const planned = suites.flatMap((suite) => suite.planned);
  const limit = pLimit(request.jobs);
  const results = planned.map((one) => limit(runCase, one, kernel, { ...request, signal: stop.signal }));
  const disputed: string[] = [];
  let agreed = 0;
  try {
    request.signal.throwIfAborted();
    let done = 0;
    for (const { name, planned } of suites) {
      emit({ type: 'group-start', name, planned: planned.length });
      let allSkipped = true;
      for (const pending of results.slice(done, done + planned.length)) {
        const { result, agrees } = await pending;
        if (agrees) agreed++;
        if (agrees === false) disputed.push(`${name}.${result.name}`);
        allSkipped &&= result.status === 'skipped';
        emit(result);
      }
      done += planned.length;
      // The reports worsen a group's verdict to its cases'.
      emit({ type: 'group-end', name, status: allSkipped ? 'skipped' : 'passed', log: [] });
    }
  } finally {
    request.signal.removeEventListener('abort', interrupt);
    stop.abort();
    await Promise.allSettled(results);
  }
  tellAgreement(agreed, disputed, request);
}

/** Trouble with the files, the tree or the build is an `InputError`, before any event. An abort just ends the events. */
export async function runOnKernel(request: KernelRequest, emit: Emit): Promise<void> {
  const folders = checkKernelSetup(request, SCENARIOS_NEED);
  const additions = readAdditions(request.kconfigAdditions);
  const suites = request.files.flatMap((file, index) => planSuite(file, index, request));
  if (suites.length === 0) return;
  const folder = openScratch(folders.buildDir);
  try {
    const kernel = join(folder.path, 'linux');
    const sources = suites.map(({ source }) => source);
    const spec = scenarioKernel(request.patched, sources, additions, wordSizeOf(request));
    const { meter } = request;
    meter?.files.suggest(['drivers/clk']);
    await withBuiltKernel(meter?.instrument(spec) ?? spec, { ...request, ...folders }, async (built) => {
      keepKernel(built, kernel);
      meter?.addKernel(built);
    });
    await runSuites(suites, kernel, request, emit);
  } catch (error) {
    if (!request.signal.aborted) throw error;
  } finally {
    folder.remove();
  }
}
