import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { debug } from '../../testing/debug-client.ts';
import { BIN, CLEAN_ENV, kunit, scratch, startKunit } from '../../testing/front-door.ts';
import { BUILD_DIR, isSince, kunitOnLinux, LINUX } from '../../testing/linux.ts';
import { patchOf } from '../../testing/patch-of.ts';
import { suiteOf, verdictsIn } from '../../testing/suite-source.ts';

const ON_LINUX = [`--kernel=${LINUX}`, `--build_dir=${BUILD_DIR}`];

/** Indented, so that it is not taken for a case. */
const PLL = `
  function pll(test, ops) {
    const hw = { init: { name: 'pll', ops } };
    KUNIT_ASSERT_EQ(test, clk_hw_register_kunit(test, null, hw), 0);
    return hw.clk;
  }`;

function run(body, flags = [], { files = {}, ...options } = {}) {
  const cwd = scratch({ 'demo.ts': suiteOf(body + PLL, options), ...files });
  const result = kunitOnLinux(['run', 'demo.ts', '--raw_output=kunit', ...flags], { cwd });
  return { ...result, cwd, verdicts: verdictsIn(result.stdout).slice(0, -1) };
}

const GOES_ON = `function goes_on(test) {
  KUNIT_EXPECT_EQ(test, clockTree().length, 0);
  KUNIT_EXPECT_EQ(test, clk_get_rate(pll(test, { recalc_rate: () => 7 })), 7);
}`;

test('the calls that the suites leave out answer as on the model', () => {
  const cwd = scratch({ 'demo.ts': readFileSync(new URL('fixtures/transcript.ts', import.meta.url)) });
  const args = ['run', 'demo.ts', '--raw_output=kunit'];
  const [model, real] = [kunit(args, { cwd }), kunitOnLinux(args, { cwd })];
  // Later releases count a device's users differently.
  const told = ({ stdout }) =>
    stdout.match(/# \w+: told: .*/g).filter((line) => !isSince(6, 13) || !/^# power/.test(line));
  expect([model.status, real.status]).toEqual([0, 0]);
  expect(told(model).length).toBeGreaterThan(80);
  expect(told(real)).toEqual(told(model));
});

test('a slip in clk.c fails a check at its own line', () => {
  const body = `
function adopts(test) {
  const child = { init: CLK_HW_INIT('child', 'pll', {}, 0) };
  clk_hw_register_kunit(test, null, child);
  pll(test, { recalc_rate: () => 7 });
  KUNIT_EXPECT_EQ(test, clk_get_rate(child.clk), 7);
}`;
  const slip = { after: 'void clk_core_reparent_orphans_nolock(', from: 'if (parent)', to: 'if (parent && 0)' };
  expect(run(body)).toMatchObject({
    status: 0,
    verdicts: ['ok adopts'],
    stdout: expect.stringContaining('engine: Linux'),
  });
  expect(
    run(body, ['--patch=slip.patch'], { files: { 'slip.patch': patchOf(LINUX, 'drivers/clk/clk.c', [slip]) } }),
  ).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('EXPECTATION FAILED at demo.ts:6'),
  });
});

