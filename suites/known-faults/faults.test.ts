import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Scope } from '../../kunit/executor/scope.ts';
import { kernelEnvironment } from '../environment.ts';
import * as suites from './index.ts';

const OOPS = /division by zero/;

/** Every complaint of each case once its mark is off, so that none can hide behind the one it is known for. */
const COMPLAINTS = {
  sibling_rate_moves: [/clk_get_rate\(audio.clk\) == 48000000/],
  refused_range_stays: [/clk_set_rate\(a, 1500\) == -22/, /clk_get_rate\(a\) == 2000/],
  fastest_request_gives_slowest: [/ == 125000000/],
  request_cut_to_32_bits: [/ == 3906250/],
  closest_mux_refuses_low_request: [/400\) == -22/],
  sweep_gates_ignored_parent: [/leftOn.value == 0/],
  closest_divider_divides_by_zero: [OOPS],
  vetoed_reparent_returns_positive: [/ == 32770/, /abort\(mux/],
  failed_set_rate_reports_success: [/MHZ\) == 0/],
  fixed_factor_round_differs_from_get: [/67\) == 66.* == 67/s],
  disjoint_parent_and_child_ranges: [/4000\) == 0/],
  reparent_leaves_range: [/ == 242000000/],
  unreachable_range_accepted: [/clk_set_min_rate.* == 0/],
  parent_rate_leaves_child_range: [/clk_get_rate\(divider.clk\) == 100000000/],
  gate_ignores_own_range: [/clk_get_rate\(gate.clk\) == 100000000/],
  zero_rate_crashes_divider: [OOPS],
  zero_rate_crashes_multiplier: [OOPS],
  request_to_orphan_crashes: [/NULL pointer dereference/],
  multiplier_rounds_to_zero: [/MHZ\) == 0/],
  fractional_divider_rounds_to_zero: [/ == 24000000.*rounded == 0/s],
  parent_error_reads_as_zero: [/MHZ\) == 0/],
  divider_rejects_own_rate: [/ == 24000000.*rounded == 733/s],
  parent_rounds_again: [/ == 19000000.*rounded == 19142857/s],
  recalc_new_rates_drops_plan: [/ == 4000000.*rounded == 16000000/s],
  failed_start_is_undone_anyway: [/pll already disabled/, /pll already unprepared/],
  failed_critical_stays_prepared: [/Unpreparing critical cpu/, /prepare_count == 1/],
  // The second comes from the same lost count, when the hold is given back.
  adoption_drops_protection: [/protect_count == 0/, /pll already unprotected/],
};

const cases = Object.values(suites).flatMap((suite) => suite.test_cases);
const read = (path) => readFileSync(new URL(path, import.meta.url), 'utf8');

test.each(cases)('$name fails for its stated reason and no other', async ({ name, run_case, known_fault }) => {
  const host = { environment: kernelEnvironment(), onLog() {}, onLateFailure() {} };
  const scope = new Scope({ name, fullName: name, isCase: true }, host);
  await scope.attempt(() => run_case(scope.test, undefined));
  const { log, notices = [] } = await scope.close(false);
  const complaints = log
    .join('\n')
    .split(/^(?=# \w+: [A-Z]{4})/m)
    .filter((text) => /^# \w+: [A-Z]{4}/.test(text));
  expect(known_fault).toBeTruthy();
  expect(complaints).toEqual(COMPLAINTS[name].map((pattern) => expect.stringMatching(pattern)));
  expect(notices).toEqual([]);
});

test('each fault has a case here, a recording from a real kernel, and a row in the manual', () => {
  const recordings = read('../conformance/kernel-faults.clk') + read('../conformance/fuzzer-faults.clk');
  const names = cases.map(({ name }) => name).sort();
  expect(recordings.match(/(?<=^case )\w+/gm).sort()).toEqual(names);
  const page = read('../../docs/fidelity.md');
  expect(names.filter((name) => !page.includes(`| \`${name}\` |`))).toEqual([]);
});
