import type { ConfigOptions } from '../cli/flags/config-options.ts';
import type { CoverageOptions } from '../cli/flags/coverage-options.ts';
import type { ExecOptions } from '../cli/flags/exec-options.ts';
import type { ReportOptions } from '../results/reports/index.ts';
import { hasConfigFlags } from './config/configuration.ts';
import type { SuiteChoice } from './config/stored-config.ts';
import { parseFilters } from './selection/attribute-filter.ts';
import { parseShard, type Selection } from './selection/select.ts';
import { gatherSources, type InputListener } from './sources.ts';
import { type Found, sortTargets } from './suite-files.ts';
import type { BootRequest } from './worker/protocol.ts';

export type RunOptions = ConfigOptions &
  ExecOptions &
  ReportOptions &
  CoverageOptions & { readonly watch?: boolean; readonly kernel?: string };

/** Where a command gets its configuration: `run` works it out, and `exec` reads it back. */
export type ChooseSuites = (options: RunOptions) => SuiteChoice;

function kernelArgsOf(options: RunOptions): string[] {
  return (options.kernel_args ?? []).flatMap((words) => words.split(/\s+/)).filter(Boolean);
}

/** The values given to `kunit.NAME=` among the kernel's parameters. */
export function kernelParameter(options: RunOptions, name: string): string[] {
  return kernelArgsOf(options)
    .filter((word) => word.startsWith(`kunit.${name}=`))
    .map((word) => word.slice(word.indexOf('=') + 1).replace(/^"|"$/g, ''));
}

/** The kernel also takes its filters as boot parameters, and CI scripts pass them that way. */
function selectionOf(options: RunOptions, globs: readonly string[]): Selection {
  const parameter = (name: string): string[] => kernelParameter(options, name);
  return {
    globs: globs.length > 0 ? globs : parameter('filter_glob').filter(Boolean),
    filters: [...(options.filter ?? []), ...parameter('filter')].flatMap(parseFilters),
    skipFiltered: [options.filter_action, ...parameter('filter_action')].includes('skip'),
    shard: options.shard === undefined ? undefined : parseShard(options.shard),
  };
}

/** Files and folders run alone, unless a configuration is asked for beside them. */
export async function requestFor(
  options: RunOptions,
  choose?: ChooseSuites,
  inputs?: InputListener,
): Promise<BootRequest> {
  const found: Found = { files: [], folders: [] };
  const tests = selectionOf(options, sortTargets(options.tests ?? [], found));
  const alone = found.files.length + found.folders.length > 0 && !hasConfigFlags(options);
  return {
    sources: await gatherSources(alone ? undefined : choose?.(options), found, inputs),
    tests,
    kernelArgs: kernelArgsOf(options),
    explain: options.explain,
    failOnLeftovers: options.fail_on_leftovers,
  };
}
