// SPDX-License-Identifier: GPL-2.0
/*
 * The kernel's basic clock types. They are embedded and registered as a driver
 * would do it, since clk_hw_register_gate() and its like leave no way to change
 * an op afterwards. Only those calls check that a HIWORD_MASK field fits, so
 * they are asked about one that does not.
 */
#ifdef USES_add_fractional_divider
#include "clk-fractional-divider.h"
#endif

static void __iomem *fake_register(struct test_clk *tc)
{
	return (void __force __iomem *)&tc->reg;
}

static int add_passthrough(struct test_clk *tc, struct clk_init_data *init)
{
	return register_hw(tc, init, &tc->passthrough);
}

static int add_fixed_rate(struct test_clk *tc, struct clk_init_data *init)
{
	const struct clk_spec *spec = tc->spec;

	tc->fixed_rate.fixed_rate = spec->rate;
	tc->fixed_rate.fixed_accuracy = spec->accuracy;
	tc->fixed_rate.flags = spec->mode;
	tc->own_ops = clk_fixed_rate_ops;

	return register_hw(tc, init, &tc->fixed_rate.hw);
}

static int add_fixed_factor(struct test_clk *tc, struct clk_init_data *init)
{
	const struct clk_spec *spec = tc->spec;

	tc->fixed_factor.mult = spec->mult;
	tc->fixed_factor.div = spec->div;
	tc->own_ops = clk_fixed_factor_ops;

	return register_hw(tc, init, &tc->fixed_factor.hw);
}

static int add_gate(struct test_clk *tc, struct clk_init_data *init)
{
	const struct clk_spec *spec = tc->spec;

	tc->gate.reg = fake_register(tc);
	tc->gate.bit_idx = spec->bit;
	tc->gate.flags = spec->mode;
	tc->own_ops = clk_gate_ops;

	return register_hw(tc, init, &tc->gate.hw);
}

static int add_mux(struct test_clk *tc, struct clk_init_data *init)
{
	const struct clk_spec *spec = tc->spec;

	tc->mux.reg = fake_register(tc);
	tc->mux.shift = spec->shift;
	tc->mux.mask = BIT_ULL(spec->width) - 1;
	tc->mux.table = spec->mux_table;
	tc->mux.flags = spec->mode;
	tc->own_ops = spec->mode & CLK_MUX_READ_ONLY ? clk_mux_ro_ops : clk_mux_ops;

	return register_hw(tc, init, &tc->mux.hw);
}

static int add_divider(struct test_clk *tc, struct clk_init_data *init)
{
	const struct clk_spec *spec = tc->spec;

	tc->divider.reg = fake_register(tc);
	tc->divider.shift = spec->shift;
	tc->divider.width = spec->width;
	tc->divider.table = spec->div_table;
	tc->divider.flags = spec->mode;
	tc->own_ops = spec->mode & CLK_DIVIDER_READ_ONLY ? clk_divider_ro_ops : clk_divider_ops;

	return register_hw(tc, init, &tc->divider.hw);
}

static int add_multiplier(struct test_clk *tc, struct clk_init_data *init)
{
	const struct clk_spec *spec = tc->spec;

	tc->multiplier.reg = fake_register(tc);
	tc->multiplier.shift = spec->shift;
	tc->multiplier.width = spec->width;
	tc->multiplier.flags = spec->mode;
	tc->own_ops = clk_multiplier_ops;

	return register_hw(tc, init, &tc->multiplier.hw);
}

static int add_fractional_divider(struct test_clk *tc, struct clk_init_data *init)
{
	const struct clk_spec *spec = tc->spec;

	tc->fractional_divider.reg = fake_register(tc);
	tc->fractional_divider.mshift = spec->mshift;
	tc->fractional_divider.mwidth = spec->mwidth;
	tc->fractional_divider.nshift = spec->nshift;
	tc->fractional_divider.nwidth = spec->nwidth;
	tc->fractional_divider.flags = spec->mode;
	tc->own_ops = clk_fractional_divider_ops;

	return register_hw(tc, init, &tc->fractional_divider.hw);
}

