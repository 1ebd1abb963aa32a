/** What drivers do with locks, memory, references and time, as scenarios, suites, laws and `diff` see it. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratch } from '../../../testing/front-door.ts';
import { kunitOnLinux, LINUX } from '../../../testing/linux.ts';
import { patchOf } from '../../../testing/patch-of.ts';
import { AUX, TINY_BOARDS } from '../../../testing/tiny-boards.ts';

/** The statements that the clock `odd` runs when it is set to a rate, and the check that must then hold. */
const DEEDS = [
  ['spin_lock(&spin); udelay(2); spin_unlock(&spin); kfree(kzalloc(8, GFP_KERNEL));', 'bugs none\n keeps none'],
  ['spin_lock(&spin);', 'bugs lock_held'],
  ['mutex_lock(&mutex);', 'bugs lock_held'],
  ['spin_lock(&spin); msleep(1); spin_unlock(&spin);', 'bugs sleeps_in_atomic'],
  ['spin_lock(&spin); kfree(kzalloc(8, GFP_KERNEL)); spin_unlock(&spin);', 'bugs sleeps_in_atomic'],
  ['spin_lock(&spin); kfree(kzalloc(8, GFP_ATOMIC)); spin_unlock(&spin);', 'bugs none'],
  ['{ guard(spinlock)(&spin); guard(spinlock)(&spin); }', 'bugs deadlock'],
  ['both(&spin, &other); both(&spin, &other);', 'bugs none'],
  ['both(&spin, &other); both(&other, &spin);', 'bugs lock_order'],
  ['spin_unlock(&spin);', 'bugs bad_unlock'],
  ['writel(table[three], odd_base);', 'bugs out_of_bounds'],
  ['bytes = (char *)table; writel(bytes[4 * three], odd_base);', 'bugs out_of_bounds'],
  ['bytes = kzalloc(3, GFP_KERNEL); bytes[three - 1] = 1;', 'bugs none\n keeps memory=1'],
  ['bytes = kzalloc(3, GFP_KERNEL); bytes[three] = 1;', 'bugs out_of_bounds'],
  ['bytes = devm_kzalloc(odd_device, 8, GFP_KERNEL); memset(bytes, 0, 3 * three);', 'bugs out_of_bounds\n keeps none'],
  ['bytes = krealloc(kzalloc(3, GFP_KERNEL), 40, GFP_KERNEL); bytes[9 * three] = 1;', 'bugs none'],
  [
    'bytes = devm_krealloc(odd_device, devm_kzalloc(odd_device, 3, GFP_KERNEL), 40, GFP_KERNEL); bytes[9 * three] = 1;',
    'bugs none',
  ],
  ['bytes = kzalloc(3, GFP_KERNEL); kfree(bytes); writel(*bytes, odd_base);', 'bugs use_after_free'],
  ['bytes = kzalloc(3, GFP_KERNEL); kfree(bytes); kfree(bytes);', 'bugs double_free'],
  ['bytes = kmalloc(3, GFP_KERNEL); writel(*bytes, odd_base);', 'writes 0x1000=0xfe'],
  ['writel(1 << 11 * three, odd_base);', 'bugs bad_shift'],
  ['of_get_parent(odd_device->of_node); of_clk_get(odd_device->of_node, 0);', 'keeps node=1 clk=1 memory=0'],
  ['of_node_put(of_find_node_by_path("/osc")); clk_put(of_clk_get(odd_device->of_node, 0));', 'keeps none'],
  ['pm_runtime_get_noresume(odd_device); pm_runtime_enable(odd_device);', 'keeps pm_usage=1 pm_enable=1'],
  ['udelay(5); mdelay(20); usleep_range(30, 90);', 'delay 20035us\n delay >=20ms'],
  ['readl_poll_timeout(odd_base, value, value & 2, 10, 5000);', 'delay 0\n timeout 0'],
];

