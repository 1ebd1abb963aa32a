import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { kunit, scratch } from '../../testing/front-door.ts';
import { RECORDINGS } from '../fixtures/recordings.ts';
import { parseScenario } from '../language/parse.ts';
import { diagnose, KNOWN_FAULTS } from './known-faults.ts';
import { LawChecker, withLawChecker } from './law-checker.ts';
import { shrink, stepsOf } from './shrink.ts';

const casesIn = (text) => parseScenario('f.clk', text).cases;
const breachesOf = (steps) => withLawChecker([], (checker) => checker.play(steps));
const lawsBrokenBy = (lines) => breachesOf(casesIn(`case a\n${lines}`)[0].steps).map(({ law }) => law);

const SIBLINGS = `case siblings
  clock osc fixed-rate rate=24MHz
  clock pll pll parents=osc rate=24MHz min=1MHz
  clock pixel divider parents=pll width=4 flags=SET_RATE_PARENT
  clock audio divider parents=pll width=4
  clock uart gate parents=osc
case lonely
  clock osc fixed-rate rate=24MHz
`;

// These two recordings show their fault without the pair of calls that a law looks for.
const WITH_ROUNDING = {
  failed_set_rate_reports_success: 'clock pll pll\nfail pll set_rate\nclk_round_rate pll 5\nclk_set_rate pll 5',
  fixed_factor_round_differs_from_get:
    'clock o pll rate=101\nclock f fixed-factor parents=o mult=2 div=3\nclk_round_rate f 67\nclk_set_rate f 67',
};

test.each(KNOWN_FAULTS)('the recording of %s is told from every other fault', (fault) => {
  const text = WITH_ROUNDING[fault]
    ? `case ${fault}\n${WITH_ROUNDING[fault]}`
    : RECORDINGS['kernel-faults.clk'] + RECORDINGS['fuzzer-faults.clk'];
  const { steps } = casesIn(text).find(({ name }) => name === fault);
  expect(new Set(breachesOf(steps).map(diagnose))).toEqual(new Set([fault]));
});

test('a composite that crashes while it takes a new parent and rate at once has the fault of its divider', () => {
  const [{ steps }] = casesIn(`case a
    clock pll pll rate=19.2MHz
    clock frac fractional-divider parents=pll mshift=8 mwidth=5 nwidth=2
    clock comp composite parents=pll,frac mux_shift=8 mux_width=1 div_width=2 flags=SET_RATE_PARENT
    clk_set_rate comp 0`);
  expect(breachesOf(steps).map(diagnose)).toEqual(['zero_rate_crashes_divider']);
});

test.each([
  ['divider width=2', 'ULONG_MAX'],
  ['divider width=2', '5GHz'],
  ['fixed-factor', '5GHz'],
])("a %s that is asked for %s and passes off its parent's error as 0 Hz has that fault", (clock, rate) => {
  const [{ steps }] = casesIn(`case a
    clock pll pll rate=24MHz
    clock child ${clock} parents=pll flags=SET_RATE_PARENT
    fail pll determine_rate
    clk_round_rate child ${rate}`);
  expect(breachesOf(steps).map(diagnose)).toEqual(['parent_error_reads_as_zero']);
});

const gates = (count) =>
  `case a\nclock c0 pll\n${Array.from({ length: count }, (_, n) => `clock c${n + 1} gate parents=c${n} flags=SET_RATE_PARENT\n`).join('')}`;

