import type { InferredOptionTypes } from 'yargs';
import type { ConfigChoice } from '../../run/request.ts';
import { choosesSuites, KERNEL_FLAGS } from './kernel-options.ts';
import { LIST } from './option-values.ts';

const group = 'Configuration:';

/** The flags that `run`, `config`, `build` and `exec` share. */
export const CONFIG_FLAGS = {
  kunitconfig: {
    ...LIST,
    group,
    describe: 'Which suites to turn on: clk, conformance, kunit, a .kunitconfig file or its folder. Repeatable',
  },
  alltests: { type: 'boolean', group, describe: 'Turn on every suite' },
  ts: {
    type: 'boolean',
    group,
    describe: "With --kernel, configure the TypeScript suites and not the tree's C suites",
  },
  ...KERNEL_FLAGS,
} as const;

export type ConfigOptions = InferredOptionTypes<typeof CONFIG_FLAGS>;

export function configChoiceOf(options: ConfigOptions): ConfigChoice {
  const { kunitconfig = [], kconfig_add = [], alltests = false, ts, kernel } = options;
  const isTypeScript = ts && kernel !== undefined;
  const additions = isTypeScript ? kconfig_add.filter(choosesSuites) : kconfig_add;
  return { kunitconfigs: kunitconfig, additions, allTests: alltests, isTypeScript };
}
