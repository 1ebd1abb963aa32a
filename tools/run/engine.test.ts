import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { originLine, readOriginLine } from '../../kunit/ktap/origin.ts';
import { kunit, ROOT, scratch } from '../testing/front-door.ts';
import { suiteOf } from '../testing/suite-source.ts';

const MODEL = 'the model of Linux 6.12.121';
const REPORTS = ['--ktap=k', '--json=j', '--junit=x', '--github', '--summary'];
const env = { GITHUB_STEP_SUMMARY: 'md' };

describe('the engine', () => {
  test.each([
    ['a run', ['run', 'demo.ts']],
    ['a parse of its log', ['parse', 'log']],
  ])('is named in every report of %s', (_, words) => {
    const cwd = scratch({ 'demo.ts': suiteOf("function c(test) { KUNIT_FAIL(test, 'no'); }") });
    kunit(['run', 'demo.ts', '--ktap=log'], { cwd });
    const { stdout } = kunit([...words, ...REPORTS], { cwd, env });
    const read = (name) => readFileSync(join(cwd, name), 'utf8');
    expect(stdout).toContain(`] Engine: ${MODEL}\n`);
    expect(stdout).toMatch(new RegExp(`^::error .*%0AEngine: ${MODEL}$`, 'm'));
    expect(read('k')).toContain(`KTAP version 1\n1..1\n#! engine: ${MODEL}\n`);
    expect(JSON.parse(read('j')).engines).toEqual([{ kind: 'model', release: '6.12.121', description: MODEL }]);
    expect(read('x')).toContain(`<property name="engine" value="${MODEL}"/>`);
    expect(read('md')).toContain(MODEL);
  });

  test.each(['config', 'build'])('is named by %s', (command) => {
    expect(kunit([command, '--kunitconfig=kunit']).stdout).toContain(`Engine: ${MODEL}\n`);
  });

  test('of one log is not credited with the results of another, even after a second parse', () => {
    const linux = 'Linux 6.13.0-rc1 (i386), built from /my linux';
    const cwd = scratch({
      a: `1..1\n#! engine: ${MODEL}\nok 1 a\n`,
      b: '1..1\nok 1 b\n',
      c: `[1.0] 1..1\n[1.1] #! engine: ${linux}\n[1.2] ok 1 c\n`,
    });
    for (const logs of [['a', 'b', 'c', '--ktap=all'], ['all']]) {
      const { stdout, stderr } = kunit(['parse', ...logs, '--json'], { cwd });
      expect(JSON.parse(stdout).test_cases.map(({ engine }) => engine)).toEqual([MODEL, undefined, linux]);
      expect(stderr.match(/(?<=Engine: ).*/g)).toEqual([MODEL, 'not stated', linux]);
    }
  });

  test('comes back from KTAP, whatever its tree is called', () => {
    const trees = fc.string({ unit: 'binary', minLength: 1 });
    fc.assert(
      fc.property(trees, (name) => {
        const event = { type: 'engine', engine: { kind: 'linux', release: '6.12', arch: 'x86_64', tree: `/${name}` } };
        expect(originLine(event)).not.toMatch(/[\n\r]|\s$/);
        expect(readOriginLine(originLine(event))).toEqual(event);
      }),
      { seed: 1 },
    );
  });
});

describe('the model', () => {
  const tree = {
    'linux/Kconfig': '',
    'linux/Makefile': '',
    'linux/scripts/kconfig/conf.c': '',
    'linux/drivers/clk/clk.c': '#error',
    'linux/drivers/clk/.kunitconfig': 'CONFIG_KUNIT=y\nCONFIG_KUNIT_EXAMPLE_TEST=y\n',
  };

  test.each([
    ['run', 'linux', 'drivers/clk', '.'],
    ['build', 'linux', 'drivers/clk', '.'],
    ['config', 'linux/drivers/clk', '.', '../..'],
    ['run', '.', 'linux/drivers/clk', 'linux'],
  ])('says that %s in %s built no C', (command, folder, config, top) => {
    const { status, stderr } = kunit([command, `--kunitconfig=${config}`], { cwd: join(scratch(tree), folder) });
    expect(stderr).toBe(
      `kunit: no C of this kernel tree was built or tested: that was the model. --kernel ${top} would build it.\n`,
    );
    expect(status).toBe(0);
  });

  test("names each option of a real kernel's build that is on, for exec too", () => {
    const [, menu] = readFileSync(join(ROOT, 'suites/Kconfig'), 'utf8').split("Options of a real kernel's build");
    const options = [...menu.matchAll(/^config (\w+)\n\tbool "/gm)].map(([, name]) => `CONFIG_${name}`);
    const cwd = scratch({
      c: ['CONFIG_KUNIT', 'CONFIG_KUNIT_EXAMPLE_TEST', ...options].map((name) => `${name}=y\n`).join(''),
    });
    const said = `kunit: ${options.join(', ')} have no effect on the model, only with --kernel TREE\n`;
    expect(options).toContain('CONFIG_KASAN');
    expect(kunit(['build', '--kunitconfig=c'], { cwd }).stderr).toBe(said);
    expect(kunit(['exec'], { cwd })).toMatchObject({ status: 0, stderr: said });
  });

  test('names the kernel parameters that it does not read', () => {
    const { stderr } = kunit([
      'run',
      'example',
      '--kernel_args=kasan.fault=panic clk_ignore_unused kunit.stats_enabled=0',
    ]);
    expect(stderr).toBe('kunit: kasan.fault=panic has no effect on the model, only with --kernel TREE\n');
  });

  test.each([
    ['--kconfig_add=CONFIG_DRM_KUNIT_TEST=y'],
    ['--kconfig_add=CONFIG_KCSAN=y'],
    ['--kunitconfig=fs/ext4'],
    ['my_test.c'],
  ])('points at --kernel for %s', (word) => {
    const { status, stderr } = kunit(['run', word], { cwd: scratch({ 'my_test.c': '' }) });
    expect([status, stderr.includes('--kernel TREE'), stderr.includes('did you mean')]).toEqual([2, true, false]);
  });
});
