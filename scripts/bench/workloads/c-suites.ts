/** The kernel's own clk suites, beside kunit.py on the same tree. Each side builds a kernel from nothing, once. */
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { LinuxCopy } from '../../../tools/testing/linux-copy.ts';
import { against, type Bench, kunitPy, ratio, row } from '../bench.ts';
import { inTurns, kunit } from '../measure.ts';

export default async function cSuites({ cwd, fewRounds, linux }: Bench): Promise<void> {
  if (!linux) return;
  const folder = join(linux.buildDir, 'c-suites');
  const tree = new LinuxCopy(linux.tree, join(folder, 'tree'));
  const [ourDir, theirDir] = [join(folder, 'ours'), join(folder, 'theirs')];
  for (const buildDir of [ourDir, theirDir]) rmSync(buildDir, { recursive: true, force: true });
  const args = ['run', '--kunitconfig=drivers/clk'];
  const ours = (): number => kunit([...args, `--kernel=${tree.path}`, `--build_dir=${ourDir}`], cwd);
  const theirs = (): number => kunitPy(tree.path, [...args, `--build_dir=${theirDir}`], tree.path);

  async function compare(work: string, goal: number, rounds: number, before = (): void => {}): Promise<void> {
    const prepared = (): number => {
      before();
      return ours();
    };
    const [us, them] = await inTurns(rounds, prepared, theirs);
    row(`C suites of drivers/clk, ${work}`, `at least ${goal}x kunit.py's speed`, ratio(them, us), against(us, them));
  }

  let edits = 0;
  await compare('first run', 1, 1);
  await compare('nothing changed', 10, fewRounds);
  await compare('after an edit to `clk_test.c`', 3, fewRounds, () => {
    tree.edit('drivers/clk/clk_test.c', (text) => `${text}static const int edit __used = ${++edits};\n`);
  });
  tree.undoEdits();
}
