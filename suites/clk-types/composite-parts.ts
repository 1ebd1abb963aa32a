/** Composites that lack a part, or have an unusual one. */
import {
  KUNIT_ARRAY_PARAM_DESC,
  KUNIT_ASSERT_EQ,
  KUNIT_CASE,
  KUNIT_CASE_PARAM,
  KUNIT_EXPECT_EQ,
  KUNIT_EXPECT_NULL,
  KUNIT_EXPECT_PTR_EQ,
  KUNIT_EXPECT_STREQ,
  type Kunit,
  kunit_expect_warning,
  kunit_test_suite,
} from '../../kunit/index.ts';
import {
  CLK_SET_RATE_NO_REPARENT,
  type ClkDivider,
  type ClkGate,
  type ClkHw,
  type ClkMux,
  type ClkOps,
  clk_divider_ops,
  clk_gate_ops,
  clk_get_rate,
  clk_hw_register_composite,
  clk_mux_ops,
  clk_mux_ro_ops,
  clk_round_rate,
  clk_set_rate,
  EINVAL,
  ERANGE,
  type ErrPtr,
  MemoryRegister,
  MHZ,
  PTR_ERR,
  to_clk_composite,
} from '../api/clk.ts';
import { addFixed, managed, parentName } from '../helpers/clocks.ts';
import { addFixedSource } from './fixtures.ts';

interface Parts {
  readonly mux?: ClkOps;
  readonly rate?: ClkOps;
  readonly gate?: ClkOps;
}

/** Each part is laid out as the basic type is, whatever its ops. The mux starts on `source`, the divider at 2. */
function compose(test: Kunit, { mux, rate, gate }: Parts, flags = 0): ClkHw | ErrPtr {
  const reg = new MemoryRegister(0x10);
  const muxHw: ClkMux = { reg, shift: 0, mask: 1 };
  const rateHw: ClkDivider = { reg, shift: 4, width: 3 };
  const gateHw: ClkGate = { reg, bit_idx: 8 };
  addFixedSource(test);
  addFixed(test, 'xtal', 24 * MHZ);
  const parents = mux ? ['source', 'xtal'] : ['source'];
  return clk_hw_register_composite(
    null,
    'composite',
    parents,
    muxHw,
    mux ?? null,
    rateHw,
    rate ?? null,
    gateHw,
    gate ?? null,
    flags,
  );
}

const ROUND_RATE_ONLY = { ...clk_divider_ops, determine_rate: undefined };
const REFUSING = { ...clk_divider_ops, determine_rate: () => -ERANGE };

const ASKED_FOR_24_MHZ = [
  { desc: 'a gate alone', parts: { gate: clk_gate_ops }, parent: 'source', rate: 120 * MHZ },
  { desc: 'a mux alone', parts: { mux: clk_mux_ops }, parent: 'xtal', rate: 24 * MHZ },
  {
    desc: 'a mux, and a rate that only reads',
    parts: { mux: clk_mux_ops, rate: { recalc_rate: clk_divider_ops.recalc_rate } },
    parent: 'xtal',
    rate: 12 * MHZ,
  },
  { desc: 'a divider alone', parts: { rate: clk_divider_ops }, parent: 'source', rate: 24 * MHZ },
  { desc: 'a divider with round_rate', parts: { rate: ROUND_RATE_ONLY }, parent: 'source', rate: 24 * MHZ },
  { desc: 'a read-only mux', parts: { mux: clk_mux_ro_ops, rate: clk_divider_ops }, parent: 'source', rate: 24 * MHZ },
  {
    desc: 'a mux, and round_rate',
    parts: { mux: clk_mux_ops, rate: ROUND_RATE_ONLY },
    parent: 'source',
    rate: 24 * MHZ,
  },
];

function does_what_its_parts_can(test: Kunit, { parts, parent, rate }: (typeof ASKED_FOR_24_MHZ)[number]): void {
  const hw = managed(test, compose(test, parts));
  KUNIT_ASSERT_EQ(test, clk_set_rate(hw.clk, 24 * MHZ), 0);
  KUNIT_EXPECT_STREQ(test, parentName(hw), parent);
  KUNIT_EXPECT_EQ(test, clk_get_rate(hw.clk), rate);
}

const INCOMPLETE = [
  { desc: 'a mux without get_parent', parts: { mux: { ...clk_mux_ops, get_parent: undefined } } },
  { desc: 'a rate without recalc_rate', parts: { rate: { determine_rate: clk_divider_ops.determine_rate } } },
  { desc: 'a gate without is_enabled', parts: { gate: { ...clk_gate_ops, is_enabled: undefined } } },
  { desc: 'a gate without disable', parts: { gate: { ...clk_gate_ops, disable: undefined } } },
];

function refuses_an_incomplete_part(test: Kunit, { parts }: (typeof INCOMPLETE)[number]): void {
  KUNIT_EXPECT_EQ(test, PTR_ERR(compose(test, parts)), -EINVAL);
}

function set_rate_without_rounding_warns_and_is_left_out(test: Kunit): void {
  kunit_expect_warning(test, /round_rate|determine_rate/);
  const hw = managed(test, compose(test, { rate: { ...ROUND_RATE_ONLY, round_rate: undefined } }));
  KUNIT_EXPECT_NULL(test, to_clk_composite(hw).ops.set_rate);
  KUNIT_EXPECT_EQ(test, clk_get_rate(hw.clk), 60 * MHZ);
}

function a_refusal_under_every_input_rounds_to_zero(test: Kunit): void {
  const { clk } = managed(test, compose(test, { mux: clk_mux_ops, rate: REFUSING }));
  KUNIT_EXPECT_EQ(test, clk_round_rate(clk, 24 * MHZ), 0);
}

function a_refusal_under_the_only_allowed_input_is_returned(test: Kunit): void {
  const { clk } = managed(test, compose(test, { mux: clk_mux_ops, rate: REFUSING }, CLK_SET_RATE_NO_REPARENT));
  KUNIT_EXPECT_EQ(test, clk_round_rate(clk, 24 * MHZ), -ERANGE);
}

function each_part_gets_the_providers_handle(test: Kunit): void {
  const hw = managed(test, compose(test, { gate: clk_gate_ops }));
  KUNIT_EXPECT_PTR_EQ(test, to_clk_composite(hw).gate_hw?.clk, hw.clk);
}

export const compositeParts = kunit_test_suite({
  name: 'clk-composite-parts',
  test_cases: [
    KUNIT_CASE_PARAM(does_what_its_parts_can, KUNIT_ARRAY_PARAM_DESC(ASKED_FOR_24_MHZ, 'desc')),
    KUNIT_CASE_PARAM(refuses_an_incomplete_part, KUNIT_ARRAY_PARAM_DESC(INCOMPLETE, 'desc')),
    KUNIT_CASE(set_rate_without_rounding_warns_and_is_left_out),
    KUNIT_CASE(a_refusal_under_every_input_rounds_to_zero),
    KUNIT_CASE(a_refusal_under_the_only_allowed_input_is_returned),
    KUNIT_CASE(each_part_gets_the_providers_handle),
  ],
});
