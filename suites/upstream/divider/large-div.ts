/** Divisors that do not fit in an `int`. */
import {
  KUNIT_ARRAY_PARAM_DESC,
  KUNIT_CASE_KNOWN_FAULT,
  KUNIT_CASE_PARAM,
  KUNIT_EXPECT_EQ,
  type Kunit,
  kunit_skip,
  kunit_test_suite,
} from '../../../kunit/index.ts';
import {
  CLK_DIVIDER_POWER_OF_TWO,
  CLK_DIVIDER_ROUND_CLOSEST,
  CLK_SET_RATE_PARENT,
  clk_round_rate,
  DIV_ROUND_UP,
  divider_get_val,
  EINVAL,
  GHZ,
  UINT_MAX,
} from '../../api/clk.ts';
import { type DividerOptions, dividerUnder, TABLE } from './fixtures.ts';

interface Request extends DividerOptions {
  readonly name: string;
  readonly parentRate: number;
  readonly rate: number;
  readonly divisor: number;
}

const HUGE = [2 ** 31, UINT_MAX].map((div, val) => ({ val, div }));
const [POW2, CLOSEST] = [CLK_DIVIDER_POWER_OF_TWO, CLK_DIVIDER_ROUND_CLOSEST];

const REQUESTS: readonly Request[] = [
  { name: 'above_int_max_pow2', parentRate: 3 * GHZ, rate: 1, mode: POW2, divisor: 128 },
  { name: 'above_uint_max', parentRate: 2 ** 32 + 1, rate: 1, divisor: 8 },
  { name: 'above_uint_max_closest', parentRate: 2 ** 32 + 1, rate: 1, mode: CLOSEST, divisor: 8 },
  { name: 'near_ulong_max_pow2', parentRate: 2 ** 64 - 128, rate: 1, mode: POW2, divisor: 128 },
  { name: 'large_table_div', parentRate: 2 ** 33, rate: 4, table: HUGE, divisor: 2 ** 31 },
  { name: 'large_table_div_closest', parentRate: 2 ** 33, rate: 4, table: HUGE, mode: CLOSEST, divisor: 2 ** 31 },
  {
    name: 'last_table_div_set_rate_parent',
    parentRate: 3 * GHZ,
    rate: 1,
    table: HUGE,
    flags: CLK_SET_RATE_PARENT,
    divisor: UINT_MAX,
  },
];

function clk_divider_large_div_round_rate(test: Kunit, request: Request): void {
  const { parentRate, rate, divisor } = request;
  if (!Number.isSafeInteger(parentRate)) kunit_skip(test, 'the model rounds a rate above 2^53');
  KUNIT_EXPECT_EQ(
    test,
    clk_round_rate(dividerUnder(test, parentRate, request), rate),
    DIV_ROUND_UP(parentRate, divisor),
  );
}

function clk_divider_large_div_get_val(test: Kunit): void {
  const parentRate = 2 ** 32 + 2;
  KUNIT_EXPECT_EQ(test, divider_get_val(1, parentRate, null, 3, 0), 7);
  KUNIT_EXPECT_EQ(test, divider_get_val(1, parentRate, TABLE, 3, 0), -EINVAL);
  KUNIT_EXPECT_EQ(test, divider_get_val(1, parentRate, null, 3, POW2), -EINVAL);
}

export const largeDiv = kunit_test_suite({
  name: 'clk_divider_large_div',
  test_cases: [
    KUNIT_CASE_KNOWN_FAULT(
      KUNIT_CASE_PARAM(clk_divider_large_div_round_rate, KUNIT_ARRAY_PARAM_DESC(REQUESTS, 'name')),
      'Linux 6.12 keeps the divisor in an int',
    ),
    KUNIT_CASE_KNOWN_FAULT(clk_divider_large_div_get_val, 'Linux 6.12 cuts the divisor to 32 bits'),
  ],
});