const ODD = `#include <linux/iopoll.h>
#include <linux/of.h>
#include <linux/pm_runtime.h>
#include <linux/slab.h>
static DEFINE_SPINLOCK(spin);
static DEFINE_SPINLOCK(other);
static DEFINE_MUTEX(mutex);
static struct device *odd_device;
static void __iomem *odd_base;
static void both(spinlock_t *a, spinlock_t *b) { guard(spinlock)(a); guard(spinlock)(b); }
static int odd_set_rate(struct clk_hw *hw, unsigned long rate, unsigned long parent_rate)
{
  static const int table[3] = { 1, 2, 3 };
  static volatile int three = 3;
  char *volatile bytes;
  u32 value;
  for (int turn = 0; turn < (rate == 50 ? 50000 : rate == 51); turn++) { bytes = (char *)table; value = *(volatile char *)(bytes + (rate - 50) * 12); }
  switch (rate) { ${DEEDS.map(([deed], at) => `case ${100 + at}: ${deed} break;`).join('\n')} }
  return 0;
}
static int odd_determine_rate(struct clk_hw *hw, struct clk_rate_request *request) { return 0; }
static unsigned long odd_recalc_rate(struct clk_hw *hw, unsigned long parent_rate) { return 0; }
static const struct clk_ops odd_ops = { .set_rate = odd_set_rate, .determine_rate = odd_determine_rate, .recalc_rate = odd_recalc_rate };
static int sleep(struct clk_hw *hw) { msleep(1); return 0; }
static int leak(struct clk_hw *hw) { return !of_node_get(odd_device->of_node); }
static int cache(struct clk_hw *hw) { static void *memory; memory = memory ?: kzalloc(8, GFP_KERNEL); return !memory; }
static const struct clk_ops more_ops[] = { { .enable = sleep }, { .prepare = leak }, { .prepare = cache } };
static struct clk_hw more[] = {
  { .init = CLK_HW_INIT_NO_PARENT("odd", &odd_ops, 0) },
  ${['sleeper', 'leaker', 'cacher'].map((name, at) => `{ .init = CLK_HW_INIT_NO_PARENT("${name}", &more_ops[${at}], 0) },`).join('\n')}
};
`;

const before = (text, to) => ({ after: '#include', from: text, to: to + text });
const PROBE = 'static int bcm2835_aux_clk_probe';
const PROVIDER = 'return of_clk_add_hw_provider';

function withOddClocks(files, args) {
  const register = 'odd_device = dev; odd_base = reg; for (int at = 0; at < 4; at++) clk_hw_register(dev, &more[at]); ';
  const p = patchOf(LINUX, AUX, [before(PROBE, ODD), before(PROVIDER, register)]);
  const cwd = scratch({ p, 'tiny.dts': TINY_BOARDS[AUX], ...files });
  return kunitOnLinux(['run', ...args, '--patch=p'], { cwd });
}

test('a scenario sees each kind of bug, what is kept, delays and timeouts', () => {
  const poll = `stick_bits 0x1000 0x2 0x0\n clk_set_rate odd ${99 + DEEDS.length}`;
  const cases = [
    ...DEEDS.map(([, check], at) => `case deed_${at}\n clk_set_rate odd ${100 + at} => 0\n ${check}`),
    `case stuck\n ${poll}\n timeout 5ms\n delay 0`,
    'case unbound\n unbind /clocks@1000\n keeps clock=7 provider=1 mapping=0',
    'case checked_again_after_a_long_loop\n clk_set_rate odd 50\n bugs none\n clk_set_rate odd 51\n bugs out_of_bounds',
    'case unasked\n clk_set_rate odd 101 => 0\n faults none',
    'case wrong_lock\n clk_set_rate odd 101\n bugs none',
    'case wrong_count\n clk_set_rate odd 112\n keeps none',
    `case wrong_time\n ${poll}\n timeout >10ms`,
  ];
  const { stdout } = withOddClocks({ 'a.clk': `board tiny.dts\n${cases.join('\n')}\n` }, ['a.clk']);
  expect(stdout.match(/(?<=\[(FAILED|CRASHED)\] )\w+$/gm), stdout).toEqual(['wrong_lock', 'wrong_count', 'wrong_time']);
  expect(stdout).toMatch(/got: +lock_held\n.*the driver keeps the lock that it takes at \S+aux\.c:\d+ in odd_set_rate/);
  expect(stdout).toMatch(/got: +memory=1/);
  expect(stdout).toMatch(/line \d+: the driver keeps the lock/);
});

