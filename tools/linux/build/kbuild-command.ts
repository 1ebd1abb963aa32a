import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { KernelFolders } from './spec.ts';

/** How kbuild called the compiler, without what was particular to one file. */
export interface KbuildCommand {
  /** Such as `gcc`, or `ccache gcc`. */
  readonly compiler: readonly string[];
  /** Each path into the source starts with the mirror's. */
  readonly flags: readonly string[];
  readonly width: '-m32' | '-m64';
}

/** A file that every kernel has, and that has no flags of its own. */
const SAMPLE = 'drivers/base/.platform.o.cmd';
const PARTICULAR = /^(-Wp,-MM?D|-D(__)?KBUILD_|-f\w+-prefix-map=|-I(.*\/)?drivers\/base\/?$|-Werror$)/;

export function readKbuildCommand({ objects }: KernelFolders): KbuildCommand {
  const [, line = ''] = /:= (.*) -c -o /.exec(readFileSync(join(objects, SAMPLE), 'utf8')) ?? [];
  const words = line.replaceAll(' -I ', ' -I').replaceAll("'", '').trim().split(/\s+/);
  const firstFlag = words.findIndex((word) => word.startsWith('-'));
  const flags = words
    .slice(firstFlag)
    .filter((word) => !PARTICULAR.test(word))
    .map((word) => word.replace(/^(-I)?(\.\.\/.*)/, (_, flag = '', path: string) => flag + resolve(objects, path)));
  return { compiler: words.slice(0, firstFlag), flags, width: flags.includes('-m32') ? '-m32' : '-m64' };
}
