/** Real drivers on a board, beside kunit.py on the clk suites of the same tree. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { patchOf } from '../../../tools/testing/patch-of.ts';
import type { Bench } from '../bench.ts';
import { KunitPy, speedRow } from '../kunit-py.ts';
import { BIN, inTurns, timed } from '../measure.ts';

const [BOARD, DRIVER] = ['rk3588-rock-5b', 'drivers/clk/rockchip/clk-rk3588.c'];
const SCENARIO = `board ${BOARD}\ncase uart\n  clk_set_rate sclk_uart2 24MHz => 0\n    expect sclk_uart2 rate=24MHz\n`;

export default async function boards({ cwd, fewRounds, linux }: Bench): Promise<void> {
  if (!linux) return;
  const reference = KunitPy.on(linux);
  const flags = reference.flagsFor('boards');
  const ours = (args: readonly string[], allowed = [0]): number =>
    timed(process.execPath, [BIN, ...args, ...flags], cwd, allowed).ms;
  const run = (): number => ours(['run', 'board.clk']);
  const runAfterEdit = (): number => {
    reference.edit(DRIVER);
    return run();
  };
  const laws = (): number => ours(['run', BOARD, '--summary'], [0, 1]);
  let patches = 0;
  const diff = (): number => {
    // A patch that was tried before would need no compile.
    const edit = {
      after: '(DCLK_VOP2_SRC',
      from: 'CLK_SET',
      to: `${' '.repeat(++patches)}CLK_SET_RATE_PARENT | CLK_SET`,
    };
    writeFileSync(join(cwd, 'fix.patch'), patchOf(reference.tree.path, DRIVER, [edit]));
    return ours(['diff', '--patch=fix.patch', `--board=${BOARD}`], [1]);
  };

  writeFileSync(join(cwd, 'board.clk'), SCENARIO);
  speedRow('A scenario on rk3588, first run', 1, [run(), reference.first]);
  speedRow("Then a second vendor's board, SDM845, against kunit.py's first run", 1, [
    ours(['tree', 'sdm845-db845c']),
    reference.first,
  ]);
  const [same, allLaws, theirs] = await inTurns(fewRounds, run, laws, reference.run);
  speedRow('The scenario, nothing changed', 10, [same, theirs]);
  speedRow("All laws on rk3588, against kunit.py's run with nothing changed", 1, [allLaws, theirs]);
  const [edited, compared, theirsEdited] = await inTurns(fewRounds, runAfterEdit, diff, reference.runAfterEdit);
  speedRow('The scenario, after an edit to its driver', 4, [edited, theirsEdited]);
  speedRow("`kunit diff` of that driver, against kunit.py's run after an edit", 0.5, [compared, theirsEdited]);
}