test('a suite sees the same', () => {
  const suite = `import { KUNIT_CASE, KUNIT_EXPECT_STREQ } from 'kunit-ts';
import { clk_set_rate } from 'kunit-ts/clk';
import { board_clk_get_kunit, board_conduct, board_module_aliases, board_probe, board_test_suite } from 'kunit-ts/board';
function sees(test) {
  const clk = board_clk_get_kunit(test, 'odd');
  const seen = [board_conduct(() => clk_set_rate(clk, 103)), board_probe('/clocks@1000').keeps, board_module_aliases('${AUX}')];
  KUNIT_EXPECT_STREQ(test, JSON.stringify(seen), 'shown');
}
export default board_test_suite({ name: 'conduct', board: 'tiny.dts', test_cases: [KUNIT_CASE(sees)] });`;
  const { stdout } = withOddClocks({ 'a.ts': suite }, ['a.ts']);
  expect(stdout.replaceAll('\\', '')).toMatch(
    /\[{"bugs":\["sleeps_in_atomic"\],"keeps":{},"delay":1000000,"timeout":0},{.*"clk":1.*},\["of:brcm,bcm2835-aux"\]\]/,
  );
});

test('the laws find a sleep in enable and a leak in prepare, and allow what is kept once', () => {
  const run = (law) => withOddClocks({}, ['tiny.dts', `*.${law}`]).stdout;
  const [locks, leaks] = [run('no_lock_left_held'), run('nothing_leaked')];
  expect(locks).toMatch(/sleeper may sleep with a spinlock held at \S+ in sleep\(\)\n.*\[FAILED\] sleeper/);
  expect(leaks).toMatch(/leaker adds to the node references kept at \S+ in leak\(\)\n.*\[FAILED\] leaker/);
  expect(leaks).toContain('[PASSED] cacher');
});

function diffAndTest(p, board, files = {}) {
  const cwd = scratch({ p, ...files });
  const { status, stdout, stderr } = kunitOnLinux(['diff', '--patch=p', `--board=${board}`, '-o', 'a.clk'], { cwd });
  expect(status, stderr).toBe(1);
  expect([[], ['--patch=p']].map((patch) => kunitOnLinux(['run', 'a.clk', ...patch], { cwd }).status)).toEqual([1, 0]);
  return { stdout, written: readFileSync(join(cwd, 'a.clk'), 'utf8') };
}

test('diff tells of a counted array that is filled too soon and of a new alias, and writes their test', () => {
  const p = patchOf(LINUX, AUX, [
    { after: PROBE, from: 'devm_kmalloc', to: 'devm_kzalloc' },
    { after: PROBE, from: 'onecell->num =', to: '(void)' },
    before(PROVIDER, 'onecell->num = 3; '),
    before(PROBE, 'MODULE_ALIAS("platform:" "aux");\n'),
  ]);
  const { stdout, written } = diffAndTest(p, 'tiny.dts', { 'tiny.dts': TINY_BOARDS[AUX] });
  expect(stdout).toMatch(/(counted_by|out_of_bounds): none -> .* in bcm2835_aux_clk_probe/);
  expect(stdout).toContain('module aliases: none -> platform:aux');
  expect(written).toContain(`module_alias ${AUX} platform:aux => true`);
});

test('diff tells of a handle that is kept and of a delay', () => {
  const p = patchOf(LINUX, AUX, [
    before(PROBE, '#include <linux/delay.h>\n'),
    before(PROVIDER, 'clk_get(dev, NULL); udelay(9); '),
  ]);
  const { stdout, written } = diffAndTest(p, 'tiny.dts', { 'tiny.dts': TINY_BOARDS[AUX] });
  expect(stdout).toMatch(/struct clk handles kept: 1 -> 2 \(taken at \S+aux\.c:\d+ in bcm2835_aux_clk_probe/);
  expect(written).toMatch(/keeps clk=2\n +delay 9us/);
});

test('diff tells of a consumer that names another clock', () => {
  const edit = { after: 'timer@', from: '&clk_apb', to: '&clk_pll' };
  const { stdout, written } = diffAndTest(
    patchOf(LINUX, 'arch/arm/boot/dts/moxa/moxart.dtsi', [edit]),
    'moxart-uc7112lx',
  );
  expect(stdout).toMatch(/timer@\w+\n +clock "PCLK" gives: clk_apb -> clk_pll/);
  expect(written).toMatch(/of_clk_get_by_name consumer1 \S+ PCLK => clk_pll/);
});
