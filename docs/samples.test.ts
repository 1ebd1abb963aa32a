import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { ROOT, scratch } from '../tools/testing/front-door.ts';
import { fencesOf, PAGES, readPage as read, runSamples } from '../tools/testing/manual.ts';

describe.each(PAGES)('%s', (page) => {
  test('its samples do what it says', () => {
    expect(fencesOf(page).filter(({ language, file }) => ['ts', 'clk'].includes(language) && !file)).toEqual([]);
    runSamples(page);
  });

  test('its links lead somewhere', () => {
    const targets = [...read(page).matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(([, target]) => target);
    expect(targets.filter((target) => !existsSync(join(ROOT, dirname(page), target)))).toEqual([]);
  });
});

test('the README lists every page', () => {
  expect(PAGES.slice(1).filter((page) => !read('README.md').includes(`(${page})`))).toEqual([]);
});

test('the TypeScript samples pass the type checker', () => {
  const samples = PAGES.flatMap((page) =>
    fencesOf(page)
      .filter(({ language }) => language === 'ts')
      .map(({ file, body }) => [`${page}/${file}`, body]),
  );
  const paths = { 'kunit-ts': [join(ROOT, 'kunit/index.ts')], 'kunit-ts/*': [join(ROOT, 'suites/api/*.ts')] };
  const compilerOptions = {
    paths,
    rootDir: '/',
    rewriteRelativeImportExtensions: false,
    typeRoots: [join(ROOT, 'node_modules/@types')],
  };
  const cwd = scratch({
    ...Object.fromEntries(samples),
    'package.json': '{ "type": "module" }',
    'tsconfig.json': JSON.stringify({
      extends: join(ROOT, 'tsconfig.json'),
      compilerOptions,
      include: ['**/*.ts'],
      exclude: [],
    }),
  });
  expect(spawnSync(join(ROOT, 'node_modules/.bin/tsc'), { cwd, encoding: 'utf8' })).toMatchObject({
    stdout: '',
    status: 0,
  });
});
