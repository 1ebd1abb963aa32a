import { readText } from '../../io/read-file.ts';
import { isSwitch } from './option.ts';
import { parseSettings } from './settings.ts';
import { type Solver, wantedValue } from './solver.ts';
import { quote } from './tokens.ts';

/** By name without `CONFIG_`. An option that is off or has no value is left out; a string has no quotes. */
export type ConfigValues = ReadonlyMap<string, string>;

/** As in a kernel's .config, an option that is off gets a line only if the user could have turned it on. */
export function formatDotConfig(solver: Solver): string {
  const lines = ['# Written by kunit-ts. To change it, edit a .kunitconfig or use --kconfig_add.'];
  for (const option of solver.kconfig.options.values()) {
    const value = solver.value(option);
    const visible = solver.visibility(option) > 0;
    if (isSwitch(option) && value === 'n') {
      if (visible) lines.push(`# CONFIG_${option.name} is not set`);
    } else if (option.type === 'string') {
      if (visible || value !== '') lines.push(`CONFIG_${option.name}=${quote(value)}`);
    } else if (value !== '') {
      lines.push(`CONFIG_${option.name}=${value}`);
    }
  }
  return `${lines.join('\n')}\n`;
}

export function parseDotConfig(text: string, file: string): ConfigValues {
  const settings = [...parseSettings(text, file).values()].filter(({ value }) => value !== 'n');
  return new Map(settings.map(({ name, value }) => [name, wantedValue(value)]));
}

/** The values in a stored .config. */
export function readDotConfig(file: string): ConfigValues {
  return parseDotConfig(readText(file), file);
}
