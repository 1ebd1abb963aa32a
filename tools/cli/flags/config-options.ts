import type { InferredOptionTypes } from 'yargs';
import { lastOf, wholeNumber } from './option-values.ts';

const CONFIG = 'Configuration:';
const IGNORED = 'Accepted for kunit.py scripts, and ignored:';

/** Flags that only a compiler or QEMU would act on. */
export const TOOLCHAIN_FLAGS = ['arch', 'cross_compile', 'make_options', 'qemu_config', 'qemu_args'] as const;

const text = { type: 'string', requiresArg: true, coerce: lastOf } as const;
const list = { type: 'string', requiresArg: true, array: true } as const;

/** The flags that `run`, `config`, `build` and `exec` share. */
export const CONFIG_FLAGS = {
  kunitconfig: {
    ...list,
    group: CONFIG,
    describe: 'Which suites to turn on: clk, conformance, kunit, a .kunitconfig file or its folder. Repeatable',
  },
  kconfig_add: { ...list, group: CONFIG, describe: 'One more option, such as CONFIG_KUNIT_TEST=y. Repeatable' },
  alltests: { type: 'boolean', group: CONFIG, describe: 'Turn on every suite' },
  build_dir: { ...text, default: '.kunit', group: CONFIG, describe: 'Where .config and test.log go' },
  jobs: {
    type: 'string',
    requiresArg: true,
    coerce: wholeNumber('jobs'),
    group: CONFIG,
    describe: 'How many isolated runs, or jobs of a --kernel build, at once [default: one for each core]',
  },
  arch: { ...text, group: IGNORED },
  cross_compile: { ...text, group: IGNORED },
  make_options: { ...list, group: IGNORED, describe: 'Only a --kernel build uses these' },
  qemu_config: { ...text, group: IGNORED },
  qemu_args: { ...list, group: IGNORED },
} as const;

export type ConfigOptions = InferredOptionTypes<typeof CONFIG_FLAGS>;
