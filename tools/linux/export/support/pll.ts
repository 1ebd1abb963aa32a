/** The `pll` test double. */
import { c, type Needs, type Piece } from './piece.ts';

/** The three ops that switch one state of the hardware on and off, and read it. */
function switchOps(on: string, off: string, state: string): string {
  return c`
static int pll_${on}(struct clk_hw *hw)
{
	to_test_pll(hw)->${state} = true;

	return 0;
}

static void pll_${off}(struct clk_hw *hw)
{
	to_test_pll(hw)->${state} = false;
}

static int pll_is_${state}(struct clk_hw *hw)
{
	return to_test_pll(hw)->${state};
}`;
}

const PREFERS_MIN = 'if (pll->spec->prefers_min && req->min_rate > 0)\n\t\treq->rate = req->min_rate;';
const PREFERS_MAX = 'if (pll->spec->prefers_max && req->max_rate < ULONG_MAX)\n\t\treq->rate = req->max_rate;';

/** What add_pll() does for each optional feature. */
const FEATURES = {
  has_round_rate: ['tc->own_ops.determine_rate = NULL', 'tc->own_ops.round_rate = pll_round_rate'],
  has_phase: [
    'pll->phase = spec->phase',
    'tc->own_ops.get_phase = pll_get_phase',
    'tc->own_ops.set_phase = pll_set_phase',
  ],
  has_duty: [
    'pll->duty = spec->duty',
    'tc->own_ops.get_duty_cycle = pll_get_duty_cycle',
    'tc->own_ops.set_duty_cycle = pll_set_duty_cycle',
  ],
  on: ['pll->prepared = true', 'pll->enabled = true'],
};

function featureBlocks({ uses }: Needs): string | false {
  const blocks = Object.entries(FEATURES)
    .filter(([member]) => uses(`.${member}`))
    .map(([member, lines]) => `if (spec->${member}) {\n${lines.map((line) => `\t\t${line};\n`).join('')}\t}`);
  return blocks.length > 0 && blocks.join('\n\t');
}

export const PLL_PIECES: readonly Piece[] = [
  {
    defines: ['to_test_pll', 'pll_nearest_rate'],
    includes: ['linux/minmax.h'],
    code: c`
static struct test_pll *to_test_pll(struct clk_hw *hw)
{
	return container_of(hw, struct test_pll, hw);
}

static unsigned long pll_nearest_rate(struct test_pll *pll, unsigned long rate)
{
	return rounddown(clamp(rate, pll->spec->min, pll->spec->max), pll->spec->step);
}`,
  },
  {
    defines: ['pll_round_rate'],
    code: c`
static long pll_round_rate(struct clk_hw *hw, unsigned long rate,
			   unsigned long *parent_rate)
{
	return pll_nearest_rate(to_test_pll(hw), rate);
}`,
  },
  {
    defines: ['pll_get_phase'],
    code: c`
static int pll_get_phase(struct clk_hw *hw)
{
	return to_test_pll(hw)->phase;
}

static int pll_set_phase(struct clk_hw *hw, int degrees)
{
	to_test_pll(hw)->phase = degrees;

	return 0;
}`,
  },
  {
    defines: ['pll_get_duty_cycle'],
    code: c`
static int pll_get_duty_cycle(struct clk_hw *hw, struct clk_duty *duty)
{
	*duty = to_test_pll(hw)->duty;

	return 0;
}

static int pll_set_duty_cycle(struct clk_hw *hw, struct clk_duty *duty)
{
	to_test_pll(hw)->duty = *duty;

	return 0;
}`,
  },
  {
    defines: ['add_pll'],
    code: (needs) => c`
static int pll_determine_rate(struct clk_hw *hw, struct clk_rate_request *req)
{
	struct test_pll *pll = to_test_pll(hw);

	${needs.uses('.prefers_min') && PREFERS_MIN}
	${needs.uses('.prefers_max') && PREFERS_MAX}
	req->rate = pll_nearest_rate(pll, req->rate);

	return 0;
}

static unsigned long pll_recalc_rate(struct clk_hw *hw, unsigned long parent_rate)
{
	return to_test_pll(hw)->rate;
}

static int pll_set_rate(struct clk_hw *hw, unsigned long rate,
			unsigned long parent_rate)
{
	to_test_pll(hw)->rate = rate;

	return 0;
}

${switchOps('prepare', 'unprepare', 'prepared')}

${switchOps('enable', 'disable', 'enabled')}

static const struct clk_ops pll_ops = {
	.determine_rate = pll_determine_rate,
	.recalc_rate = pll_recalc_rate,
	.set_rate = pll_set_rate,
	.prepare = pll_prepare,
	.unprepare = pll_unprepare,
	.is_prepared = pll_is_prepared,
	.enable = pll_enable,
	.disable = pll_disable,
	.is_enabled = pll_is_enabled,
};

static int add_pll(struct test_clk *tc, struct clk_init_data *init)
{
	const struct clk_spec *spec = tc->spec;
	struct test_pll *pll = &tc->pll;

	pll->spec = spec;
	pll->rate = spec->rate;
	tc->own_ops = pll_ops;
	${featureBlocks(needs)}

	return register_hw(tc, init, &pll->hw);
}`,
  },
];
