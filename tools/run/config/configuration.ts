import { InputError } from '../../../framework/input/input-error.ts';
import { type ConfigOptions, TOOLCHAIN_FLAGS } from '../../cli/flags/config-options.ts';
import { tell } from '../../io/streams.ts';
import { type Configuration, configure } from './index.ts';
import { storeConfig } from './stored-config.ts';

export function hasConfigFlags({ kunitconfig, kconfig_add, alltests }: ConfigOptions): boolean {
  return Boolean(kunitconfig || kconfig_add || alltests);
}

export function configureFrom(options: ConfigOptions): Configuration {
  const configuration = configure({
    kunitconfigs: options.kunitconfig ?? [],
    additions: options.kconfig_add ?? [],
    allTests: options.alltests ?? false,
    buildDir: options.build_dir,
  });
  for (const warning of configuration.warnings) tell(warning);
  return configuration;
}

/** A run does not need its .config, so it goes on without, as in a read-only checkout. */
export function configureForRun(options: ConfigOptions): Configuration {
  const configuration = configureFrom(options);
  try {
    storeConfig(options.build_dir, configuration);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    tell(error.message);
  }
  return configuration;
}

export function mentionIgnoredFlags(options: ConfigOptions, used?: (typeof TOOLCHAIN_FLAGS)[number]): void {
  const ignored = TOOLCHAIN_FLAGS.filter((flag) => options[flag] !== undefined && flag !== used);
  if (ignored.length > 0)
    tell(
      `ignoring ${ignored.map((flag) => `--${flag}`).join(', ')}: there is no cross compiler or QEMU to give that to`,
    );
}