test("the model's limits of depth are no breach, and a tree past them is refused with its line", () => {
  expect(breachesOf(casesIn(`${gates(300)}clk_round_rate c300 5`)[0].steps)).toEqual([]);
  const stderr = expect.stringMatching(/deep.clk:1002: the tree is past the model's limit.* 1000 clocks deep/);
  expect(kunit(['fuzz', 'deep.clk'], { cwd: scratch({ 'deep.clk': gates(1100) }) })).toMatchObject({
    status: 2,
    stderr,
  });
});

test('a request that goes round a cycle of parents is a breach', () => {
  const mux = (name, other) => `clock ${name} mux parents=o,${other} width=1 flags=SET_RATE_PARENT`;
  const lines = ['clock o fixed-rate rate=1MHz', mux('a', 'b'), mux('b', 'a'), 'clk_round_rate a 5MHz'];
  expect(lawsBrokenBy(lines.join('\n'))).toEqual(['no-oops']);
});

test('a breach with no known cause is not passed off as a known fault', () => {
  const [breach] = breachesOf(casesIn('case a\nclock p pll step=0\nclk_round_rate p 5')[0].steps);
  expect([breach.law, diagnose(breach)]).toEqual(['no-oops', undefined]);
});

test.each([
  'clk_disable pll\nclk_enable pll\nclk_unprepare pll\nclk_rate_exclusive_put pll',
  'clk_prepare_enable pll\nclk_unprepare pll',
  'clk_get user pll\nclk_rate_exclusive_get user\nclk_put user',
  'clk_notifier_register pll\nclk_notifier_register pll',
  'clk_hw_set_rate_range pll 1 2',
  'clock o fixed-rate rate=5\nclock m mux parents=pll,o width=1 flags=SET_RATE_PARENT\nfail pll determine_rate\nclk_round_rate m 1GHz',
  'clock g gate parents=pll flags=IS_CRITICAL|SET_RATE_GATE\nclk_prepare_enable g\nclk_set_rate pll 5\nclk_disable_unprepare g',
])('%j is misuse or sound, and no breach', (lines) => {
  expect(lawsBrokenBy(`clock pll pll rate=24MHz\n${lines}`)).toEqual([]);
});

test('with no hints it finds most of the faults, each as a short scenario that runs and shows it', () => {
  const cwd = scratch();
  const { status, stdout } = kunit(['fuzz', '--seed', '1', '--runs', '1500'], { cwd });
  const files = readdirSync(join(cwd, 'breaches'));
  const found = casesIn(RECORDINGS['kernel-faults.clk']).filter(({ name }) =>
    stdout.includes(`the known fault ${name}\n`),
  );
  expect(found.length).toBeGreaterThanOrEqual(9);
  expect(stdout).toContain(`1500 runs, ${files.length} distinct breaches`);
  expect(status).toBe(1);
  for (const file of files) {
    const [{ name, steps }] = casesIn(readFileSync(join(cwd, 'breaches', file), 'utf8'));
    expect(steps.length).toBeLessThanOrEqual(8);
    if (!name.startsWith('new_')) expect(breachesOf(steps).map(diagnose)).toContain(name);
  }
  expect(kunit(['run', 'breaches'], { cwd }).stdout).toContain(`Ran ${files.length} tests: skipped: ${files.length}`);
});

test("on a user's tree it keeps the clocks as they are, repeats itself, and overwrites nothing", () => {
  const cwd = scratch({ 'board.clk': SIBLINGS });
  const fuzz = () =>
    kunit(['fuzz', 'board.clk', 'siblings', '--seed=3', '--runs=100', '--law=bystander-keeps-rate', '-o', 'out'], {
      cwd,
    });
  const first = fuzz();
  const file = join(cwd, 'out/sibling_rate_moves.clk');
  const written = readFileSync(file, 'utf8');
  expect(written.match(/ {2}clock .*/g)).toEqual(SIBLINGS.split('\n').slice(1, 5));
  expect(fuzz()).toEqual(first);
  writeFileSync(file, 'mine');
  fuzz();
  expect(
    readdirSync(join(cwd, 'out'))
      .map((name) => readFileSync(join(cwd, 'out', name), 'utf8'))
      .sort(),
  ).toEqual([written, 'mine']);
});

test('no breach is exit 0, and writes nothing', () => {
  const cwd = scratch({ 'board.clk': SIBLINGS });
  const { status, stdout } = kunit(
    ['fuzz', 'board.clk', 'lonely', '--runs=50', '--law=no-oops', '--law=counts_balance'],
    { cwd },
  );
  expect(stdout).toMatch(/--seed \d+ --runs 50\n\n50 runs, no breach/);
  expect([status, readdirSync(cwd)]).toEqual([0, ['board.clk']]);
});

test.each([
  ['--law=no-opps', 'unknown invariant "no-opps"; did you mean "no-oops"?'],
  ['--runs=0', '--runs takes a whole number from 1'],
  ['--seed=x', '--seed takes a whole number'],
])('%s is refused', (flag, message) => {
  expect(kunit(['fuzz', flag])).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining(message) });
});

test('shrinking does not hold the unchanged start of a case against the laws again', () => {
  const chain = Array.from({ length: 40 }, (_, n) => `  clock c${n + 1} gate parents=c${n}\n`).join('');
  const text = `case a\n  clock c0 fixed-rate rate=1MHz\n${chain}  clk_set_min_rate c40 2MHz\n`;
  const [breach] = breachesOf(casesIn(text)[0].steps);
  const play = vi.spyOn(LawChecker.prototype, 'play');
  const smallest = shrink(breach, ({ law }) => law === breach.law, true);
  const judged = play.mock.calls.flatMap(([steps]) => steps).length;
  play.mockRestore();
  expect(stepsOf(smallest)).toHaveLength(42);
  expect(judged).toBeLessThan(5 * 42);
});
