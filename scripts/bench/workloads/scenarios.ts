import { type Bench, besideNode } from '../bench.ts';
import { BIN, kunit, timed } from '../measure.ts';

export default async function recordedCases(bench: Bench): Promise<void> {
  const { cwd, scenarios } = bench;
  const { stdout } = timed(process.execPath, [BIN, 'run', '--list_tests', scenarios], cwd);
  const count = String(stdout).split('\n').length - 1;
  await besideNode(bench, `${count.toLocaleString('en')} recorded cases`, 15, () => kunit(['run', scenarios], cwd));
}
