import { dirname, relative, resolve } from 'node:path';
import { InputError } from '../../../../framework/input/input-error.ts';
import { printable } from '../../../io/printable.ts';
import { writeNew } from '../../../io/write-file.ts';
import { type BoardFile, DRIVERS_PROPERTY } from '../../tree/board-file.ts';
import { quoted } from './draft.ts';

/** Writes a made-up board as a source that can be edited, and then named like any other. */
export function saveBoard({ name, path, source, madeUp, drivers = [] }: BoardFile, file: string): void {
  if (source === undefined) throw new InputError(`${name} is not made up, so there is nothing to save: it is ${path}`);
  const folder = dirname(resolve(file));
  const paths = drivers.map((driver) => (driver.startsWith(`${folder}/`) ? relative(folder, driver) : driver));
  const named = paths.length > 0 ? `/ { ${DRIVERS_PROPERTY} = ${paths.map(quoted).join(', ')}; };\n` : '';
  writeNew(file, `// Made up by kunit-ts from ${printable(madeUp?.origin ?? name)}.\n${source}${named}`);
}
