import { describe, expect, test } from 'vitest';
import { DriverOptions } from './kconfig.ts';
import { Makefiles } from './makefiles.ts';
import { TreeView } from './tree-view.ts';

const treeOf = (files) =>
  new TreeView('/no/such/tree', new Map(Object.entries(files).map(([path, text]) => [path, Buffer.from(text)])));

describe('Makefiles', () => {
  const makefiles = new Makefiles(
    treeOf({
      'drivers/clk/Makefile': [
        'obj-$(CONFIG_COMMON_CLK) += clk.o clk-gate.o',
        'obj-$(CONFIG_CLK_OTHER) += clk-other.o',
        'obj-$(CONFIG_ARCH_ACME) += acme/',
      ].join('\n'),
      'drivers/clk/acme/Makefile': [
        'obj-y += common.o # old.o',
        'obj-$(CONFIG_CLK_A1) += clk-a1.o',
        'clk-a1-y := a1-pll.o \\',
        '\t\ta1-mux.o',
        'clk-a1-$(CONFIG_RESET) += a1-reset.o',
        'ifeq ($(CONFIG_OF),y)',
        'obj-y += with-of.o',
        'else',
        'obj-y += without-of.o',
        'endif',
        'obj-$(CONFIG_CLK_A2) += a2/main.o',
      ].join('\n'),
    }),
  );

  test.each([
    ['common.c', []],
    ['a1-mux.c', ['CONFIG_CLK_A1']],
    ['a1-reset.c', ['CONFIG_RESET', 'CONFIG_CLK_A1']],
    ['with-of.c', ['CONFIG_OF']],
    ['without-of.c', []],
    ['a2/main.c', ['CONFIG_CLK_A2']],
  ])('%s needs %j, and the option of its folder', (file, options) => {
    expect(makefiles.optionsFor(`drivers/clk/acme/${file}`)).toEqual([...options, 'CONFIG_ARCH_ACME']);
  });

  test('a file that no line builds has no options', () => {
    expect(makefiles.optionsFor('drivers/clk/acme/old.c')).toBeUndefined();
  });

  test.each([
    ['common.c', { module: 'common', options: [] }],
    ['a1-reset.c', { module: 'clk-a1', options: ['CONFIG_CLK_A1', 'CONFIG_RESET'] }],
    ['old.c', undefined],
  ])('%s is built into %j', (file, module) => {
    expect(makefiles.moduleOf(`drivers/clk/acme/${file}`)).toEqual(module);
  });

  test('files are linked in the order of their lines', () => {
    const order = ['clk-other.c', 'acme/common.c', 'acme/a1-pll.c', 'acme/a1-mux.c'].map((name) => ({
      source: `drivers/clk/${name}`,
    }));
    expect(makefiles.inLinkOrder(order.toReversed())).toEqual(order);
  });

  test('lists the files that some options build', () => {
    expect(makefiles.filesBuiltWith('drivers/clk', ['CONFIG_COMMON_CLK', 'CONFIG_ARCH_ACME'])).toEqual([
      'drivers/clk/clk.c',
      'drivers/clk/clk-gate.c',
    ]);
  });
});

describe('Kconfig', () => {
  const kconfig = new DriverOptions(
    treeOf({
      'drivers/clk/acme/Kconfig': `
config CLK_ACME
\tbool
\tselect CLK_A2 if ARCH_A2
config CLK_A1
\ttristate "A1"
\tdepends on CLK_ACME && !CLK_RIVAL
\tdepends on ARM64 || COMPILE_TEST
\tselect ACME_PLL
\tselect REGMAP_I2C
\tdefault ARCH_A1
\thelp
\t  select CLK_RIVAL to be wrong.
config CLK_A2
\tbool
\tselect ACME_RESET
source "drivers/clk/acme/more/Kconfig"
choice
\tprompt "PLL"
config ACME_PLL
\tbool
\tdepends on $(success,test "$(ARCH)" = arm) if CLK_RIVAL
endchoice
config CLK_RIVAL
\tbool
`,
      'arch/arm64/Kconfig.platforms': 'config ARCH_ACME\n\tselect ACME_WALL\n\tselect ACME_DMA\n\tselect PM_OPP\n',
      'drivers/clk/acme/a.c': '#include <linux/bus/acme_wall_device.h>\n#include <linux/pm_opp.h>\n',
      'drivers/soc/acme/Kconfig': 'config ACME_RESET\n\tbool\n',
    }),
  );
  const completed = (option) => kconfig.complete('drivers/clk/acme/a.c', [option]).sort();

  test("follows selects, dependencies and defaults, but not help or other subsystems' options", () => {
    expect(completed('CONFIG_CLK_A1')).toEqual([
      'CONFIG_ACME_PLL',
      'CONFIG_ARCH_A1',
      'CONFIG_CLK_A1',
      'CONFIG_CLK_ACME',
    ]);
  });

  test("turns on a vendor's service whose header the driver includes", () => {
    expect(kconfig.servicesFor('drivers/clk/acme/a.c')).toEqual(['CONFIG_ACME_WALL']);
  });

  test("turns on the chip that selects a driver, and helpers in the vendor's chip support", () => {
    expect(completed('CONFIG_CLK_A2')).toEqual(['CONFIG_ACME_RESET', 'CONFIG_ARCH_A2', 'CONFIG_CLK_A2']);
  });
});
