/** The kernel's own clk suites, beside kunit.py on the same tree. */
import type { Bench } from '../bench.ts';
import { CLK_SUITES, KunitPy, speedRow } from '../kunit-py.ts';
import { inTurns, kunit } from '../measure.ts';

/** Both tools compile the same files, so the machine's load would decide a single round. */
const FIRST_RUNS = 3;

export default async function cSuites({ cwd, fewRounds, linux }: Bench): Promise<void> {
  if (!linux) return;
  const reference = KunitPy.on(linux);
  const args = [...CLK_SUITES, ...reference.flagsFor('c-suites')];
  const ours = (): number => kunit(args, cwd);
  const oursFromNothing = (): number => {
    reference.emptyFolder('c-suites');
    return ours();
  };

  const firstRuns = await inTurns(Math.min(fewRounds, FIRST_RUNS), oursFromNothing, reference.runFromNothing);
  speedRow('C suites of drivers/clk, first run', 1, firstRuns);
  speedRow('C suites of drivers/clk, nothing changed', 10, await inTurns(fewRounds, ours, reference.run));
  const [them, us] = await inTurns(fewRounds, reference.runAfterEdit, ours);
  speedRow('C suites of drivers/clk, after an edit to `clk_test.c`', 3, [us, them]);
}
