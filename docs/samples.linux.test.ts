import { test } from 'vitest';
import { BUILD_DIR, LINUX } from '../tools/testing/linux.ts';
import { pagesWithSamples, runSamples } from '../tools/testing/manual.ts';
import { patchOf } from '../tools/testing/patch-of.ts';

/** The edit that docs/fixes.md asks for. */
const FIX = { after: '(SCLK_I2S_8CH_OUT', from: '_p, 0', to: '_p, CLK_SET_RATE_PARENT' };

test.each(pagesWithSamples({ needsLinux: true }))('%s does what it says', (page) => {
  const files = { 'fix.patch': patchOf(LINUX, 'drivers/clk/rockchip/clk-rk3368.c', [FIX]) };
  runSamples(page, { tree: LINUX, buildDir: BUILD_DIR, files });
});
