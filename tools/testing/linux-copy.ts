import { execFileSync } from 'node:child_process';
import {
  existsSync,
  mkdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';

/** Lists the files of a copy that are its own, so that even an interrupted run's edits can be undone. */
const EDITS = '.edits';

/** A tree of links to another's files, which may be edited while the other is only read. */
export class LinuxCopy {
  readonly path: string;
  readonly #original: string;

  constructor(original: string, path: string) {
    [this.#original, this.path] = [realpathSync(original), path];
    const landmark = join(path, 'COPYING');
    if (!existsSync(landmark) || realpathSync(landmark) !== realpathSync(join(original, 'COPYING'))) this.#create();
    this.undoEdits();
  }

  #create(): void {
    const draft = `${this.path}.partial`;
    for (const folder of [draft, this.path]) rmSync(folder, { recursive: true, force: true });
    mkdirSync(dirname(draft), { recursive: true });
    execFileSync('cp', ['-as', this.#original, draft]);
    // kunit.py works in the tree that it really lies in.
    for (const folder of ['.git', 'tools/testing/kunit']) rmSync(join(draft, folder), { recursive: true, force: true });
    execFileSync('cp', ['-rL', join(this.#original, 'tools/testing/kunit'), join(draft, 'tools/testing')]);
    renameSync(draft, this.path);
  }

  /** Replaces a file with what `change` makes of the original. Returns its path. */
  edit(file: string, change: (text: string) => string): string {
    const path = join(this.path, file);
    writeFileSync(join(this.path, EDITS), `${file}\n`, { flag: 'a' });
    rmSync(path, { force: true });
    writeFileSync(path, change(readFileSync(join(this.#original, file), 'utf8')));
    return path;
  }

  undoEdits(): void {
    const list = join(this.path, EDITS);
    for (const file of existsSync(list) ? readFileSync(list, 'utf8').split('\n').filter(Boolean) : []) {
      rmSync(join(this.path, file), { force: true });
      symlinkSync(join(this.#original, file), join(this.path, file));
    }
    rmSync(list, { force: true });
  }
}
