/** The laws over a vendor's folder, which needs many boards. */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { against, type Bench, ratio, row } from '../bench.ts';
import { KunitPy } from '../kunit-py.ts';
import { BIN, timed } from '../measure.ts';

const [FOLDER, DRIVER] = ['drivers/clk/meson', 'drivers/clk/meson/axg.c'];

export default function folder({ cwd, fewRounds, linux }: Bench): void {
  if (!linux) return;
  const reference = KunitPy.on(linux, fewRounds);
  function laws(target: string, jobs: number) {
    const args = ['run', target, `--jobs=${jobs}`, '--raw_output=kunit', ...reference.flagsFor('boards')];
    const { ms, stdout } = timed(process.execPath, [BIN, ...args], cwd, [0, 1]);
    return { ms, boards: new Set(String(stdout).match(/(?<=^ {4}# Subtest: )[^:\s]+(?=:)/gm)).size };
  }
  const storedStarts = (): number =>
    readdirSync(join(reference.buildDir('boards'), 'kernel-cache')).filter((name) => name.startsWith('start-')).length;

  // The drivers are compiled before anything is timed.
  laws(FOLDER, 2);
  const [two, one] = [laws(FOLDER, 2), laws(FOLDER, 1)];
  row(
    `All laws on \`${FOLDER}\`, ${two.boards} boards`,
    'at least 1.7x as fast with two jobs as with one',
    ratio(one.ms, two.ms),
    against(two.ms, one.ms),
  );

  const startsBefore = storedStarts();
  reference.edit(DRIVER);
  const edited = laws(FOLDER, 2);
  const restarted = storedStarts() - startsBefore;
  const alone = laws(DRIVER, 2);
  row(
    `The same after an edit to \`${DRIVER}\``,
    `only its boards are started again: ${alone.boards}`,
    `${restarted} of ${edited.boards}`,
    against(edited.ms, two.ms),
  );
}
