import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { against, type Bench, besideNode, ratio, row } from '../bench.ts';
import { KunitPy } from '../kunit-py.ts';
import { inTurns, kunit } from '../measure.ts';

const KERNELS_OWN_TESTS = [
  'KUNIT',
  'OF',
  'OF_OVERLAY',
  'COMMON_CLK',
  'CLK_KUNIT_TEST',
  'CLK_FIXED_RATE_KUNIT_TEST',
  'CLK_GATE_KUNIT_TEST',
  'CLK_FD_KUNIT_TEST',
]
  .map((symbol) => `CONFIG_${symbol}=y\n`)
  .join('');

export default async function startUp(bench: Bench): Promise<void> {
  const { cwd, rounds, fewRounds, linux } = bench;
  writeFileSync(join(cwd, 'kernel.config'), KERNELS_OWN_TESTS);
  const mainJob = () => kunit(['run', '--kunitconfig=clk'], cwd);
  const kernelsOwn = () => kunit(['run', '--kunitconfig=kernel.config'], cwd);
  await besideNode(bench, '`kunit run --kunitconfig=clk`', 4, mainJob);
  await besideNode(bench, "the same, with only the kernel's 99 tests", 4, kernelsOwn);
  if (!linux) return;

  const [all, own, theirs] = await inTurns(rounds, mainJob, kernelsOwn, KunitPy.on(linux, fewRounds).exec);
  const goal = 'faster than `kunit.py exec` on its 99';
  row('`kunit run --kunitconfig=clk`', goal, `${ratio(theirs, all)} as fast`, against(all, theirs));
  row("the same, with only the kernel's 99 tests", goal, `${ratio(theirs, own)} as fast`, against(own, theirs));
}
