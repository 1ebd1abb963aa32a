import { dirname, isAbsolute } from 'node:path';
import { InputError, type Place } from '../../input/input-error.ts';
import { type Budget, LIMITS } from '../limits.ts';

/** How the source reader reaches other files. It opens none by itself. */
export interface SourceFiles {
  /** The name by which to read and report the file at `path`, if there is one. */
  find(path: string): string | undefined;
  readText(file: string): string;
  readBytes(file: string): Uint8Array;
}

const NO_FILES: SourceFiles = { find: () => undefined, readText: () => '', readBytes: () => new Uint8Array() };

/** Finds and reads what `#include`, `/include/` and `/incbin/` name. */
export class Includes {
  constructor(
    readonly budget: Budget,
    readonly folders: readonly string[] = [],
    readonly files: SourceFiles = NO_FILES,
  ) {}

  /** Looks beside each of `neighbours`, and then in the include folders. */
  search(name: string, neighbours: readonly string[]): string | undefined {
    if (isAbsolute(name)) return this.files.find(name);
    for (const folder of [...neighbours.map((file) => dirname(file)), ...this.folders]) {
      // Not join(), which would take `..` out of a path that passes through a symbolic link.
      const file = this.files.find(`${folder}/${name}`);
      if (file !== undefined) return file;
    }
    return undefined;
  }

  find(name: string, neighbours: readonly string[], place: Place): string {
    this.budget.spend('included files', 1, place);
    const file = this.search(name, neighbours);
    if (file !== undefined) return file;
    if (this.files === NO_FILES) throw new InputError(`cannot include "${name}": this source is not a file`, place);
    const folders = [...new Set([...neighbours.map((neighbour) => dirname(neighbour)), ...this.folders])];
    const searched = folders.length > 0 && !isAbsolute(name) ? ` in ${folders.join(', ')}` : '';
    throw new InputError(`cannot find "${name}"${searched}; name its include folder with -I`, place);
  }

  /** `open` lists the files being read, outermost first. One may include itself for as long as a guard ends it. */
  readText(file: string, open: readonly string[], place: Place): string {
    if (open.length > LIMITS.includeDepth) {
      const repeated = open.find((name, index) => open.includes(name, index + 1));
      if (repeated === undefined) {
        throw new InputError(`includes nest deeper than the limit of ${LIMITS.includeDepth}`, place);
      }
      const start = open.indexOf(repeated);
      throw new InputError(
        `include cycle: ${open.slice(start, open.indexOf(repeated, start + 1) + 1).join(' -> ')}`,
        place,
      );
    }
    const text = this.files.readText(file);
    // What a cycle reads again is charged lightly, so that it is reported as a cycle and not as a size.
    this.budget.spend('bytes of source', open.includes(file) ? text.length >> 3 : text.length, place);
    return text;
  }

  readBytes(file: string, place: Place): Uint8Array {
    const bytes = this.files.readBytes(file);
    this.budget.spend('bytes of source', bytes.length, place);
    return bytes;
  }
}
