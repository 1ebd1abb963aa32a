import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import type { InferredOptionTypes } from 'yargs';
import { tell } from '../../io/streams.ts';
import type { KernelSettings } from '../../linux/settings.ts';
import type { EngineSettings } from '../../run/engine.ts';
import { BOARD_FLAGS, boardSettingsOf } from './board-options.ts';
import { LIST, seconds, TEXT, wholeNumber } from './option-values.ts';

const group = 'The kernel:';
const IGNORED = 'Accepted for kunit.py scripts, and ignored:';

/** Flags that only a cross compiler or QEMU would act on. */
const TOOLCHAIN_FLAGS = ['arch', 'cross_compile', 'make_options', 'qemu_config', 'qemu_args'] as const;

const USER_MODE_ARCHES = ['um', 'i386'];

const BUILD_DIR = '.kunit';

/** Which kernel, and how it is built and booted: for every command that takes `--kernel`. */
export const KERNEL_FLAGS = {
  kernel: { ...TEXT, group, describe: 'Use this Linux source tree, built as user-mode Linux, in place of the model' },
  build_dir: { ...TEXT, group, describe: `Where .config, test.log and a built kernel go [default: ${BUILD_DIR}]` },
  kconfig_add: { ...LIST, group, describe: 'One more option, such as CONFIG_KUNIT_TEST=y. Repeatable' },
  make_options: { ...LIST, group, describe: 'NAME=VALUE for make, with --kernel. Repeatable' },
  arch: { ...TEXT, group, describe: 'With --kernel, i386 builds a 32-bit kernel' },
  jobs: {
    ...TEXT,
    coerce: wholeNumber('jobs'),
    group,
    describe: 'How many isolated runs, or jobs of a --kernel build, at once [default: one for each core]',
  },
  kernel_args: { ...LIST, group, describe: 'Kernel parameters, such as clk_ignore_unused. Repeatable' },
  timeout: {
    ...TEXT,
    coerce: seconds('timeout'),
    default: '300',
    group,
    describe: 'Seconds that any one test may take; 0 for no limit',
  },
  ...BOARD_FLAGS,
  cross_compile: { ...TEXT, group: IGNORED },
  qemu_config: { ...TEXT, group: IGNORED },
  qemu_args: { ...LIST, group: IGNORED },
} as const;

export type KernelOptions = InferredOptionTypes<typeof KERNEL_FLAGS> & { readonly ts?: boolean };

/** With `--ts` such an option is for the suites, and any other is for the kernel. */
export const choosesSuites = (addition: string): boolean => /CONFIG_(KUNIT|\w+_TESTS?\b)/.test(addition);

/** Like kunit.py, a build of a kernel goes under `KBUILD_OUTPUT` if that is set. */
export function buildDirOf({ build_dir, kernel }: Pick<KernelOptions, 'build_dir' | 'kernel'>): string {
  return build_dir ?? join((kernel !== undefined && process.env.KBUILD_OUTPUT) || '', BUILD_DIR);
}

export function engineSettingsOf(options: KernelOptions): EngineSettings {
  return {
    buildDir: buildDirOf(options),
    jobs: options.jobs ?? availableParallelism(),
    timeoutSeconds: options.timeout,
    kernelArgs: (options.kernel_args ?? []).flatMap((words) => words.split(/\s+/)).filter(Boolean),
  };
}

function mentionIgnoredFlags(options: KernelOptions): void {
  const used: readonly string[] = options.kernel === undefined ? [] : ['make_options', 'arch'];
  const ignored = TOOLCHAIN_FLAGS.filter((flag) => options[flag] !== undefined && !used.includes(flag));
  if (ignored.length === 0) return;
  tell(`ignoring ${ignored.map((flag) => `--${flag}`).join(', ')}: there is no cross compiler or QEMU to give that to`);
}

/** Undefined without `--kernel`. It also says which of the flags will have no effect. */
export function kernelSettingsOf(options: KernelOptions): KernelSettings | undefined {
  mentionIgnoredFlags(options);
  const forBoards = boardSettingsOf(options);
  if (options.kernel === undefined) return undefined;
  if (!USER_MODE_ARCHES.includes(options.arch ?? 'um'))
    tell(
      `--arch=${options.arch} is not emulated: 64-bit x86 user-mode Linux runs in its place (--arch=i386 gives 32 bits)`,
    );
  return {
    ...forBoards,
    ...engineSettingsOf(options),
    tree: options.kernel,
    arch: options.arch,
    makeOptions: options.make_options ?? [],
    kconfigAdditions: (options.kconfig_add ?? []).filter((addition) => !(options.ts && choosesSuites(addition))),
  };
}
