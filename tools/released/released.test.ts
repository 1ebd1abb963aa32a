/**
 * What a release promised, it keeps. Each folder in fixtures/ holds one release's exported names and flags, and files
 * that it wrote. Never edit one: add a folder for the next release.
 */
import { spawnSync } from 'node:child_process';
import { appendFileSync, cpSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { CAN_RUN_FAKES, fakeLinux } from '../linux/suites/fixtures/fake-linux.ts';
import { kunit, ROOT, scratch } from '../testing/front-door.ts';
import { verdictsIn } from '../testing/suite-source.ts';
import { flagsIn } from './fixtures/flags-in.ts';

const node = (args, cwd) => spawnSync(process.execPath, args, { cwd, encoding: 'utf8' });

/** Each release asks about the same commands. */
const helps = new Map();
function helpOf(command) {
  if (!helps.has(command)) helps.set(command, kunit([...command.split(' '), '--help']).stdout);
  return helps.get(command);
}

describe.each(['0.1.0', '8642c8a'])('release %s', (version) => {
  const folder = join(ROOT, 'tools/released/fixtures', version);
  const stored = (name) => readFileSync(join(folder, name), 'utf8');
  const entries = Object.entries(JSON.parse(stored('exports.json')));

  /** A user's project that holds the release's files, and has this checkout installed. */
  function project(files = {}) {
    const cwd = scratch(files);
    cpSync(folder, cwd, { recursive: true });
    mkdirSync(join(cwd, 'node_modules'));
    symlinkSync(ROOT, join(cwd, 'node_modules/kunit-ts'));
    return cwd;
  }

  test.each(entries)('%s exports its values', (entry, { values }) => {
    const { stdout } = node(
      ['-e', `import('${entry}').then((all) => console.log(Object.keys(all).join()))`],
      project(),
    );
    const exported = stdout.trim().split(',');
    expect(values.filter((name) => !exported.includes(name))).toEqual([]);
  });

  test('its types are exported, and a suite written for it passes the type checker', () => {
    const { exports } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
    // The sources of the declarations, which only `prepare` writes.
    const sourceOf = (entry) => exports[entry.replace('kunit-ts', '.')].types.replace(/dist\/types\/(.*)\.d/, '$1');
    const paths = Object.fromEntries(entries.map(([entry]) => [entry, [join(ROOT, sourceOf(entry))]]));
    const compilerOptions = { paths, rootDir: '/', typeRoots: [join(ROOT, 'node_modules/@types')] };
    const cwd = project({
      'package.json': '{ "type": "module" }',
      'tsconfig.json': JSON.stringify({
        extends: join(ROOT, 'tsconfig.json'),
        compilerOptions,
        include: ['*.ts'],
        exclude: [],
      }),
      ...Object.fromEntries(
        entries.map(([entry, { types }], n) => [`types-${n}.ts`, `export type { ${types} } from '${entry}';`]),
      ),
    });
    expect(node([join(ROOT, 'node_modules/.bin/tsc')], cwd)).toMatchObject({ stdout: '', status: 0 });
  });

  test.each(Object.entries(JSON.parse(stored('flags.json'))))('kunit %s takes its flags', (command, flags) => {
    const stdout = helpOf(command);
    expect(stdout).toMatch(new RegExp(`^kunit ${command}\\b`));
    const today = flagsIn(stdout);
    expect(flags.filter((flag) => !today.includes(flag))).toEqual([]);
  });

  test('its suite and its scenario get the verdicts that they got', () => {
    const { stdout } = kunit(['run', 'suite.ts', 'pll.clk', '--raw_output=kunit'], { cwd: project() });
    expect(verdictsIn(stdout)).toEqual(verdictsIn(stored('run.ktap')));
  });

  test('its KTAP is read whole, with escapes, notices and failure messages', () => {
    const { status, stdout } = kunit(['parse', 'run.ktap'], { cwd: project() });
    expect(status).toBe(1);
    expect(stdout).toContain('Ran 6 tests: passed: 3, failed: 1, skipped: 2');
    for (const text of ['[PASSED] #24 Hz', 'half(3) == 1.5', 'known fault: a fixed']) expect(stdout).toContain(text);
  });

  test.each([
    ['.kunitconfig', ['run', '--kunitconfig=.kunitconfig']],
    ['.config', ['exec', '--build_dir=.']],
  ])('its %s chooses the same suites', (_, args) => {
    const { status, stdout } = kunit([...args, '--summary'], { cwd: project() });
    expect({ status, stdout }).toEqual({ status: 0, stdout: expect.stringContaining('Ran 17 tests: passed: 17\n') });
  });

  test('its coverage baseline passes the code that it measured, and stops a drop', () => {
    const gate = ['--coverage_include=rates.ts', '--coverage_baseline=coverage-baseline.json'];
    const statusOf = (tests) => kunit(['run', 'suite.ts', tests, ...gate], { cwd: project() }).status;
    expect([statusOf('rates.halves'), statusOf('rates.skips')]).toEqual([0, 1]);
  });
});

describe('the files that release 8642c8a added', () => {
  const folder = join(ROOT, 'tools/released/fixtures/8642c8a');

  test('its coverage data is merged', () => {
    const cwd = scratch();
    cpSync(folder, cwd, { recursive: true });
    expect(kunit(['coverage', 'coverage-data.json'], { cwd })).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('71.42% of lines'),
    });
  });

  /** A tree that builds nothing is enough to read them. released.linux.test.ts runs them. */
  function besideFakeTree() {
    const linux = fakeLinux(undefined, { 'linux/drivers/clk/clk.c': '', 'linux/arch/um/kernel/dtb.c': '' });
    cpSync(folder, linux.top, { recursive: true });
    return linux;
  }

  test.runIf(CAN_RUN_FAKES)("its board's scenario is read whole", () => {
    const { command, read } = besideFakeTree();
    const cases = [...read('board.clk').matchAll(/^case (\w+)/gm)].map(([, name]) => `board.${name}\n`);
    expect(command(['run', 'board.clk', '--list_tests'])).toMatchObject({ status: 0, stdout: cases.join('') });
  });

  test.runIf(CAN_RUN_FAKES)('its rules are read whole: the first fault is one that is put after them', () => {
    const { top, command, read } = besideFakeTree();
    const line = read('chip.hw').split('\n').length;
    appendFileSync(join(top, 'chip.hw'), 'no_such_rule\n');
    expect(command(['run', 'board.clk'])).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(`chip.hw:${line}:1: .*no_such_rule`),
    });
  });
});
