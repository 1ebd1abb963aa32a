/** Real drivers on a board, beside kunit.py on the clk suites of the same tree, and beside the checkout of `--against`. */
import { readdirSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { patchOf } from '../../../tools/testing/patch-of.ts';
import { against, type Bench, ratio, row } from '../bench.ts';
import { KunitPy, speedRow } from '../kunit-py.ts';
import { BIN, binOf, inTurns, timed } from '../measure.ts';

const [BOARD, DRIVER] = ['rk3588-rock-5b', 'drivers/clk/rockchip/clk-rk3588.c'];
const SCENARIO = `board ${BOARD}\ncase uart\n  clk_set_rate sclk_uart2 24MHz => 0\n    expect sclk_uart2 rate=24MHz\n`;
/** Its driver tries every setting of a PLL for each request. */
const SLOW_BOARD = 'sun50i-a64-pine64';

let patches = 0;

/** The work of one build of the command, in a build folder of its own. */
function workOf(bin: string, flags: readonly string[], tree: string, cwd: string) {
  const run = (args: readonly string[], allowed = [0]) =>
    timed(process.execPath, [bin, ...args, ...flags], cwd, allowed);
  function diff(): number {
    // A patch that was tried before would need no compile.
    const to = `${' '.repeat(++patches)}CLK_SET_RATE_PARENT | CLK_SET`;
    writeFileSync(join(cwd, 'fix.patch'), patchOf(tree, DRIVER, [{ after: '(DCLK_VOP2_SRC', from: 'CLK_SET', to }]));
    return run(['diff', '--patch=fix.patch', `--board=${BOARD}`], [1]).ms;
  }
  return { run, diff, laws: (...targets: string[]) => run(['run', ...targets, '--summary'], [0, 1]) };
}

type Work = ReturnType<typeof workOf>;

async function besideCheckout(ours: Work, theirs: Work, name: string, rounds: number): Promise<void> {
  // Both are held to the laws that the other checkout has.
  const listed = String(theirs.run(['run', SLOW_BOARD, '--list_tests']).stdout);
  const targets = [SLOW_BOARD, ...new Set(listed.match(/\.\w+$/gm)?.map((law) => `*${law}`))];
  const counts = [ours, theirs].map(({ laws }) => /Ran (\d+) tests/.exec(String(laws(...targets).stdout))?.[1]);
  theirs.diff();
  const [laws, oldLaws, diff, oldDiff] = await inTurns(
    rounds,
    () => ours.laws(...targets).ms,
    () => theirs.laws(...targets).ms,
    ours.diff,
    theirs.diff,
  );
  row(
    `The same laws on ${SLOW_BOARD}, ${counts.join(' tests against ')}`,
    `at least 3x as fast as \`${name}\``,
    ratio(oldLaws, laws),
    against(laws, oldLaws),
  );
  row(
    '`kunit diff` of a table fix',
    `at most 2x the time of \`${name}\``,
    ratio(diff, oldDiff),
    against(diff, oldDiff),
  );
}

export default async function boards({ cwd, fewRounds, linux, checkout }: Bench): Promise<void> {
  if (!linux) return;
  const reference = KunitPy.on(linux, fewRounds);
  const ours = workOf(BIN, reference.flagsFor('boards'), reference.tree, cwd);
  const scenario = (): number => ours.run(['run', 'board.clk']).ms;
  const scenarioAfterEdit = (): number => {
    reference.edit(DRIVER);
    return scenario();
  };

  writeFileSync(join(cwd, 'board.clk'), SCENARIO);
  const firstSteps = [
    ours.run(['tree', BOARD]).ms,
    scenario(),
    ours.run(['run', '--kunitconfig=clk', '--ts', 'clk-test']).ms,
    ours.diff(),
  ];
  const kernels = readdirSync(reference.buildDir('boards')).filter((name) => /^kernel-(?!cache|run-)/.test(name));
  speedRow(`From nothing to a board, a scenario, a TypeScript suite and \`diff\`; base kernels: ${kernels.length}`, 1, [
    firstSteps.reduce((sum, ms) => sum + ms),
    reference.first,
  ]);

  const [unchanged, laws] = await inTurns(fewRounds, scenario, () => ours.laws(BOARD).ms);
  speedRow('A scenario on rk3588, nothing changed', 15, [unchanged, reference.unchanged]);
  speedRow("All laws on rk3588, against kunit.py's run with nothing changed", 1, [laws, reference.unchanged]);
  const [edited, diff] = await inTurns(fewRounds, scenarioAfterEdit, ours.diff);
  speedRow('The scenario, after an edit to its driver', 4, [edited, reference.edited]);
  speedRow("`kunit diff` of a table fix, against kunit.py's run after an edit", 1, [diff, reference.edited]);

  if (checkout === undefined) return;
  const theirs = workOf(binOf(checkout), reference.flagsFor('other-checkout'), reference.tree, cwd);
  await besideCheckout(ours, theirs, basename(checkout), fewRounds);
}
