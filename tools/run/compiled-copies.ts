import { dirname, parse, relative } from 'node:path';
import { counted } from '../../framework/input/counted.ts';
import { readText } from '../io/read-file.ts';
import { tell } from '../io/streams.ts';

const TYPESCRIPT = /\.([cm]?ts|tsx)$/i;
const JAVASCRIPT = /\.([cm]?js|jsx)$/i;
const OUTPUT_FOLDER = /(^|[\\/])(dist|build|out|lib)[\\/]/;
/** `name: 'my-pll'`, or the first argument of a helper that makes the suite. */
const SUITE_NAME = /(?:\bname:|^export [^(\n]*\()\s*['"]([^'"\n]+)['"]/m;

function isCopyOf(copy: string, source: string, root: string): boolean {
  if (parse(copy).name !== parse(source).name) return false;
  if (dirname(copy) !== dirname(source) && !OUTPUT_FOLDER.test(relative(root, copy))) return false;
  const [text, name] = [readText(copy), SUITE_NAME.exec(readText(source))?.[1]];
  return (
    text.includes('//# sourceMappingURL=') ||
    (name !== undefined && [`'${name}'`, `"${name}"`].some((quoted) => text.includes(quoted)))
  );
}

/** Leaves out what a compiler made of a TypeScript file that is also there: its suites would run twice, and stale. */
export function withoutCompiledCopies(paths: readonly string[], root: string): string[] {
  const sources = paths.filter((path) => TYPESCRIPT.test(path));
  const copies = paths.filter(
    (path) => JAVASCRIPT.test(path) && sources.some((source) => isCopyOf(path, source, root)),
  );
  const others = copies.length > 1 ? ` and ${counted(copies.length - 1, 'other file')}` : '';
  if (copies.length > 0) tell(`${copies[0]}${others}: passed over, as compiled from TypeScript that runs instead`);
  return paths.filter((path) => !copies.includes(path));
}
