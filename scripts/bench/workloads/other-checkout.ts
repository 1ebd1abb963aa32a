/** With `--against`: the main job beside that of another built checkout, such as the last release. */
import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { against, type Bench, row } from '../bench.ts';
import { BIN, inTurns, timed } from '../measure.ts';

export default async function otherCheckout({ cwd, rounds, checkout }: Bench): Promise<void> {
  if (checkout === undefined) return;
  const theirs = join(checkout, 'dist/kunit.cjs');
  if (!existsSync(theirs)) throw new Error(`${checkout} has no dist/kunit.cjs: run npm ci there first`);
  const run = (bin: string, name: string) =>
    timed(process.execPath, [bin, 'run', '--kunitconfig=clk', `--build_dir=${name}`], cwd);
  // The counts stand beside the ratio, since fewer tests would flatter it.
  const count = (bin: string, name: string) => /Ran (\d+) tests/.exec(String(run(bin, name).stdout))?.[1];
  const counts = `${count(BIN, 'ours')} tests against ${count(theirs, 'theirs')}`;
  const [now, then] = await inTurns(
    rounds,
    () => run(BIN, 'ours').ms,
    () => run(theirs, 'theirs').ms,
  );
  row(
    `\`kunit run --kunitconfig=clk\`, ${counts}`,
    `at least 1.5x as fast as \`${basename(checkout)}\``,
    `${(then / now).toFixed(2)}x as fast`,
    against(now, then),
  );
}
