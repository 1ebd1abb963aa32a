import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from './testing/front-door.ts';

/** What each part may import besides itself. */
const MAY_IMPORT = {
  kunit: [],
  'framework/input': [],
  'framework/kernel': [],
  'framework/of': ['framework/input', 'framework/kernel'],
  'framework/device': ['framework/kernel', 'framework/of'],
  'framework/clk': ['framework/kernel', 'framework/of', 'framework/device'],
  'framework/drivers': ['framework'],
  suites: ['kunit', 'framework'],
  tools: ['suites', 'kunit', 'framework'],
};

test.each(Object.entries(MAY_IMPORT))('%s imports only %j', (part, allowed) => {
  const sources = readdirSync(join(ROOT, part), { recursive: true }).filter(
    (name) => /(?<!\.test)\.ts$/.test(name) && !/fixtures|^testing/.test(name),
  );
  const imports = sources.flatMap((name) => {
    const file = join(part, name);
    const specifiers = readFileSync(join(ROOT, file), 'utf8').matchAll(/(?:from |import ?\(?)'(\.[^']*)'/g);
    return [...specifiers].map(([, specifier]) => ({ file, target: join(dirname(file), specifier) }));
  });
  expect(imports.length).toBeGreaterThan(0);
  expect(imports.filter(({ target }) => ![part, ...allowed].some((folder) => target.startsWith(`${folder}/`)))).toEqual(
    [],
  );
});
