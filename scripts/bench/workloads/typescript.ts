/** TypeScript suites on the real clock core, beside kunit.py with nothing changed. Neither edits the tree. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Bench, kunitPy } from '../bench.ts';
import { CLK_SUITES, speedRow } from '../kunit-py.ts';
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
  const { tree, buildDir } = linux;
  const flags = [`--kernel=${tree}`, `--build_dir=${join(buildDir, 'typescript')}`];
  const theirs = (): number =>
    kunitPy(tree, [...CLK_SUITES, `--build_dir=${join(buildDir, 'kunit-py-on-the-tree')}`], tree);
  const all = (): number => kunit(['run', '--kunitconfig=clk', '--ts', ...flags], cwd);
  let edits = 0;
  const edited = (): number => {
    writeFileSync(join(cwd, 'edited.ts'), suiteFor(++edits));
    return kunit(['run', 'edited.ts', ...flags], cwd);
  };

  // Both kernels are built before anything is timed.
  theirs();
  all();
  const [whole, one, reference] = await inTurns(fewRounds, all, edited, theirs);
  speedRow('The TypeScript suites of `clk` on the real core', 1, [whole, reference]);
  speedRow('Edit one TypeScript suite, then run it on the real core', 5, [one, reference]);
}
