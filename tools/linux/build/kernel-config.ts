import { readFileSync } from 'node:fs';
import { InputError } from '../../../framework/input/input-error.ts';

/** Values by name, `CONFIG_` and all. An option that is not set has the value `n`. */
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

/** `allOn(['KUNIT'])` is `CONFIG_KUNIT=y`. */
export const allOn = (names: readonly string[]): Options => new Map(names.map((name) => [`CONFIG_${name}`, 'y']));

export function configText(options: Options): string {
  return [...options]
    .map(([name, value]) => (value === 'n' ? `# ${name} is not set\n` : `${name}=${value}\n`))
    .join('');
}

/** The options of a `.config` that Kconfig wrote. */
export function readConfig(file: string): Options {
  const lines = readFileSync(file, 'utf8').split('\n');
  return new Map(lines.map(readOption).filter((option) => !!option));
}

/** Kconfig drops what it cannot satisfy without a word. */
export function checkConfig(file: string, required: Options): void {
  const options = readConfig(file);
  const lost = [...required].filter(([name, value]) => (options.get(name) ?? 'n') !== value);
  if (lost.length === 0) return;
  const list = lost.map(([name, value]) => `${name}=${value}`).join(', ');
  throw new InputError(
    `the kernel's configuration came out without ${list}: misspelt, short of a dependency, or undone by another option`,
    { file },
  );
}
