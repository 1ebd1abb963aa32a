import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from './testing/front-door.ts';

/** Each folder of `tools` may import those after it, so there is no circle. */
const TOOLS = ['cli', 'linux', 'run', 'board', 'scenario', 'results', 'io'].map((name) => `tools/${name}`);

/** Each part of `tools/linux` may import those before it. */
const LINUX = ['settings.ts', 'tree', 'build', 'machine', 'agent', 'api', 'board', 'checks', 'suites', 'commands'];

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

/** Every import of the source files below a folder. */
function importsOf(part) {
  const sources = readdirSync(join(ROOT, part), { recursive: true }).filter(
    (name) => /(?<!\.test)\.ts$/.test(name) && !name.includes('fixtures'),
  );
  expect(sources.length).toBeGreaterThan(0);
  return sources.flatMap((name) => {
    const file = join(part, name);
    const specifiers = readFileSync(join(ROOT, file), 'utf8').matchAll(/(?:from |import ?\(?)'(\.[^']*)'/g);
    return [...specifiers].map(([, specifier]) => ({ file, target: join(dirname(file), specifier) }));
  });
}

test.each(Object.entries(MAY_IMPORT))('%s imports only %j', (part, allowed) => {
  const isAllowed = ({ target }) => [part, ...allowed].some((folder) => target.startsWith(`${folder}/`));
  expect(importsOf(part).filter((one) => !isAllowed(one))).toEqual([]);
});

test('the parts of tools/linux import one way', () => {
  expect(readdirSync(join(ROOT, 'tools/linux')).sort()).toEqual(LINUX.toSorted());
  const rank = (path) => (path.startsWith('tools/linux/') ? LINUX.indexOf(path.split('/')[2]) : -1);
  expect(importsOf('tools/linux').filter(({ file, target }) => rank(target) > rank(file))).toEqual([]);
});
