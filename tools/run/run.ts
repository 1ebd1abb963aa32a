import { interruptible } from '../io/signals.ts';
import { configureForRun, hasConfigFlags, mentionIgnoredFlags } from './config/configuration.ts';
import { readStoredConfig } from './config/stored-config.ts';
import type { RunOptions } from './request.ts';
import { type ChooseSuites, requestFor } from './request.ts';
import { listingKind, runOnce } from './run-once.ts';

function start(options: RunOptions, choose: ChooseSuites): Promise<number> {
  mentionIgnoredFlags(options, options.kernel === undefined ? undefined : 'make_options');
  return interruptible(async (signal) => {
    if (options.kernel !== undefined && !listingKind(options)) {
      return (await import('./on-kernel.ts')).runScenariosOnKernel(options, options.kernel, signal);
    }
    if (options.watch) return (await import('./watch/watch.ts')).watch(options, choose, signal);
    return runOnce(options, await requestFor(options, choose), signal);
  });
}

export function run(options: RunOptions): Promise<number> {
  return start(options, configureForRun);
}

export function exec(options: RunOptions): Promise<number> {
  return start(options, hasConfigFlags(options) ? configureForRun : () => readStoredConfig(options.build_dir));
}
