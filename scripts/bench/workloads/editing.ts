import { spawn } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Bench, besideNode } from '../bench.ts';
import { BIN, env, kunit } from '../measure.ts';

/** A user's suite. Each `edit` gives different text, so that nothing could have been cached. */
const userSuite = (edit: number): string => `
import { KUNIT_ASSERT_EQ, KUNIT_CASE, KUNIT_EXPECT_EQ, type Kunit, kunit_test_suite } from 'kunit-ts';
import { type ClkHw, clk_hw_get_rate, clk_hw_register_kunit } from 'kunit-ts/clk';
function edit_${edit}(test: Kunit): void {
  const hw: ClkHw = { init: { name: 'pll', ops: { recalc_rate: () => ${edit} } } };
  KUNIT_ASSERT_EQ(test, clk_hw_register_kunit(test, null, hw), 0);
  KUNIT_EXPECT_EQ(test, clk_hw_get_rate(hw), ${edit});
}
export default kunit_test_suite({ name: 'user', test_cases: [KUNIT_CASE(edit_${edit})] });
`;

export default async function editing(bench: Bench): Promise<void> {
  const { cwd } = bench;
  let edits = 0;
  const edit = () => writeFileSync(join(cwd, 'user.ts'), userSuite(++edits));
  await besideNode(bench, 'edit a `.ts` suite, then run it', 7, () => {
    edit();
    return kunit(['run', 'user.ts'], cwd);
  });

  const child = spawn(process.execPath, [BIN, 'run', 'user.ts', '--watch'], {
    cwd,
    env,
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const verdict = () =>
    new Promise<void>((done) => {
      let output = '';
      child.stdout.on('data', function listen(text) {
        output += text;
        if (!output.includes(`[PASSED] edit_${edits}\n`) || !output.includes('Testing complete')) return;
        child.stdout.off('data', listen);
        done();
      });
    });
  const idle = () => sleep(300);
  await verdict().then(idle);
  await besideNode(bench, 'the same under `--watch`, save to verdict', 2, async () => {
    const started = performance.now();
    edit();
    await verdict();
    const ms = performance.now() - started;
    await idle();
    return ms;
  });
  child.kill('SIGINT');
}
