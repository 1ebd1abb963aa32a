/** TypeScript suites on the real clock core, beside kunit.py with nothing changed. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Bench } from '../bench.ts';
import { KunitPy, speedRow } from '../kunit-py.ts';
import { inTurns, kunit } from '../measure.ts';

const suiteFor = (rate: number): string => `
import { KUNIT_CASE, KUNIT_EXPECT_EQ, kunit_test_suite } from 'kunit-ts';
import { clk_get_rate, clk_hw_register_kunit } from 'kunit-ts/clk';
function has_its_rate(test) {
  const hw = { init: { name: 'pll', ops: { recalc_rate: () => ${rate} } } };
  clk_hw_register_kunit(test, null, hw);
  KUNIT_EXPECT_EQ(test, clk_get_rate(hw.clk), ${rate});
}
export default kunit_test_suite({ name: 'edited', test_cases: [KUNIT_CASE(has_its_rate)] });`;

export default async function typescript({ cwd, fewRounds, linux }: Bench): Promise<void> {
  if (!linux) return;
  const reference = KunitPy.on(linux, fewRounds);
  const flags = reference.flagsFor('boards');
  const all = (): number => kunit(['run', '--kunitconfig=clk', '--ts', ...flags], cwd);
  let edits = 0;
  const edited = (): number => {
    writeFileSync(join(cwd, 'edited.ts'), suiteFor(++edits));
    return kunit(['run', 'edited.ts', ...flags], cwd);
  };

  // The kernel is built before anything is timed.
  all();
  const [whole, one] = await inTurns(fewRounds, all, edited);
  speedRow('The TypeScript suites of `clk` on the real core', 1, [whole, reference.unchanged]);
  speedRow('Edit one TypeScript suite, then run it on the real core', 5, [one, reference.unchanged]);
}
