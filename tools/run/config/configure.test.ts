import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { kunit, scratch } from '../../testing/front-door.ts';

function config(args, files = {}) {
  const cwd = scratch(files);
  const result = kunit(['config', ...args], { cwd });
  const text = result.status === 0 ? readFileSync(join(cwd, '.kunit/.config'), 'utf8') : '';
  return { ...result, text, on: [...text.matchAll(/^CONFIG_(\w+)=[ym]$/gm)].map(([, name]) => name) };
}

const lines = (...names) => names.map((name) => `CONFIG_${name}${name.includes('=') ? '' : '=y'}\n`).join('');
const suite = (name) => `import { KUNIT_CASE, kunit_test_suite } from 'kunit-ts';
export default kunit_test_suite({ name: '${name}', test_cases: [KUNIT_CASE(function works() {})] });`;

const PROJECT = {
  'chip/.kunitconfig': lines('KUNIT', 'COMMON_CLK', 'MY_PLL_KUNIT_TEST'),
  'chip/Kconfig': ['MY_PLL', 'MY_MUX']
    .map(
      (name) =>
        `config ${name}_KUNIT_TEST\n\ttristate "x"\n\tdepends on KUNIT && COMMON_CLK\n\tdefault KUNIT_ALL_TESTS\n`,
    )
    .join(''),
  'chip/Kbuild':
    'obj-$(CONFIG_MY_PLL_KUNIT_TEST) += pll.ts\nobj-$(CONFIG_MY_MUX_KUNIT_TEST) += mux.ts\nobj-y += more/\n',
  'chip/more/Makefile': 'obj-y := always.ts\n',
  'chip/pll.ts': suite('my-pll'),
  'chip/mux.ts': suite('my-mux'),
  'chip/more/always.ts': suite('my-always'),
};

describe('--kunitconfig', () => {
  test.each(['clk', 'drivers/clk', './drivers/clk/', 'drivers/clk/.kunitconfig'])('%s is built in', (name) => {
    const { on } = config([`--kunitconfig=${name}`]);
    expect(on).toEqual(expect.arrayContaining(['CLK_KUNIT_TEST', 'CLK_DRIVERS_KUNIT_TEST', 'RATIONAL']));
    expect(on).not.toContain('KUNIT_EXAMPLE_TEST');
  });

  test('a folder with a .kunitconfig wins over a built-in name, and one without does not', () => {
    expect(config(['--kunitconfig=clk'], { 'clk/.kunitconfig': lines('KUNIT') }).on).not.toContain('COMMON_CLK');
    expect(config(['--kunitconfig=clk'], { 'clk/notes.txt': '' }).on).toContain('COMMON_CLK');
  });

  test('several are merged, and a conflict names both places', () => {
    expect(config(['--kunitconfig=lib/kunit', '--kunitconfig=conformance']).on).toEqual(
      expect.arrayContaining(['KUNIT_TEST', 'CLK_CONFORMANCE_KUNIT_TEST']),
    );
    const files = { a: lines('KUNIT', 'OF'), b: '\n\n# CONFIG_OF is not set\n' };
    expect(config(['--kunitconfig=a', '--kunitconfig=b'], files)).toMatchObject({
      status: 2,
      stderr: 'kunit: b:3: CONFIG_OF=n conflicts with CONFIG_OF=y at a:2\n',
    });
  });

  test("the default is the build folder's, then the current folder's, then the package's", () => {
    const here = { '.kunitconfig': lines('KUNIT', 'OF') };
    expect(config([], { ...here, '.kunit/.kunitconfig': lines('KUNIT', 'PM') }).on).toEqual([
      'KUNIT',
      'PM',
      'HAS_IOMEM',
    ]);
    expect(config([], here).on).toEqual(['KUNIT', 'OF', 'HAS_IOMEM']);
    const { on } = config([]);
    expect(on).toEqual(expect.arrayContaining(['KUNIT_TEST', 'CLK_KUNIT_TEST']));
    expect(on).not.toContain('CLK_CONFORMANCE_KUNIT_TEST');
  });

  test("a kernel's folder is used for its .kunitconfig alone", () => {
    const files = {
      'linux/drivers/clk/.kunitconfig': lines(
        'KUNIT',
        'KUNIT_UML_PCI=n',
        'COMMON_CLK',
        'CLK_GATE_KUNIT_TEST',
        'UML_PCI_OVER_VIRTIO=n',
        'OF_TOMORROW=n',
      ),
      'linux/drivers/clk/Kconfig': 'source "drivers/clk/acme/Kconfig"\n',
      'linux/drivers/clk/Makefile': 'obj-$(CONFIG_ACME) += acme.o acme/\n',
    };
    const { on, stderr } = config(['--kunitconfig=linux/drivers/clk'], files);
    expect(stderr).toBe('');
    expect(on.filter((name) => name.endsWith('_TEST'))).toEqual(['CLK_GATE_KUNIT_TEST']);
  });

  test('so is the top of a kernel tree, whose Kbuild lists only folders', () => {
    const files = {
      '.kunitconfig': lines('KUNIT'),
      Kconfig: 'mainmenu $(ARCH)',
      Kbuild: 'obj-y += init/',
      Makefile: '',
      'scripts/kconfig/conf.c': '',
    };
    expect(config([], files)).toMatchObject({ status: 0, stderr: expect.stringMatching(/^kunit: no C .*\n$/) });
  });

  test('a file saved on Windows reads like a clean one', () => {
    const saved = Buffer.from('\ufeffCONFIG_KUNIT=y \r\n\r\n\tCONFIG_OF=y\r\n', 'utf16le');
    expect(config(['--kunitconfig=saved'], { saved }).on).toEqual(['KUNIT', 'OF', 'HAS_IOMEM']);
  });
});

