import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { ROOT, scratch } from '../tools/testing/front-door.ts';
import { fencesOf, PAGES, pagesWithSamples, readPage as read, runSamples } from '../tools/testing/manual.ts';

/** What GitHub makes of a page's headings. */
function anchorsOf(page: string): string[] {
  const prose = read(page).replace(/^```[\s\S]*?^```$/gm, '');
  return [...prose.matchAll(/^#+ (.*)/gm)].map(([, heading = '']) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );
}

function leadsSomewhere(link: string, from: string): boolean {
  const [file, anchor] = link.split('#');
  const page = file ? join(dirname(from), file) : from;
  return existsSync(join(ROOT, page)) && (anchor === undefined || anchorsOf(page).includes(anchor));
}

test.each(pagesWithSamples({ needsLinux: false }))('the samples of %s do what it says', (page) => runSamples(page));

describe.each(PAGES)('%s', (page) => {
  test('its TypeScript and scenarios are saved, so that they are checked', () => {
    expect(fencesOf(page).filter(({ language, file }) => ['ts', 'clk'].includes(language) && !file)).toEqual([]);
  });

  test('its links lead somewhere', () => {
    const links = [...read(page).matchAll(/\]\((?!https?:)([^)]+)/g)].map(([, link = '']) => link);
    expect(links.filter((link) => !leadsSomewhere(link, page))).toEqual([]);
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
