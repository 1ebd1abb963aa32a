// SPDX-License-Identifier: GPL-2.0
/* The "pll" test double. */
#include <linux/minmax.h>
#ifdef USES_has_round_rate
#include <linux/version.h>
#endif

static struct test_pll *to_test_pll(struct clk_hw *hw)
{
	return container_of(hw, struct test_pll, hw);
}

static unsigned long pll_nearest_rate(struct test_pll *pll, unsigned long rate)
{
	return rounddown(clamp(rate, pll->spec->min, pll->spec->max), pll->spec->step);
}

static __maybe_unused long pll_round_rate(struct clk_hw *hw, unsigned long rate,
					  unsigned long *parent_rate)
{
	return pll_nearest_rate(to_test_pll(hw), rate);
}

/* Linux 7.1 dropped this op. There the pll keeps determine_rate, which rounds alike. */
static void use_round_rate(struct test_clk *tc)
{
#if LINUX_VERSION_MAJOR * 100 + LINUX_VERSION_PATCHLEVEL < 701
	tc->own_ops.determine_rate = NULL;
	tc->own_ops.round_rate = pll_round_rate;
#endif
}

static int pll_get_phase(struct clk_hw *hw)
{
	return to_test_pll(hw)->phase;
}

static int pll_set_phase(struct clk_hw *hw, int degrees)
{
	to_test_pll(hw)->phase = degrees;

	return 0;
}

static int pll_get_duty_cycle(struct clk_hw *hw, struct clk_duty *duty)
{
	*duty = to_test_pll(hw)->duty;

	return 0;
}

static int pll_set_duty_cycle(struct clk_hw *hw, struct clk_duty *duty)
{
	to_test_pll(hw)->duty = *duty;

	return 0;
}

static int pll_determine_rate(struct clk_hw *hw, struct clk_rate_request *req)
{
	struct test_pll *pll = to_test_pll(hw);

#ifdef USES_prefers_min
	if (pll->spec->prefers_min && req->min_rate > 0)
		req->rate = req->min_rate;
#endif
#ifdef USES_prefers_max
	if (pll->spec->prefers_max && req->max_rate < ULONG_MAX)
		req->rate = req->max_rate;
#endif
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

static int pll_prepare(struct clk_hw *hw)
{
	to_test_pll(hw)->prepared = true;

	return 0;
}

static void pll_unprepare(struct clk_hw *hw)
{
	to_test_pll(hw)->prepared = false;
}

static int pll_is_prepared(struct clk_hw *hw)
{
	return to_test_pll(hw)->prepared;
}

static int pll_enable(struct clk_hw *hw)
{
	to_test_pll(hw)->enabled = true;

	return 0;
}

static void pll_disable(struct clk_hw *hw)
{
	to_test_pll(hw)->enabled = false;
}

static int pll_is_enabled(struct clk_hw *hw)
{
	return to_test_pll(hw)->enabled;
}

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
#ifdef USES_has_round_rate
	if (spec->has_round_rate)
		use_round_rate(tc);
#endif
#ifdef USES_has_phase
	if (spec->has_phase) {
		pll->phase = spec->phase;
		tc->own_ops.get_phase = pll_get_phase;
		tc->own_ops.set_phase = pll_set_phase;
	}
#endif
#ifdef USES_has_duty
	if (spec->has_duty) {
		pll->duty = spec->duty;
		tc->own_ops.get_duty_cycle = pll_get_duty_cycle;
		tc->own_ops.set_duty_cycle = pll_set_duty_cycle;
	}
#endif
#ifdef USES_on
	if (spec->on) {
		pll->prepared = true;
		pll->enabled = true;
	}
#endif

	return register_hw(tc, init, &pll->hw);
}
