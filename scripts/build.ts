// Builds dist/. docs/architecture.md says what is in it, and why.
import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { type BuildOptions, build, type Plugin, transform } from 'esbuild';
import { allCode, usedCode } from './code-cache.ts';

const root = fileURLToPath(new URL('..', import.meta.url));
const dist = join(root, 'dist');
const API = {
  'kunit-ts': { in: 'suites/api/harness.ts', out: 'api' },
  'kunit-ts/clk': { in: 'suites/api/clk.ts', out: 'api-clk' },
  'kunit-ts/of': { in: 'suites/api/of.ts', out: 'api-of' },
  'kunit-ts/board': { in: 'suites/api/board.ts', out: 'api-board' },
  'kunit-ts/vitest': { in: 'suites/api/vitest.ts', out: 'api-vitest' },
};

const sha256 = (content: string | Buffer): string => createHash('sha256').update(content).digest('hex');

/** A case is named after its function, which the bundler may rename. Pinning names slows code, so only suites pay. */
const keepCaseNames: Plugin = {
  name: 'keep-case-names',
  setup(plugin) {
    plugin.onLoad({ filter: /[\\/]suites[\\/].*\.ts$/ }, ({ path }) => {
      const source = readFileSync(path, 'utf8');
      if (!source.includes('KUNIT_CASE')) return undefined;
      const options = { loader: 'ts', keepNames: true, sourcefile: path, sourcemap: 'inline' } as const;
      // With a syntax error, the build reads the file itself and reports it.
      return transform(source, options).then(
        ({ code }) => ({ contents: code }),
        () => undefined,
      );
    });
  },
};

function compile(options: BuildOptions) {
  return build({
    absWorkingDir: root,
    outdir: 'dist',
    bundle: true,
    platform: 'node',
    target: 'node20',
    sourcemap: true,
    external: [
      '@bcoe/v8-coverage',
      '@jridgewell/trace-mapping',
      'istanbul-*',
      '@zone-eu/mailsplit',
      'ajv',
      'c8',
      'diff',
      'esbuild',
      'fast-check',
      'libmime',
      'tap-parser',
      'vitest',
      'watchpack',
      'yaml',
    ],
    alias: { 'string-width': './scripts/ascii-width.ts' },
    plugins: [keepCaseNames],
    logLevel: 'warning',
    ...options,
    write: false,
    metafile: true,
  }).catch(() => process.exit(1));
}

const modules = await compile({
  entryPoints: [...Object.values(API), { in: 'tools/cli/launch/plain-worker.ts', out: 'plain-worker' }],
  format: 'esm',
  splitting: true,
  // Coverage is measured on these, and code that was shaken out would count as covered.
  treeShaking: false,
});
const bundles = await compile({
  entryPoints: { 'command.bundle': 'tools/cli/main.ts', 'worker.bundle': 'tools/cli/worker-main.ts' },
  format: 'cjs',
  sourcemap: 'external',
  minifyWhitespace: true,
  supported: { 'dynamic-import': false },
  define: { 'import.meta.url': '__url' },
  // Node's globals are getters, which code that is not optimised calls at every use.
  banner: { js: "(function (module, require, __url) { 'use strict'; const { Buffer, process } = globalThis;" },
  footer: { js: '})' },
});
const launchers = await compile({
  entryPoints: ['tools/cli/launch/kunit.ts', 'tools/cli/launch/worker.ts'],
  format: 'cjs',
  sourcemap: false,
  outExtension: { '.js': '.cjs' },
  define: { 'import.meta.url': '__url' },
  banner: { js: "const __url = require('node:url').pathToFileURL(__filename);" },
});

const files = new Map<string, string>();
for (const { path, text } of [modules, bundles, launchers].flatMap(({ outputFiles }) => outputFiles)) {
  if (path.endsWith('.bundle.js') && Buffer.byteLength(text) !== text.length) {
    throw new Error(`${path} must be ASCII: write the other characters of its regular expressions as \\u escapes`);
  }
  // A bundle's hash ties its compiled code to it.
  files.set(basename(path), path.endsWith('.bundle.js') ? `${text}// ${sha256(text)}` : text);
}

const exportedNames = Object.entries(API).map(([name, { out }]) => [
  name,
  modules.metafile.outputs[`dist/${out}.js`]?.exports,
]);
files.set('entry-points.json', JSON.stringify(Object.fromEntries(exportedNames)));

const inputs = Object.keys({ ...modules.metafile.inputs, ...bundles.metafile.inputs });
const stamps = inputs
  .filter((path) => !path.includes('node_modules/'))
  .map((path) => [path, [statSync(join(root, path)).mtimeMs, sha256(readFileSync(join(root, path)))]]);
files.set('sources.json', JSON.stringify(Object.fromEntries(stamps)));

/** Each file is replaced whole, since a command may be running. */
function write(name: string, content: string | Buffer): void {
  const draft = join(dist, `.${name}.${process.pid}`);
  writeFileSync(draft, content, { mode: name === 'kunit.cjs' ? 0o755 : 0o644 });
  renameSync(draft, join(dist, name));
}

function writeCode(bundle: string, compileToCode: (path: string) => Buffer): void {
  const path = join(dist, bundle);
  write(`${bundle}.v8`, Buffer.concat([readFileSync(path).subarray(-64), compileToCode(path)]));
}

mkdirSync(dist, { recursive: true });
for (const [name, content] of files) write(name, content);
for (const name of readdirSync(dist)) {
  if (!files.has(name) && !/^types$|^\.|\.v8$/.test(name)) rmSync(join(dist, name), { force: true });
}
writeCode('worker.bundle.js', allCode);
writeCode('command.bundle.js', usedCode);
