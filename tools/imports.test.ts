import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from './testing/front-door.ts';

/** Each folder of `tools` may import those after it, so there is no circle. */
const TOOLS = ['cli', 'linux', 'run', 'board', 'scenario', 'results', 'io'].map((name) => `tools/${name}`);

/** What each part may import besides itself. */
const MAY_IMPORT = {
  kunit: [],
  'framework/input': [],
  'framework/kernel': [],
  'framework/of': ['framework/input', 'framework/kernel'],
  'framework/device': ['framework/kernel', 'framework/of'],
  'framework/clk': ['framework/input', 'framework/kernel', 'framework/of', 'framework/device'],
  'framework/drivers': ['framework'],
  suites: ['kunit', 'framework'],
  ...Object.fromEntries(
    TOOLS.map((part, index) => [part, [...TOOLS.slice(index + 1), 'suites', 'kunit', 'framework']]),
  ),
};

test('every folder of tools has its place in the order', () => {
  const folders = readdirSync(join(ROOT, 'tools'), { withFileTypes: true }).filter((entry) => entry.isDirectory());
  expect(folders.map(({ name }) => `tools/${name}`).sort()).toEqual(
    [...TOOLS, 'tools/released', 'tools/testing'].sort(),
  );
});

test.each(Object.entries(MAY_IMPORT))('%s imports only %j', (part, allowed) => {
  const sources = readdirSync(join(ROOT, part), { recursive: true }).filter(
    (name) => /(?<!\.test)\.ts$/.test(name) && !name.includes('fixtures'),
  );
  const imports = sources.flatMap((name) => {
    const file = join(part, name);
    const specifiers = readFileSync(join(ROOT, file), 'utf8').matchAll(/(?:from |import ?\(?)'(\.[^']*)'/g);
    return [...specifiers].map(([, specifier]) => ({ file, target: join(dirname(file), specifier) }));
  });
  expect(sources.length).toBeGreaterThan(0);
  expect(imports.filter(({ target }) => ![part, ...allowed].some((folder) => target.startsWith(`${folder}/`)))).toEqual(
    [],
  );
});
