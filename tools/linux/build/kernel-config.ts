import { InputError } from '../../../framework/input/input-error.ts';

/** On top of `allnoconfig`. The two tracing options are the least that brings trace points. */
const NEEDED = ['64BIT', 'COMMON_CLK', 'KUNIT', 'STDERR_CONSOLE', 'NULL_CHAN', 'FTRACE', 'ENABLE_DEFAULT_TRACERS'];
/** Without one of these a check would pass unmade, so no addition may turn it off. */
const INDISPENSABLE = ['64BIT', 'COMMON_CLK', 'KUNIT', 'TRACEPOINTS', 'PRINTK', 'BUG'];

export type Options = ReadonlyMap<string, string>;

function readOption(line: string): [name: string, value: string] | undefined {
  const [, name, value = 'n'] = /^(CONFIG_\w+)=(.+)$/.exec(line) ?? /^# (CONFIG_\w+) is not set$/.exec(line) ?? [];
  return name === undefined ? undefined : [name, value];
}

export function readAdditions(additions: readonly string[]): Options {
  return new Map(
    additions.map((text) => {
      const option = readOption(text.trim());
      if (!option) throw new InputError(`--kconfig_add takes CONFIG_NAME=VALUE, not "${text}"`);
      return option;
    }),
  );
}

const allOn = (names: readonly string[]): [string, string][] => names.map((name) => [`CONFIG_${name}`, 'y']);

/** The file to hand to `make allnoconfig`. */
export function wantedConfig(additions: Options): string {
  return [...new Map([...allOn(NEEDED), ...additions])].map(([name, value]) => `${name}=${value}\n`).join('');
}

/** Kconfig drops what it cannot satisfy without a word. */
export function checkConfig(config: string, additions: Options, file: string): void {
  const options = new Map(config.split('\n').flatMap((line) => [readOption(line)].filter((option) => !!option)));
  const lost = [...additions, ...allOn(INDISPENSABLE)].filter(([name, value]) => (options.get(name) ?? 'n') !== value);
  if (lost.length === 0) return;
  const list = lost.map(([name, value]) => `${name}=${value}`).join(', ');
  throw new InputError(
    `the kernel's configuration came out without ${list}: misspelt, short of a dependency, or undone by another option`,
    { file },
  );
}
