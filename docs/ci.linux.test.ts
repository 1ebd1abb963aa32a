/** Runs the `kunit` commands of the recipes, in a folder that stands for the checkout. */
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { BIN, CLEAN_ENV, scratch } from '../tools/testing/front-door.ts';
import { gitBeside } from '../tools/testing/git-beside.ts';
import { BUILD_DIR, LINUX } from '../tools/testing/linux.ts';
import { fencesOf } from '../tools/testing/manual.ts';

const FILE = 'drivers/clk/clk-fixed-mmio.c';
const fences = fencesOf('docs/ci.md');
const recipe = (name) => parse(fences.find(({ file }) => file === name).body);
const [github, gitlab] = [recipe('.github/workflows/clk.yml'), recipe('.gitlab-ci.yml')];

test.each([
  ['GitHub', github.env.VENDOR, Object.values(github.jobs).flatMap(({ steps }) => steps.map(({ run = '' }) => run))],
  ['GitLab', gitlab.variables.VENDOR, Object.values(gitlab).flatMap(({ script = [] }) => script)],
])("%s's recipe is green once the known failures are listed", (_, VENDOR, script) => {
  const cwd = scratch();
  const { env, git, commit } = gitBeside(LINUX, cwd);
  const text = readFileSync(join(LINUX, FILE), 'utf8');
  commit(FILE, `/* Old. */\n${text}`);
  git(['update-ref', 'refs/remotes/origin/main', 'HEAD']);
  commit(FILE, text, 'clk: Drop a comment');

  function run(command, shard = '') {
    const line = command
      .replace(/^kunit/, `"${process.execPath}" "${BIN}"`)
      .replace('--kernel .', `--kernel "${LINUX}" --build_dir "${BUILD_DIR}"`);
    const variables = { VENDOR, BASE: 'main', CI_DEFAULT_BRANCH: 'main', SHARD: shard, CI_NODE_INDEX: shard };
    const ran = spawnSync('bash', ['-c', line], { cwd, env: { ...CLEAN_ENV, ...env, ...variables }, encoding: 'utf8' });
    expect(ran.status, `${command}\n${ran.stdout}${ran.stderr}`).toBe(0);
    return ran.stdout;
  }

  const [review, laws, merge, gate, ...rest] = script.filter((line) => line.startsWith('kunit '));
  expect(rest).toEqual([]);
  run(fences.find(({ language }) => language === 'sh').body);
  expect(run(review)).toContain('1/1 clk: Drop a comment');
  for (const shard of ['1', '2']) run(laws, shard);
  expect(run(merge)).toMatch(/Ran \d{3,} tests: passed/);
  expect(run(gate)).toMatch(/Coverage: [\d.]+% of lines/);
});