test('--kconfig_add overrides the files', () => {
  const { text } = config([
    '--kunitconfig=clk',
    '--kconfig_add=CONFIG_CLK_FD_KUNIT_TEST=n',
    '--kconfig-add',
    'CONFIG_KUNIT_TEST=m',
  ]);
  expect(text).toContain('# CONFIG_CLK_FD_KUNIT_TEST is not set\n');
  expect(text).toContain('CONFIG_KUNIT_TEST=m\n');
});

test("--alltests leaves no test option off, a project's included", () => {
  const { text, on } = config(['--alltests', '--kunitconfig=chip'], PROJECT);
  expect(text).not.toMatch(/_TEST is not set(?<!COMPILE_TEST is not set)/);
  expect(on).toEqual(expect.arrayContaining(['MY_MUX_KUNIT_TEST', 'CLK_OF_KUNIT_TEST', 'CLK_CONFORMANCE_KUNIT_TEST']));
});

test.each([
  [['--kunitconfig=clkk'], 'there is no file, folder or built-in config "clkk"; did you mean "clk"?'],
  [['--kunitconfig=.'], '.: this folder has no .kunitconfig'],
  [
    ['--kconfig_add=CONFIG_CLK_KUNIT_TESTS=y'],
    'no option CONFIG_CLK_KUNIT_TESTS; did you mean "CONFIG_CLK_KUNIT_TEST"?',
  ],
  [['--kconfig_add=CONFIG_CLK_KUNIT_TETS=n'], 'did you mean "CONFIG_CLK_KUNIT_TEST"?'],
  [['--kconfig_add=OF=y'], '--kconfig_add: expected CONFIG_NAME=VALUE, but found "OF=y"; did you mean "CONFIG_OF=y"?'],
  [['--kconfig_add=CONFIG_OF=m'], 'CONFIG_OF=m is not valid: the option takes y or n'],
  [['--kconfig_add=CONFIG_RATIONAL=n'], 'CONFIG_RATIONAL=n cannot be satisfied: COMMON_CLK selects it'],
  [
    ['--kconfig_add=CONFIG_KUNIT_TEST=n'],
    'it can be set only if !KUNIT_ALL_TESTS (KUNIT_ALL_TESTS=y), so it stays at y',
  ],
  [
    ['--kunitconfig=kunit', '--kconfig_add=CONFIG_CLK_KUNIT_TEST=y'],
    'it depends on COMMON_CLK (COMMON_CLK=n; set CONFIG_COMMON_CLK=y)',
  ],
])('%s is refused with its reason', (args, reason) => {
  expect(config(args)).toMatchObject({ status: 2, stderr: expect.stringContaining(reason) });
});

describe("a project's folder", () => {
  const suitesRun = (args, files) => {
    const { stdout, stderr } = kunit(['run', '--raw_output=kunit', ...args], { cwd: scratch(files) });
    expect(stderr).not.toContain('kunit:');
    return [...stdout.matchAll(/^ok \d+ (.*)/gm)].map(([, name]) => name);
  };

  test.each(['chip', 'chip/.kunitconfig'])('%s runs the suites that its options turn on', (path) => {
    expect(suitesRun([`--kunitconfig=${path}`], PROJECT)).toEqual(['my-pll', 'my-always']);
  });

  test('a list may name object files, as it would for C', () => {
    const files = { ...PROJECT, 'chip/Kbuild': PROJECT['chip/Kbuild'].replaceAll('.ts', '.o') };
    expect(suitesRun(['--kunitconfig=chip'], files)).toEqual(['my-pll', 'my-always']);
  });

  test('with no list, runs the suites in it', () => {
    const files = {
      'chip/.kunitconfig': lines('KUNIT'),
      'chip/Makefile': 'all:\n\ttrue\n',
      'chip/pll.ts': suite('my-pll'),
    };
    expect(suitesRun(['--kunitconfig=chip'], files)).toEqual(['my-pll']);
  });

  test("make's conditionals are obeyed", () => {
    const Kbuild = `ifdef CONFIG_MY_MUX_KUNIT_TEST\nobj-y += mux.ts\nelse ifeq ($(CONFIG_KUNIT), y)\nobj-y += \\\n  pll.ts # this one
else\nobj-y += mux.ts\nendif\nobj-m += more/\n`;
    expect(suitesRun(['--kunitconfig=chip'], { ...PROJECT, 'chip/Kbuild': Kbuild })).toEqual(['my-pll', 'my-always']);
  });

  test.each([
    ['obj-y += gone.ts', 'there is no file chip/gone.ts'],
    [
      'obj-$(CONFIG_MY_PL_KUNIT_TEST) += pll.ts',
      'there is no option CONFIG_MY_PL_KUNIT_TEST; did you mean "CONFIG_MY_PLL_KUNIT_TEST"?',
    ],
    ['obj-$(MY_PLL_KUNIT_TEST) += pll.ts', 'expected $(CONFIG_NAME), but found "$(MY_PLL_KUNIT_TEST)"'],
    ['obj-y pll.ts', 'expected a line such as "obj-$(CONFIG_NAME) += suite.ts"'],
    ['obj-y += Kconfig', 'chip/Kconfig is no suite: expected a .ts, .js or .clk file'],
  ])('"%s" is refused', (line, reason) => {
    const { status, stderr } = config(['--kunitconfig=chip'], { ...PROJECT, 'chip/Kbuild': `\n${line}\n` });
    expect([status, stderr]).toEqual([2, `kunit: chip/Kbuild:2: ${reason}\n`]);
  });
});
