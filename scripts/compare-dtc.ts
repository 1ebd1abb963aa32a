// Holds the devicetree compiler against cpp and dtc, on every board and overlay of a kernel tree. It writes nothing there.
import { execFileSync, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { writeBlob } from '../framework/of/blob/write-blob.ts';
import { readDevicetreeFile } from '../tools/board/dt/read-devicetree.ts';
import { CACHE } from '../tools/testing/cache.ts';

const USAGE = `usage: npx tsx scripts/compare-dtc.ts TREE [--arch arm,arm64,riscv] [--only REGEX] [--dtc PROGRAM] [--cache DIR]`;
const INCLUDES = 'scripts/dtc/include-prefixes';
const BIG_OUTPUT = { maxBuffer: 1 << 28 };

const { positionals, values: flags } = parseArgs({
  allowPositionals: true,
  options: {
    arch: { type: 'string', default: 'arm,arm64,riscv' },
    only: { type: 'string', default: '' },
    dtc: { type: 'string', default: 'dtc' },
    cache: { type: 'string', default: join(CACHE, 'compare-dtc') },
  },
});
const [tree] = positionals;
if (!tree || !existsSync(join(tree, INCLUDES))) {
  console.error(`${USAGE}\nTREE is a Linux source tree.`);
  process.exit(2);
}
const cacheRoot = resolve(flags.cache);
process.chdir(tree);

/** The two calls that `kunit dt compile` makes, without a process for each board. */
function compile(file: string, symbols: boolean): Uint8Array {
  return writeBlob(readDevicetreeFile(file, { includeDirs: [INCLUDES], symbols }));
}

function filesUnder(folder: string): string[] {
  const paths = readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((name) => join(folder, name));
  return paths.filter((path) => statSync(path, { throwIfNoEntry: false })?.isFile()).sort();
}

/** Named after the tools and every file that they could read, so that it is never stale. */
function cacheFolder(): string {
  const hash = createHash('sha256');
  for (const tool of ['cpp', flags.dtc]) hash.update(execFileSync(tool, ['--version']));
  const boardFolders = readdirSync('arch').map((arch) => `arch/${arch}/boot/dts`);
  for (const file of [...boardFolders.filter(existsSync), 'include/dt-bindings'].flatMap(filesUnder)) {
    hash.update(file).update(readFileSync(file));
  }
  return join(cacheRoot, hash.digest('hex').slice(0, 16));
}

/** The kernel build's two commands. Throws their complaint if either fails. */
function referenceBlob(file: string, symbols: boolean): Buffer {
  const cached = join(cache, `${file}${symbols ? '.symbols' : ''}.dtb`);
  if (existsSync(cached)) return readFileSync(cached);
  const run = (program: string, args: string[], input?: Buffer): Buffer => {
    const { status, stdout, stderr } = spawnSync(program, args, { input, ...BIG_OUTPUT });
    if (status !== 0) throw new Error(`${program} refuses it: ${String(stderr).trim().split('\n')[0]}`);
    return stdout;
  };
  const text = run('cpp', ['-nostdinc', '-I', INCLUDES, '-undef', '-D__DTS__', '-x', 'assembler-with-cpp', file]);
  const dtcFlags = ['-q', '-I', 'dts', '-O', 'dtb', '-i', dirname(file), '-i', INCLUDES, ...(symbols ? ['-@'] : [])];
  const blob = run(flags.dtc, dtcFlags, text);
  mkdirSync(dirname(cached), { recursive: true });
  writeFileSync(`${cached}.${process.pid}`, blob);
  renameSync(`${cached}.${process.pid}`, cached);
  return blob;
}

function decompile(blob: Uint8Array): string {
  return execFileSync(flags.dtc, ['-q', '-s', '-I', 'dtb', '-O', 'dts'], {
    input: blob,
    encoding: 'utf8',
    ...BIG_OUTPUT,
  });
}

/** `same bytes`, `same text`, or else what is wrong. */
function compare(file: string, symbols: boolean): string {
  try {
    const [reference, ours] = [referenceBlob(file, symbols), compile(file, symbols)];
    if (reference.equals(ours)) return 'same bytes';
    const [wanted = [], got = []] = [reference, ours].map((blob) => decompile(blob).split('\n'));
    const line = wanted.findIndex((text, index) => text !== got[index]);
    return line < 0 && wanted.length === got.length
      ? 'same text'
      : `dtc: ${wanted[line]?.trim()}\n  ours: ${got[line]?.trim()}`;
  } catch (error) {
    return error instanceof Error ? error.message : String(error);
  }
}

const cache = cacheFolder();
const sources = flags.arch
  .split(',')
  .flatMap((arch) => filesUnder(`arch/${arch}/boot/dts`))
  .filter((file) => new RegExp(flags.only).test(file));
const GROUPS = [
  { title: 'boards', suffix: '.dts', symbols: false },
  { title: 'overlays', suffix: '.dtso', symbols: false },
  { title: 'overlays with -@', suffix: '.dtso', symbols: true },
];

for (const { title, suffix, symbols } of GROUPS) {
  const files = sources.filter((file) => file.endsWith(suffix));
  const tally = { 'same bytes': 0, 'same text': 0 };
  for (const file of files) {
    const verdict = compare(file, symbols);
    if (verdict === 'same bytes' || verdict === 'same text') tally[verdict]++;
    else console.log(`${file}${symbols ? ' -@' : ''}\n  ${verdict}`);
  }
  const agreeing = tally['same bytes'] + tally['same text'];
  console.log(`${title}: ${agreeing} of ${files.length} agree (${tally['same bytes']} byte for byte)`);
  if (agreeing < files.length || sources.length === 0) process.exitCode = 1;
}
