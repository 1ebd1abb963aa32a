import { expect, test } from 'vitest';
import { DeviceNode } from '../../../../framework/of/live/device-node.ts';
import { readSource } from '../../../../framework/of/source/read-source.ts';
import { scratch } from '../../../testing/front-door.ts';
import { TreeView } from '../../tree/tree-view.ts';
import { lackAround, lackAtStart, lackInBuild, lackOfRegisters } from './lacks.ts';

const DRIVER = 'drivers/clk/acme/chip.c';

const boardIn = () => ({
  architecture: 'arm',
  view: new TreeView(
    scratch({
      'arch/arm/include/asm/idle.h': '#define go_idle() do { } while (0)\n',
      'arch/arm/mach-acme/time.c': 'void start(void)\n{\n\tacme_clocks_init();\n}\n',
    }),
  ),
});

test.each([
  ['fatal error: asm/idle.h: No such file or directory', 'asm/idle.h'],
  ['fatal error: asm/idel.h: No such file or directory', undefined],
  ["error: implicit declaration of function 'go_idle'", 'go_idle from arch/arm/include/asm/idle.h'],
  ["error: implicit declaration of function 'go_idel'", undefined],
  ["error: expected ';' before 'go_idle'", undefined],
])('with "%s" a build lacks %s', (error, what) => {
  const lack = lackInBuild({ source: DRIVER, complaint: `${DRIVER}:1:1: ${error}` }, boardIn());
  expect(lack).toBe(what && `it needs ${what}, which user-mode Linux lacks`);
});

test('two headers that clash lack an option, but a driver that clashes with one is at fault', () => {
  const lackWith = (first) => {
    const complaint = `include/a.h:1:1: error: redefinition of 'f'\n${first}:1:1: note: previous definition of 'f'`;
    return lackInBuild({ source: DRIVER, complaint }, boardIn());
  };
  expect([lackWith('include/b.h'), lackWith(DRIVER)]).toEqual([
    expect.stringContaining('include/a.h needs'),
    undefined,
  ]);
});

test('a start lacks a call that arch/ makes, unless something here makes it', () => {
  const driver = { source: DRIVER, defines: ['acme_clocks_init', 'acme_other_init'], needs: [] };
  const caller = { source: 'start.c', defines: [], needs: ['acme_clocks_init'] };
  const lackWith = (...objects) => lackAtStart([DRIVER], { ...boardIn(), objects });
  expect(lackWith(driver)).toContain('arch/arm/mach-acme/time.c first calls acme_clocks_init()');
  expect(lackWith(driver, caller)).toBeUndefined();
});

test("a node lacks its parent's driver only if its own asks that for something", () => {
  const { root } = readSource('/dts-v1/; / { pmic { clocks {}; }; };', { file: 'board.dts' });
  const node = DeviceNode.unflatten(root).subtree().at(-1);
  const view = new TreeView(scratch({ 'part.c': 'chip = dev_get_drvdata(pdev->dev.parent);', 'whole.c': '' }));
  expect(lackAround(node, ['part.c'], [], view)).toBe('it needs the driver of /pmic, which does not run here');
  expect(lackAround(node, ['part.c'], ['/pmic'], view)).toBeUndefined();
  expect(lackAround(node, ['whole.c'], [], view)).toBeUndefined();
});

test('a node lacks registers only below a device whose driver does not run', () => {
  const below = (compatible) => {
    const source = `/dts-v1/; / { above { compatible = "${compatible}"; clocks {}; }; };`;
    return DeviceNode.unflatten(readSource(source, { file: 'board.dts' }).root)
      .subtree()
      .at(-1);
  };
  const cause = 'error -22: invalid resource (null)';
  expect(lackOfRegisters(below('acme,prcm'), cause, [])).toContain('the driver of /above');
  expect(lackOfRegisters(below('acme,prcm'), cause, ['/above'])).toBeUndefined();
  expect(lackOfRegisters(below('acme,prcm'), 'error -22', [])).toBeUndefined();
  expect(lackOfRegisters(below('simple-bus'), cause, [])).toBeUndefined();
});
