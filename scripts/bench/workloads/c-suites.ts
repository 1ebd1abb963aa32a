/** The kernel's own clk suites, beside kunit.py on the same tree. */
import type { Bench } from '../bench.ts';
import { CLK_SUITES, KunitPy, speedRow } from '../kunit-py.ts';
import { inTurns, kunit } from '../measure.ts';

export default async function cSuites({ cwd, fewRounds, linux }: Bench): Promise<void> {
  if (!linux) return;
  const reference = KunitPy.on(linux, fewRounds);
  const run = (): number => kunit([...CLK_SUITES, ...reference.flagsFor('c-suites')], cwd);
  const runAfterEdit = (): number => {
    reference.edit('drivers/clk/clk_test.c');
    return run();
  };

  speedRow('C suites of drivers/clk, first run', 1, [run(), reference.first]);
  const [unchanged, edited] = await inTurns(fewRounds, run, runAfterEdit);
  speedRow('C suites of drivers/clk, nothing changed', 10, [unchanged, reference.unchanged]);
  speedRow('C suites of drivers/clk, after an edit to `clk_test.c`', 3, [edited, reference.edited]);
}
