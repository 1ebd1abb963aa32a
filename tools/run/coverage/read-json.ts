import { InputError, type Place } from '../../../framework/input/input-error.ts';
import { readText } from '../../io/read-file.ts';

export interface JsonFile {
  readonly members: Readonly<Record<string, unknown>>;
  /** The line on which a member is first named. */
  placeOf(name: string): Place;
}

const lineAt = (text: string, offset: number): number => text.slice(0, offset).split('\n').length;

/** Whether `start` could still turn out to be JSON. */
function isSoundSoFar(start: string): boolean {
  try {
    JSON.parse(start);
    return true;
  } catch (error) {
    const position = /at position (\d+)(?: \(.*\))?$/.exec(String(error))?.[1];
    return position ? Number(position) >= start.length : String(error).endsWith('Unexpected end of JSON input');
  }
}

/** V8 gives no position for an unexpected token, so this looks for the longest start of the text that it accepts. */
function offsetOfFault(text: string): number {
  let [sound, broken] = [0, text.length + 1];
  while (broken - sound > 1) {
    const middle = (sound + broken) >> 1;
    if (isSoundSoFar(text.slice(0, middle))) sound = middle;
    else broken = middle;
  }
  return sound;
}

/** Reads one of our own JSON files, whose `format` member is `kunit-ts ${what}`. */
export function readJson(file: string, what: string, newestVersion: number): JsonFile {
  const text = readText(file).trimEnd();
  let members: Record<string, unknown> | null;
  try {
    members = JSON.parse(text);
  } catch {
    throw new InputError(`it is not valid JSON, so not a ${what}`, { file, line: lineAt(text, offsetOfFault(text)) });
  }
  const placeOf = (name: string): Place => {
    const offset = text.indexOf(JSON.stringify(name));
    return { file, line: offset < 0 ? undefined : lineAt(text, offset) };
  };
  if (members?.format !== `kunit-ts ${what}`) throw new InputError(`it is not a ${what}`, { file });
  if (members.version !== newestVersion) {
    throw new InputError(`its version, ${members.version}, needs a newer kunit-ts`, placeOf('version'));
  }
  return { members, placeOf };
}
