import { spawnSync } from 'node:child_process';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { keepKernel, withBuiltKernel } from '../../linux/build/build.ts';
import {
  asOnThisRelease,
  casesIn,
  FALSIFIED,
  resultsIn,
  sample,
  WRITTEN,
} from '../../linux/checks/scenario/fixtures/samples.ts';
import { bootKernel } from '../../linux/machine/boot.ts';
import { checkKernelSetup } from '../../linux/tree/folders.ts';
import { kunit, scratch } from '../../testing/front-door.ts';
import { BUILD_DIR, isSince, LINUX } from '../../testing/linux.ts';
import { RECORDINGS } from '../fixtures/recordings.ts';
import { exportSuite } from './export-suite.ts';
import { kernelWith } from './fixtures/kernel.ts';

/** Takes the place of the line that includes version.h, so that the code after it sees a later kernel. */
const AS_LATER_KERNEL = `#define LINUX_VERSION_MAJOR 7
#define LINUX_VERSION_PATCHLEVEL 1
#pragma GCC poison round_rate clk_hw_rate_is_protected`;

function exported(name, scenario) {
  const { status, stdout } = kunit(['export', name], { cwd: scratch({ [name]: scenario }) });
  expect(status).toBe(0);
  return {
    fileName: /\S+_test(?=\.o)/.exec(stdout)[0].concat('.c'),
    text: stdout,
    cases: casesIn(scenario),
  };
}

/** As a maintainer would run them: every case in one boot. Freed memory is poisoned. */
async function runExports(suites) {
  const { signal } = new AbortController();
  const folders = checkKernelSetup({ tree: LINUX, buildDir: BUILD_DIR });
  const site = { ...folders, jobs: availableParallelism(), makeOptions: [], signal };
  const kernel = join(scratch(), 'linux');
  const spec = kernelWith(folders.tree, suites);
  await withBuiltKernel(spec, site, async (built) => keepKernel(built, kernel));
  const boot = await bootKernel({
    image: kernel,
    buildDir: BUILD_DIR,
    args: ['slub_debug=FZP'],
    timeoutSeconds: 600,
    signal,
  });
  expect(String(boot.console)).not.toMatch(/^BUG |bad of_node_put|refcount_t:/m);
  const results = resultsIn(boot.console);
  expect(results).toHaveLength(suites.flatMap(({ cases }) => cases).length);
  return suites.map(({ cases }) => results.splice(0, cases.length));
}

const isExcused = ({ status, reason }, { xfail }) =>
  status === 'skipped' && (xfail !== undefined || /^(clk_disable_unused|would crash)/.test(reason));

test('the exports of the recordings build with no warning and pass, also without what later kernels dropped', async () => {
  const later = exported('later.clk', sample(2));
  expect(later.text).toMatch(/#include <linux\/version.h>.*is_protected\(test/s);
  const suites = [
    ...Object.entries({ ...RECORDINGS, ...WRITTEN }).map(([name, text]) => exported(name, asOnThisRelease(text))),
    { ...later, text: later.text.replace('#include <linux/version.h>', AS_LATER_KERNEL) },
  ];
  for (const [at, results] of (await runExports(suites)).entries()) {
    const wrong = results.filter(
      (result, index) => result.status !== 'passed' && !isExcused(result, suites[at].cases[index]),
    );
    expect(wrong, suites[at].fileName).toEqual([]);
  }
});

test('a check that is wrong fails as exported, unless the export says that it does not make it', async () => {
  const suite = exported('falsified.clk', FALSIFIED);
  const [results] = await runExports([suite]);
  const isListed = (index) => exportSuite('x.clk', [suite.cases[index]]).text.includes('checks that C cannot make');
  const unfailed = results.filter(
    (result, index) =>
      result.status !== 'failed' && !isExcused(result, {}) && !(result.status === 'passed' && isListed(index)),
  );
  expect(unfailed).toEqual([]);
  expect(results.filter(({ status }) => status === 'failed').length).toBeGreaterThan(results.length / 2);
});

test.each([
  ['sample.clk', sample(3)],
  ['wired.clk', WRITTEN['wired.clk']],
])('checkpatch.pl --strict finds nothing in the export of %s', (name, scenario) => {
  const { fileName, text } = exported(name, scenario);
  // It would have us use kzalloc_obj(), which 6.12 lacks.
  const excused = isSince(7, 0) ? ['--ignore=ALLOC_WITH_SIZEOF'] : [];
  const args = [join(LINUX, 'scripts/checkpatch.pl'), ...excused, '--no-tree', '--strict', '--terse', '-f', fileName];
  const checked = spawnSync('perl', args, { cwd: scratch({ [fileName]: text }), encoding: 'utf8' });
  expect(checked).toMatchObject({ status: 0, stdout: '' });
});
