import { InputError } from '../../framework/input/input-error.ts';
import { wantsCoverage } from '../cli/flags/coverage-options.ts';
import { checkKernelSetup, runOnKernel } from '../linux/scenarios/run-on-kernel.ts';
import { withReports } from './live-reports.ts';
import { type RunOptions, requestFor } from './request.ts';
import { jobsOf } from './run-once.ts';
import { listTests } from './worker/supervisor.ts';

function refuseModelFlags(options: RunOptions): void {
  const { kunitconfig, alltests, watch, explain, filter_action } = options;
  const flags = { kunitconfig, alltests, watch, explain, filter_action, coverage: wantsCoverage(options) };
  const [flag] = Object.entries(flags).find(([, value]) => value) ?? [];
  if (flag) throw new InputError(`--${flag} cannot be used with --kernel`);
}

/** Chooses cases as any run does, and has a real kernel run them. `--kconfig_add` is then for that kernel. */
export async function runScenariosOnKernel(
  options: RunOptions,
  tree: string,
  interrupted: AbortSignal,
): Promise<number> {
  refuseModelFlags(options);
  const { build_dir: buildDir, timeout: timeoutSeconds } = options;
  const request = await requestFor(options);
  const files = request.sources.filter((source) => source.kind === 'scenario');
  if (files.length === 0 || files.length < request.sources.length) {
    throw new InputError('--kernel runs scenarios alone: name .clk files, or folders of them');
  }
  checkKernelSetup({ tree, buildDir });
  const listing = await listTests(request, { timeoutSeconds: 0, signal: interrupted });
  const chosen = new Set(listing.flatMap((suite) => suite.cases.map(({ name }) => `${suite.name}\n${name}`)));
  return withReports(options, interrupted, ({ emit, signal }) =>
    runOnKernel(
      {
        files,
        selects: (suite, name) => chosen.has(`${suite}\n${name}`),
        tree,
        buildDir,
        jobs: jobsOf(options),
        timeoutSeconds,
        kernelArgs: request.kernelArgs,
        makeOptions: options.make_options ?? [],
        kconfigAdditions: options.kconfig_add ?? [],
        signal,
      },
      emit,
    ),
  );
}
