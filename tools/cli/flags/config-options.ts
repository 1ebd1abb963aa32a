import type { InferredOptionTypes } from 'yargs';
import type { ConfigChoice } from '../../run/request.ts';
import { KERNEL_FLAGS } from './kernel-options.ts';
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
  ...KERNEL_FLAGS,
} as const;

export type ConfigOptions = InferredOptionTypes<typeof CONFIG_FLAGS>;

export function configChoiceOf({ kunitconfig = [], kconfig_add = [], alltests = false }: ConfigOptions): ConfigChoice {
  return { kunitconfigs: kunitconfig, additions: kconfig_add, allTests: alltests };
}
