/** KUnit suites in C: the tree's own, which a configuration turns on, and files that the user names. */
import { join } from 'node:path';
import { InputError } from '../../../framework/input/input-error.ts';
import { tell } from '../../io/streams.ts';
import type { Reporting } from '../../run/engine.ts';
import type { ConfigChoice } from '../../run/request.ts';
import { configureKernel, foldersOf, keepKernel, withBuiltKernel } from '../build/build.ts';
import { EMULATOR, isEmulated } from '../build/emulator.ts';
import type { KernelSource, SourceContext, SourceKind, SourceSuite } from '../checks/source.ts';
import { type KernelSettings, wordSizeOf } from '../settings.ts';
import { checkKernelSetup, type Landmark } from '../tree/folders.ts';
import { patchedTree } from '../tree/patched-tree.ts';
import { openScratch } from '../tree/scratch.ts';
import { definesSuites } from '../tree/suite-files.ts';
import { askModel, compareWithModel, Verdicts } from './against-model.ts';
import { configurationFor, storeConfiguration } from './configuration.ts';
import { objectOf, suitesKernel } from './kernel-spec.ts';
import { listSuites } from './listing.ts';
import { type Plan, planFor } from './plan.ts';
import { type RunSettings, runSuites } from './run-cases.ts';

const SUITES_NEED: readonly Landmark[] = [['lib/kunit/executor.c', 'it has no KUnit']];
/** What is measured when neither the user nor the configuration says. */
const USUAL_SUBJECT = 'drivers/clk';
const EMULATED = `this machine does not execute 32-bit programs, so the kernel runs under ${EMULATOR}, where a test cannot start a user process`;

/** Linux 6.1 gives no suite a module. */
const isAmong = (modules: Plan['modules'], { attributes }: SourceSuite): boolean =>
  !modules || attributes.module === undefined || modules.includes(attributes.module);

function sourceOf(plan: Plan, { settings, request, inputs, signal, patched, meter }: SourceContext): KernelSource {
  const site = { ...settings, ...patched, inputs, signal };
  const plain = suitesKernel(patched, wordSizeOf(settings), plan.options, plan.outside);
  meter?.files.suggest(plan.subjects.length > 0 ? plan.subjects : [USUAL_SUBJECT]);
  const spec = meter?.instrument(plain, plan.outside.map(objectOf)) ?? plain;
  const folder = openScratch(site.buildDir);
  let running: RunSettings | undefined;

  const list = (): Promise<SourceSuite[]> =>
    withBuiltKernel(spec, site, async (built) => {
      if (!plan.modules) storeConfiguration(built, plan);
      const machine = { ...settings, buildDir: site.buildDir, image: join(folder.path, 'linux') };
      keepKernel(built, machine.image);
      if (isEmulated(machine.image)) tell(EMULATED);
      meter?.addKernel(built);
      const copies = new Map(plan.outside.map((file, index) => [objectOf(file, index).replace(/o$/, 'c'), file.path]));
      const origins = { ...built, tree: site.tree, copies };
      const { suites, loopsPerJiffy } = await listSuites(built, origins, machine, signal);
      running = {
        machine: { ...machine, loopsPerJiffy, env: meter?.env },
        origins,
        isolation: request.isolation,
        failOnWarn: request.failOnWarn,
        jobs: settings.jobs,
      };
      const own = suites.filter((suite) => isAmong(plan.modules, suite));
      const silent = plan.files.find(({ module }) => !suites.some((suite) => isAmong([module], suite)));
      if (silent)
        throw new InputError('none of its suites is in the kernel as it is configured', { file: silent.path });
      return own;
    });

  async function run(suites: readonly SourceSuite[], reporting: Reporting): Promise<void> {
    if (!running) throw new Error('the suites were never listed');
    const kernel = new Verdicts();
    const emit: Reporting['emit'] = (event) => {
      kernel.accept(event);
      reporting.emit(event);
    };
    const model = askModel(suites, settings, folder.path, reporting.signal);
    const ran = runSuites(suites, running, { ...reporting, emit });
    await Promise.allSettled([model, ran]);
    await ran;
    for (const message of compareWithModel(suites, kernel, await model)) reporting.remark(message);
  }

  return { list, run, close: folder.remove };
}

export const C_SUITES: SourceKind = {
  names: /\.c$/,
  takes: (path, named) => named || definesSuites(path),
  async open(files, context) {
    const { settings, request, inputs, patched, hasTargets } = context;
    const plan = planFor(files, request, {
      ...patched,
      bits: wordSizeOf(settings),
      hasTargets,
      inputs,
    });
    if (!plan) return undefined;
    checkKernelSetup(settings, SUITES_NEED);
    if (request.explain || request.failOnLeftovers)
      throw new InputError(
        `--${request.explain ? 'explain' : 'fail_on_leftovers'} needs the model: it cannot be used with C suites`,
      );
    return sourceOf(plan, context);
  },
};

/** `kunit config`. Returns the path of the kernel's `.config`. */
export async function configureSuites(
  choice: ConfigChoice,
  settings: KernelSettings,
  signal: AbortSignal,
): Promise<string> {
  checkKernelSetup(settings, SUITES_NEED);
  const folders = await patchedTree(settings);
  const configuration = configurationFor(choice, folders);
  const spec = suitesKernel(folders, wordSizeOf(settings), configuration.options, []);
  const config = await configureKernel(spec, { ...settings, ...folders, signal });
  storeConfiguration(foldersOf(spec, folders), configuration);
  return config;
}
