import { spawnSync } from 'node:child_process';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { CLEAN_ENV, kunit, ROOT, scratch } from '../../../testing/front-door.ts';
import { suiteOf } from '../../../testing/suite-source.ts';

/** For each file: the lines that did not run, and how many branches and functions there are and ran. */
function figuresIn(cwd, folder) {
  const summary = JSON.parse(readFileSync(join(cwd, folder, 'coverage-summary.json'), 'utf8'));
  const records = readFileSync(join(cwd, folder, 'lcov.info'), 'utf8').matchAll(/^SF:(.*)\n([\s\S]*?)end_of_record/gm);
  return Object.fromEntries(
    [...records].map(([, file, body]) => {
      const { lines, branches, functions } = summary[join(cwd, file)];
      const unrun = [...body.matchAll(/^DA:(\d+),0$/gm)].map(([, line]) => line).join();
      return [file, { unrun, lines, branches, functions }];
    }),
  );
}

/** `exercise` is a module whose default export runs some of the code in `src`. */
function measureBothWays(cwd) {
  const c8 = join(ROOT, 'node_modules/c8/bin/c8.js');
  const flags = ['--all', '--include=src/**', '-r', 'lcovonly', '-r', 'json-summary', '-o', 'stock'];
  const stock = spawnSync(process.execPath, [c8, ...flags, process.execPath, 'plain.js'], { cwd, env: CLEAN_ENV });
  expect(String(stock.stderr)).toBe('');
  const run = kunit(['run', 'demo.ts', '--coverage_include=src', '--coverage_dir=ours'], { cwd });
  expect(run).toMatchObject({ status: 0, stderr: '' });
  return { stock: figuresIn(cwd, 'stock'), ours: figuresIn(cwd, 'ours') };
}

const DRIVERS = {
  'package.json': '{ "type": "module" }',
  'plain.js': "import exercise from './exercise.js'; await exercise();",
  'demo.ts': suiteOf("import exercise from './exercise.js';\nasync function c() { await exercise(); }"),
};

const VARIED = {
  'src/arrows.js': `export function used() { return 1; }
export const add = (a, b) => a + b;
export const scale = (rate, by = () => 2) =>
  rate * by();
export const ops = {
  round: (rate) => {
    return rate - (rate % 1000);
  },
  'set-rate': function () {
    return 0;
  },
  get parent() {
    return null;
  },
  async *each() {
    yield 1;
  },
};
ops.late = () => 0;
export default () => [1, 2].map((n) => n * 2);
`,
  'src/(group)/classes.js': `export class Plain {
  method() {
    return 1;
  }
  static unused() {
    return 2;
  }
}
export class Fields extends Plain {
  #rate = 0;
  static count = 0;
  handler = () => this.#rate;
  static {
    Fields.count = Fields.count ? 1 : 2;
  }
  constructor() {
    super();
  }
  set rate(value) {
    this.#rate = value;
  }
}
export class NeverMade {
  size = 1;

  grow() {
    this.size++;
  }
}
`,
  'src/café/flow.js': `// Comments and blank lines count, as does 'µ'.
export async function flow(list, options) {
  for (const item of list) {
    if (item > 10) {
      // Too large.
      continue;
    } else if (item < 0)
      break;
    else {
      await item;
    }
  }
  const limit =
    options?.limit ??
    (list.length > 5
      ? 'many'
      : 'few');
  try {
    JSON.parse('1');
  } catch (error) {
    throw new Error(\`no \${limit}\`, { cause: error });
  } finally {
    list.length ||= 1;
  }
  switch (limit) {
    case 'many':
      return 1;
    case 'few':
      break;
    default: {
      return 3;
    }
  }
  if (limit) return import.meta.url;

  // Never reached.
  return (
    limit &&
    0x10
  );
}
if (Math.PI < 3) {
  flow([]);
}
`,
  'src/no-semicolons.js': `export function first(a) {
\tif (a)
\t{
\t\treturn "yes"
\t}
\tconst b = a + 1000
\treturn b // after
}
/* c8 ignore next 3 */
export function ignored() {
\treturn 0
}
function used() {}
export { used as second }
`.replaceAll('\n', '\r\n'),
  'src/100% R&D #1/old.cjs': `const twice = (n) => n * 2;
exports.run = function (n) {
  return n ? twice(n) : 0;
};
exports.idle = () => {
  return require.resolve('./old.cjs');
};
`,
  'src/lazy.js': 'export const one = () => 1;\nexport function two() {\n  return 2;\n}\n',
  'src/unreached.js': 'export const never = () => 1;\n',
  'exercise.js': `import { createRequire } from 'node:module';
import all, { ops, scale, used } from './src/arrows.js';
import { Fields } from './src/(group)/classes.js';
import { flow } from './src/café/flow.js';
import * as bare from './src/no-semicolons.js';
import old from './old.cjs';
export default async () => {
  used(), all(), scale(1), ops.round(1), new Fields().method(), Object.values(bare)[0](1), old.run(1);
  await flow([1, 2]);
  (await import('./src/lazy.js')).one();
  if (!used()) await import('./src/unreached.js');
  createRequire(import.meta.url)('./src/by-node.cjs')(0);
};`,
  'old.cjs': "module.exports = require('./src/100% R&D #1/old.cjs');",
  'src/by-node.cjs': 'module.exports = (n) => {\n  if (n) {\n    return 1;\n  }\n};\n',
};

test('lines, branches and functions are those of stock c8, on code of many kinds', () => {
  const cwd = scratch({ ...DRIVERS, ...VARIED });
  const { stock, ours } = measureBothWays(cwd);
  expect(Object.keys(stock)).toHaveLength(8);
  expect(ours).toEqual(stock);
  const xml = readFileSync(join(cwd, 'ours/cobertura-coverage.xml'), 'utf8');
  expect(xml).toContain('filename="src/100% R&#38;D #1/old.cjs"');
});

test('and on a library that others wrote', () => {
  const cwd = scratch({
    ...DRIVERS,
    'exercise.js': `import { parse, stringify } from './src/index.js';
export default () => stringify(parse('a: &x [1, 0x2, "b", {c: ~}]\\nd: |\\n  text\\ne: *x # note\\n'));`,
  });
  cpSync(join(ROOT, 'node_modules/yaml/browser/dist'), join(cwd, 'src'), { recursive: true });
  const { stock, ours } = measureBothWays(cwd);
  // We leave out the few files that only pass on exports.
  expect(Object.keys(ours).length).toBeGreaterThan(60);
  expect(stock).toMatchObject(ours);
});