/* For a field that reaches into the high word, which the kernel should refuse. */
static int add_wide_gate(struct test_clk *tc, struct clk_init_data *init)
{
	const struct clk_spec *spec = tc->spec;
	struct clk_hw *hw;

	hw = clk_hw_register_gate(NULL, init->name, NULL, 0, fake_register(tc),
				  spec->bit, spec->mode, NULL);
	if (IS_ERR(hw))
		return PTR_ERR(hw);
	clk_hw_unregister_gate(hw);

	return add_gate(tc, init);
}

/* For a field that reaches into the high word, which the kernel should refuse. */
static int add_wide_mux(struct test_clk *tc, struct clk_init_data *init)
{
	const struct clk_spec *spec = tc->spec;
	struct clk_hw *hw;

	hw = clk_hw_register_mux(NULL, init->name, NULL, 0, 0, fake_register(tc),
				 spec->shift, spec->width, spec->mode, NULL);
	if (IS_ERR(hw))
		return PTR_ERR(hw);
	clk_hw_unregister_mux(hw);

	return add_mux(tc, init);
}

/* For a field that reaches into the high word, which the kernel should refuse. */
static int add_wide_divider(struct test_clk *tc, struct clk_init_data *init)
{
	const struct clk_spec *spec = tc->spec;
	struct clk_hw *hw;

	hw = clk_hw_register_divider(NULL, init->name, NULL, 0, fake_register(tc),
				     spec->shift, spec->width, spec->mode, NULL);
	if (IS_ERR(hw))
		return PTR_ERR(hw);
	clk_hw_unregister_divider(hw);

	return add_divider(tc, init);
}

static void fill_composite(struct test_clk *tc)
{
	const struct clk_spec *spec = tc->spec;

	tc->mux.reg = fake_register(tc);
	tc->mux.shift = spec->mux_shift;
	tc->mux.mask = BIT_ULL(spec->mux_width) - 1;
	tc->divider.reg = fake_register(tc);
	tc->divider.shift = spec->div_shift;
	tc->divider.width = spec->div_width;
	tc->divider.flags = spec->mode;
	tc->divider.table = spec->div_table;
	tc->gate.reg = fake_register(tc);
	tc->gate.bit_idx = spec->bit;
}

static int keep_composite(struct test_clk *tc)
{
	if (IS_ERR(tc->hw))
		return PTR_ERR(tc->hw);
	tc->ops = &to_clk_composite(tc->hw)->ops;
	tc->unregister = clk_hw_unregister_composite;

	return 0;
}

static int add_composite(struct test_clk *tc, struct clk_init_data *init)
{
	const struct clk_spec *spec = tc->spec;

	fill_composite(tc);
	tc->hw = clk_hw_register_composite(tc->dev, init->name, init->parent_names,
					   init->num_parents,
					   spec->has_mux ? &tc->mux.hw : NULL,
					   &clk_mux_ops,
					   spec->has_divider ? &tc->divider.hw : NULL,
					   &clk_divider_ops,
					   spec->has_gate ? &tc->gate.hw : NULL,
					   &clk_gate_ops, init->flags);

	return keep_composite(tc);
}

static int add_composite_pdata(struct test_clk *tc, struct clk_init_data *init)
{
	const struct clk_spec *spec = tc->spec;

	fill_composite(tc);
	tc->hw = clk_hw_register_composite_pdata(tc->dev, init->name, init->parent_data,
						 init->num_parents,
						 spec->has_mux ? &tc->mux.hw : NULL,
						 &clk_mux_ops,
						 spec->has_divider ? &tc->divider.hw : NULL,
						 &clk_divider_ops,
						 spec->has_gate ? &tc->gate.hw : NULL,
						 &clk_gate_ops, init->flags);

	return keep_composite(tc);
}
