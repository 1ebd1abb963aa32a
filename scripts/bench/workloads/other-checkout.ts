/** With `--against`: the main job beside that of another built checkout, such as the last release. */
import { basename } from 'node:path';
import { against, type Bench, row } from '../bench.ts';
import { BIN, binOf, inTurns, timed } from '../measure.ts';

export default async function otherCheckout({ cwd, rounds, checkout }: Bench): Promise<void> {
  if (checkout === undefined) return;
  const theirs = binOf(checkout);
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
    `at most 1.1x the time of \`${basename(checkout)}\``,
    `${(now / then).toFixed(2)}x`,
    against(now, then),
  );
}