describe('what goes wrong in one case does not reach the next', () => {
  test('a warning and an oops name the line of C and the line of the test', () => {
    const { status, stdout, verdicts } = run(`
function warns(test) { clk_disable(pll(test, {})); }
function oopses(test) { clk_hw_get_name({}); }
function divides(test) { clk_hw_register_fixed_factor(null, 'bad', null, 0, 1, 0); }
function leaves() { clk_hw_register_fixed_rate(null, 'pll', null, 0, 1); }
function expects(test) { kunit_expect_warning(test, 'pll already disabled'); clk_disable(pll(test, {})); }
${GOES_ON}`);
    expect([status, ...verdicts]).toEqual([
      1,
      'not ok warns',
      'not ok oopses',
      'not ok divides',
      'ok leaves',
      'ok expects',
      'ok goes_on',
    ]);
    expect(stdout).toMatch(
      /UNEXPECTED WARNING at demo.ts:2\n.*pll already disabled\n +at clk_core_disable \(drivers\/clk\/clk.c:\d+\)/,
    );
    expect(stdout).toMatch(
      /OOPS at demo.ts:3\n.*NULL pointer.*\n +at clk_hw_get_name \(drivers\/clk\/clk.c:\d+\)\n +at oopses \(demo.ts:3\)/,
    );
    expect(stdout).toMatch(/OOPS at demo.ts:4\n.*division by zero\n +at clk_factor_recalc_rate /);
  });

  test('a callback that throws, or never returns, holds nothing up', () => {
    const { stdout, verdicts } = run(
      `
function throws(test) { clk_prepare(pll(test, { prepare() { throw new Error('from an op'); } })); }
function loops(test) { clk_prepare(pll(test, { prepare() { for (;;); } })); }
function keeps_calling(test) { const clk = pll(test, {}); for (;;) clk_get_rate(clk); }
function recurses(test) { const clk = pll(test, { get_phase: (hw) => (test.priv ? clk_get_phase(hw.clk) : 0) }); test.priv = true; clk_get_phase(clk); }
${GOES_ON}`,
      ['--timeout=3'],
    );
    expect(verdicts).toEqual([
      'not ok throws',
      'not ok loops',
      'not ok keeps_calling',
      'not ok recurses',
      'ok goes_on',
    ]);
    expect(stdout).toMatch(/UNCAUGHT EXCEPTION at demo.ts:2\n *Error: from an op/);
    expect(stdout).toMatch(/loops: timed out after 3 s.*\n +stuck at demo.ts:3/);
    expect(stdout).toMatch(/recurses: OOPS.*\n.*stack overflow/);
  });

  test('an endless loop in C is a hang, even while it calls the test back', () => {
    const slip = {
      after: 'static int clk_core_prepare(',
      from: 'if (core->ops->prepare)',
      to: 'while (core->ops->prepare)',
    };
    const { stdout, verdicts } = run(
      `function hangs(test) { clk_prepare(pll(test, { prepare: () => 0 })); }\n${GOES_ON}`,
      ['--patch=slip.patch'],
      {
        files: { 'slip.patch': patchOf(LINUX, 'drivers/clk/clk.c', [slip]) },
      },
    );
    expect(verdicts).toEqual(['not ok hangs', 'ok goes_on']);
    expect(stdout).toContain('Oops: hang: it does not return');
  });

  test('a handle that was put is caught, although its memory would still do', () => {
    const { stdout } = run(`function uses(test) {
  const clk = clk_hw_get_clk(__clk_get_hw(pll(test, {})), 'mine');
  clk_put(clk);
  clk_get_rate(clk);
}`);
    expect(stdout).toMatch(/OOPS at demo.ts:4\n *Oops: use after free/);
  });

  test('the cases share what suite_init has registered, as on the model, even after an oops', () => {
    const body = `let rate = 1; const shared = { init: { name: 'shared', ops: { recalc_rate: () => rate }, flags: CLK_GET_RATE_NOCACHE } };
function prepares(test) { rate = 2; KUNIT_EXPECT_EQ(test, clk_prepare(shared.clk), 0); clk_hw_get_name({}); }
function sees(test) { KUNIT_EXPECT_EQ(test, clk_get_rate(shared.clk), 2); KUNIT_EXPECT_TRUE(test, clk_hw_is_prepared(shared)); }`;
    const { verdicts, cwd } = run(body, [], { hooks: 'suite_init: () => clk_hw_register(null, shared)' });
    expect(verdicts).toEqual(['not ok prepares', 'ok sees']);
    expect(verdictsIn(kunit(['run', 'demo.ts', '--raw_output=kunit'], { cwd }).stdout).slice(0, -1)).toEqual(verdicts);
  });
});

