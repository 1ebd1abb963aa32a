import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { scratch } from '../../../testing/front-door.ts';
import { kunitOnLinux, LINUX } from '../../../testing/linux.ts';
import { patchOf } from '../../../testing/patch-of.ts';

const NO_KASAN = '--kconfig_add=CONFIG_KASAN=n';
const PI = 'arch/arm64/boot/dts/broadcom/bcm2711-rpi-4-b.dts';
const DVP = 'drivers/clk/bcm/clk-bcm2711-dvp.c';

/** Each result as `CASE: NAME`, by its status, and the whole of the KTAP. */
function failEach(board, driver, { edits = [], flags = [NO_KASAN] } = {}) {
  const cwd = scratch(edits.length > 0 ? { 'fault.patch': patchOf(LINUX, driver, edits) } : {});
  const patch = edits.length > 0 ? ['--patch', 'fault.patch'] : [];
  const targets = [board, driver].map((path) => join(LINUX, path));
  const ran = kunitOnLinux(['run', ...targets, '--fail_each', '--ktap=out.ktap', ...patch, ...flags], { cwd });
  expect(ran.status, ran.stderr).toBeLessThan(2);
  const ktap = readFileSync(join(cwd, 'out.ktap'), 'utf8');
  const [failed, passed] = [new Set(), new Set()];
  let group = '';
  for (const line of ktap.split('\n')) {
    group = /^ {8}# Subtest: (.*)/.exec(line)?.[1] ?? group;
    const [, not, name] = /^ {8}(not )?ok \d+ ([^#]*)$/.exec(line) ?? [];
    if (name) (not ? failed : passed).add(`${group}: ${name}`);
  }
  return { ...ran, ktap, failed: [...failed], passed: [...passed] };
}

describe('without KASAN', () => {
  test('a driver that unwinds well passes, and what its remove forgets is found with its line', () => {
    const { status, ktap, failed, passed } = failEach(PI, DVP);
    expect(failed).toEqual(['unbind: providers left by clk_dvp_probe']);
    expect(passed).toEqual(expect.arrayContaining(['failed_probe: no clocks left', 'rebind: binds again']));
    expect(ktap).toMatch(/the provider for \/soc\/clock@7ef00000, registered at \S+dvp\.c:\d+ in clk_dvp_probe/);
    expect(ktap).toContain('no use after free # SKIP this kernel has no KASAN');
    expect(status).toBe(1);
  });

  test('a missing unwind, an unchecked allocation and a count that is kept are each one finding', () => {
    const edits = [
      { after: '#include', from: '#include <linux/module.h>', to: '#include <linux/clk.h>\n#include <linux/module.h>' },
      { after: 'dvp->data = devm_kzalloc', from: 'if (!dvp->data)', to: 'if (0)' },
      { after: 'data->num', from: ';', to: '; clk_prepare_enable(devm_clk_get(&pdev->dev, NULL));' },
      { after: 'of_clk_add_hw_provider', from: 'goto unregister_clk1', to: 'goto unregister_clk0' },
    ];
    const { ktap, failed } = failEach(PI, DVP, { edits });
    expect(failed.filter((name) => name.startsWith('failed_probe'))).toEqual([
      'failed_probe: crash in clk_dvp_probe',
      'failed_probe: clocks left by clk_dvp_probe',
      'failed_probe: enable counts left by clk_dvp_probe',
    ]);
    expect(failed).toContain('unbind: enable counts left by clk_dvp_probe');
    expect(ktap).toMatch(/left registered: hdmi1-108MHz.*\n.*is used after iounmap\(\)\n.*when the registration at/);
  });

  test('a driver that starts with the timers is tried too, and cannot be unbound', () => {
    const fixed = 'drivers/clk/clk-fixed-rate.c';
    const flags = [NO_KASAN, '*clk-27M'];
    const edits = [{ after: '*_of_fixed_clk_setup(', from: 'if (IS_ERR(hw))', to: 'if (!hw->core)' }];
    const sound = failEach(PI, fixed, { flags });
    expect(sound).toMatchObject({ status: 0, failed: [] });
    expect(sound.ktap).toContain('unbind # SKIP its driver starts with the timers');
    expect(failEach(PI, fixed, { edits, flags }).failed).toContainEqual(expect.stringMatching(/^failed_probe: crash/));
  });

  test('real fix: imx8mp left its analogue registers mapped', () => {
    const where = ['arch/arm64/boot/dts/freescale/imx8mp-evk.dts', 'drivers/clk/imx/clk-imx8mp.c'];
    const edits = [
      { after: 'anatop_base =', from: 'devm_of_iomap(dev, np, 0, NULL)', to: 'of_iomap(np, 0)' },
      { after: 'anatop_base =', from: 'IS_ERR(anatop_base)', to: '!anatop_base' },
      { after: 'anatop_base =', from: 'PTR_ERR(anatop_base)', to: '-ENOMEM' },
    ];
    const fixed = failEach(...where);
    expect(fixed.passed).toContain('failed_probe: no mappings left');
    expect(fixed.ktap).toContain('unbind # SKIP its driver forbids unbinding');
    expect(failEach(...where, { edits }).failed).toContain('failed_probe: mappings left by imx8mp_clocks_probe');
  });

  test('real fix: hi3519 released too few gates', () => {
    const where = ['arch/arm/boot/dts/hisilicon/hi3519-demb.dts', 'drivers/clk/hisilicon/clk-hi3519.c'];
    const edits = [
      { after: 'void hi3519_clk_unregister', from: 'ARRAY_SIZE(hi3519_gate', to: 'ARRAY_SIZE(hi3519_mux' },
    ];
    expect(failEach(...where).passed).toContain('unbind: no clocks left');
    expect(failEach(...where, { edits }).failed).toContain('unbind: clocks left by hi3519_clk_probe');
  });
});

describe('with KASAN', () => {
  test('real fix: mt7622 freed its managed memory by hand', () => {
    const where = ['arch/arm64/boot/dts/mediatek/mt7622-rfb1.dts', 'drivers/clk/mediatek/clk-mt7622-apmixedsys.c'];
    // Without its data, remove crashes before it frees anything.
    const mend = {
      after: 'goto unregister_gates;',
      from: 'return 0',
      to: 'platform_set_drvdata(pdev, clk_data); return 0',
    };
    const fault = { after: 'apmixed_remove(', from: '\n}', to: ' mtk_free_clk_data(clk_data);\n}' };
    expect(failEach(...where, { edits: [mend], flags: [] }).passed).toContain('unbind: no use after free');
    const { failed } = failEach(...where, { edits: [mend, fault], flags: [] });
    expect(failed).toContainEqual(expect.stringMatching(/^unbind: (invalid|double) free/));
  });

  test('a use after free on an error path is told with where the memory was freed', () => {
    const edits = [{ after: 'unregister_clk0:', from: 'return ret', to: 'return data->hws[0]->core ? ret : -EIO' }];
    const { ktap, failed } = failEach(PI, DVP, { edits, flags: [] });
    expect(failed).toContain('failed_probe: use after free in clk_dvp_probe');
    expect(ktap).toMatch(/allocated at \S+dvp\.c:\d+ in clk_dvp_probe\(\)\n.*freed at \S+dvp\.c:\d+ in clk_dvp_probe/);
  });
});
