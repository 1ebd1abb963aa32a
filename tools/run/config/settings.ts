import { formatPlace, InputError, type Place } from '../../../framework/input/input-error.ts';
import { excerpt, type Line, LineReader } from './line-reader.ts';

/** One line of a .kunitconfig or a .config. `value` is as written: a string keeps its quotes. */
export interface Setting {
  readonly name: string;
  readonly value: string;
  readonly place: Place;
}

export type Settings = Map<string, Setting>;

const ASSIGNMENT = /^CONFIG_(\w+)\s*=\s*("(?:[^"\\]|\\.)*"|[^\s"]+)(?:\s+#.*)?$/s;
const NOT_SET = /^#\s*CONFIG_(\w+)\s+is\s+not\s+set$/;

function hintFor(text: string): string {
  if (/^CONFIG_\w+=?$/.test(text)) return `; did you mean "${text.replace('=', '')}=y"?`;
  return /^(?!CONFIG_)\w+=\S+$/.test(text) ? `; did you mean "CONFIG_${text.replace(/^config_/i, '')}"?` : '';
}

/** Nothing for a comment or a blank line. */
export function parseSetting({ text: untrimmed, place }: Line): Setting | undefined {
  const text = untrimmed.trim();
  const [, name, value = 'n'] = ASSIGNMENT.exec(text) ?? NOT_SET.exec(text) ?? [];
  if (name) return { name, value, place };
  if (text === '' || text.startsWith('#')) return undefined;
  throw new InputError(`expected CONFIG_NAME=VALUE, but found "${excerpt(text)}"${hintFor(excerpt(text))}`, place);
}

/** Within one file the last word on an option stands, as in kunit.py. */
export function parseSettings(text: string, file: string): Settings {
  const settings: Settings = new Map();
  const lines = new LineReader(text, file);
  for (let line = lines.next(); line; line = lines.next()) {
    const setting = parseSetting(line);
    if (setting) settings.set(setting.name, setting);
  }
  return settings;
}

export function formatSetting({ name, value }: Setting): string {
  return `CONFIG_${excerpt(name)}=${excerpt(value)}`;
}

/** Joins the settings of several files, which must agree. */
export function mergeSettings(files: readonly Settings[]): Settings {
  const merged: Settings = new Map();
  for (const setting of files.flatMap((settings) => [...settings.values()])) {
    const earlier = merged.get(setting.name);
    if (earlier && earlier.value !== setting.value) {
      const reason = `${formatSetting(setting)} conflicts with ${formatSetting(earlier)} at ${formatPlace(earlier.place)}`;
      throw new InputError(reason, setting.place);
    }
    merged.set(setting.name, earlier ?? setting);
  }
  return merged;
}