test('what only the model has is an error, even for a test that catches it or is a known fault', () => {
  const { status, stdout, verdicts } = run(
    `
function traces() { traceClocks(() => {}, ['refused']); }
function catches(test) { try { clk_next_parent(pll(test, {}), null); } catch {} }
function has_op(test) { pll(test, { get_parent_hw: () => null }); }
const known = KUNIT_CASE_KNOWN_FAULT(function known() { clk_disable_critical(null); }, 'a fault');
export const more = kunit_test_suite({ name: 'more', test_cases: [known] });`,
  );
  expect(status).toBe(1);
  expect(verdicts.filter((verdict) => !verdict.startsWith('not ok'))).toEqual([]);
  expect(stdout).toMatch(/NOT ON THIS KERNEL at demo.ts:2\n *only the model has the trace point "refused"/);
  for (const what of ['clk_next_parent()', 'clk_ops.get_parent_hw', 'clk_disable_critical()'])
    expect(stdout).toContain(`has no ${what}`);
});

test('--kernel_args reaches the kernel', () => {
  const body = `function sweeps(test) {
  let isOn = true;
  pll(test, { enable: () => 0, disable() { isOn = false; }, is_enabled: () => isOn });
  clk_disable_unused();
  KUNIT_EXPECT_FALSE(test, isOn);
}`;
  expect([run(body).status, run(body, ['--kernel_args=clk_ignore_unused']).status]).toEqual([0, 1]);
});

test('globs, shards, isolation and reports', () => {
  const body = ['a', 'b', 'c', 'd'].map((name) => GOES_ON.replace('goes_on', name)).join('\n');
  expect(run(body, ['demo.[bc]']).verdicts).toEqual(['ok b', 'ok c']);
  expect(run(body, ['--shard=2/2']).verdicts).toEqual(['ok c', 'ok d']);
  expect(run(body, ['--run_isolated=test', 'demo.[ab]']).verdicts).toEqual(['ok a', 'ok demo', 'ok b']);
  const { cwd } = run(body, ['--json=r.json', '--junit=r.xml']);
  expect(JSON.parse(readFileSync(join(cwd, 'r.json'), 'utf8')).totals).toMatchObject({ passed: 4 });
  expect(readFileSync(join(cwd, 'r.xml'), 'utf8').match(/<testcase /g)).toHaveLength(4);
});

test('--watch runs again on a save, even one in the middle of an endless case', async () => {
  const source = (body) => suiteOf(body + PLL);
  const cwd = scratch({ 'demo.ts': source(`${GOES_ON}\nfunction hangs() { for (;;) clk_get_rate(null); }`) });
  const { child, output, ended } = startKunit(['run', 'demo.ts', '--watch', ...ON_LINUX], { cwd });
  const sees = (text) => vi.waitUntil(() => output.stdout.includes(text), 20 * 60_000);
  await sees('[PASSED] goes_on');
  writeFileSync(join(cwd, 'demo.ts'), source(GOES_ON.replace('goes_on', 'mended')));
  await sees('[PASSED] mended');
  child.kill('SIGINT');
  expect(await ended).toBe(130);
});

test('a debugger stops in an op that the kernel has called', async () => {
  const cwd = scratch({
    'demo.ts': suiteOf(`function c(test) {
  const ops = { set_phase(hw, degrees) {
    return degrees - 90;
  } };
  KUNIT_EXPECT_EQ(test, clk_set_phase(pll(test, ops), 450), 0);
}${PLL}`),
  });
  expect(kunitOnLinux(['run', 'demo.ts'], { cwd }).status).toBe(0);
  const command = [process.execPath, BIN, 'run', 'demo.ts', '--inspect-brk=0', ...ON_LINUX];
  const stop = { file: 'demo.ts', line: 3, expression: 'degrees' };
  expect(await debug(command, cwd, CLEAN_ENV, stop)).toMatchObject({ status: 0, values: [90] });
});
