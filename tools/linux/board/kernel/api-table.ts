/** Compiles the C behind the API, and finds out which of it the tree lacks. */
import { dirname, join } from 'node:path';
import { InputError } from '../../../../framework/input/input-error.ts';
import { writeWhole } from '../../../io/write-file.ts';
import '../../api/calls/index.ts';
import { type CTable, printTable } from '../../api/c-table.ts';
import { pathOfC } from '../../build/c-source.ts';
import type { Compiled } from '../../build/compile.ts';
import { Cached } from '../../tree/cache.ts';
import { type DriverBuild, hasFailed } from './driver-objects.ts';

export interface ApiTable {
  readonly object: Compiled;
  readonly lacking: readonly string[];
}

/** An argument that has turned from a number into a pointer would otherwise be passed all the same. */
const STRICT = ['-Werror=int-conversion', '-Werror=implicit-function-declaration'];

/** The path of a file with this text, which stays the same from run to run. */
export function generatedFile(name: string, text: string, buildDir: string): string {
  const cached = new Cached<string>(buildDir, name, text);
  const known = cached.find();
  if (known) return known;
  const source = join(cached.open(), name);
  writeWhole(source, text);
  return cached.keep(source, dirname(source));
}

/** An error within a macro names our line only in one of the notes that follow it. */
function entriesInError(output: string, { entries }: CTable): string[] {
  let isError = false;
  return output.split('\n').flatMap((line) => {
    const [, place = '', kind] = /^(.*?): (error|warning|note): /.exec(line) ?? [];
    if (kind && kind !== 'note') isError = kind === 'error';
    return (isError && entries.get(Number(/api-table\.c:(\d+)/.exec(place)?.[1]))) || [];
  });
}

export async function compileApiTable({ compiler, view }: DriverBuild, buildDir: string): Promise<ApiTable> {
  const flags = [`-I${dirname(pathOfC('agent/c/api.h'))}`, ...STRICT];
  const key = [compiler.command, printTable(new Set()).text];
  const cached = new Cached<Pick<Compiled, 'inputs'> & Pick<ApiTable, 'lacking'>>(buildDir, 'api', key);
  const known = cached.find(({ inputs }) => Object.entries(inputs).every(([path, hash]) => view.hash(path) === hash));
  const lacking = new Set(known?.lacking);
  for (;;) {
    const table = printTable(lacking);
    const object = await compiler.compile({ source: generatedFile('api-table.c', table.text, buildDir), flags });
    if (!hasFailed(object)) {
      if (!known) cached.keep({ inputs: object.inputs, lacking: [...lacking] });
      return { object, lacking: [...lacking] };
    }
    const more = entriesInError(object.output, table).filter((entry) => !lacking.has(entry));
    if (more.length === 0) throw new InputError(`the kernel failed to build\n${object.complaint}`);
    for (const entry of more) lacking.add(entry);
  }
}
