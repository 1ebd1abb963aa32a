// SPDX-License-Identifier: GPL-2.0
/* Part of core.c: the fields of a clock of one of the framework's own types, a part a line. */

static u32 value_in(void __iomem *reg)
{
	return reg ? readl(reg) : 0;
}

static void tell_divider(const struct clk_divider *divider)
{
	const struct clk_div_table *row;

	say("part\tdivider\t%u\t%u\t%u\t%u", value_in(divider->reg), divider->flags,
	    divider->shift, divider->width);
	for (row = divider->table; row && row->div; row++)
		say("row\t%u\t%u", row->val, row->div);
}

static void tell_mux(const struct clk_mux *mux, int inputs)
{
	int i;

	say("part\tmux\t%u\t%u\t%u\t%u", value_in(mux->reg), mux->flags, mux->shift, fls(mux->mask));
	for (i = 0; mux->table && i < inputs; i++)
		say("row\t%u", mux->table[i]);
}

static void tell_part(struct clk_hw *hw, const struct clk_ops *ops, int inputs)
{
	const struct clk_fractional_divider *fraction = to_clk_fd(hw);
	const struct clk_multiplier *multiplier = to_clk_multiplier(hw);
	const struct clk_fixed_factor *factor = to_clk_fixed_factor(hw);
	const struct clk_fixed_rate *fixed = container_of(hw, struct clk_fixed_rate, hw);
	const struct clk_gate *gate = to_clk_gate(hw);

	if (!hw || !ops)
		say("no_part");
	else if (ops == &clk_fixed_rate_ops)
		say("part\tfixed-rate\t0\t%lu\t%lu\t%lu", fixed->flags, fixed->fixed_rate,
		    fixed->fixed_accuracy);
	else if (ops == &clk_fixed_factor_ops)
		say("part\tfixed-factor\t0\t0\t%u\t%u", factor->mult, factor->div);
	else if (ops == &clk_gate_ops)
		say("part\tgate\t%u\t%u\t%u", value_in(gate->reg), gate->flags, gate->bit_idx);
	else if (ops == &clk_divider_ops || ops == &clk_divider_ro_ops)
		tell_divider(to_clk_divider(hw));
	else if (ops == &clk_mux_ops || ops == &clk_mux_ro_ops)
		tell_mux(to_clk_mux(hw), inputs);
	else if (ops == &clk_multiplier_ops)
		say("part\tmultiplier\t%u\t%u\t%u\t%u", value_in(multiplier->reg), multiplier->flags,
		    multiplier->shift, multiplier->width);
	else if (ops == &clk_fractional_divider_ops && !fraction->approximation)
		say("part\tfractional-divider\t%u\t%u\t%u\t%u\t%u\t%u", value_in(fraction->reg),
		    fraction->flags, fraction->mshift, fraction->mwidth, fraction->nshift,
		    fraction->nwidth);
	else
		say("part\tother");
}

static bool has_overlapping_fields(const struct clk_composite *composite)
{
	const struct clk_divider *divider = to_clk_divider(composite->rate_hw);
	const struct clk_mux *mux = to_clk_mux(composite->mux_hw);

	return composite->mux_ops == &clk_mux_ops && composite->rate_ops == &clk_divider_ops &&
	       mux->reg == divider->reg &&
	       mux->mask << mux->shift & clk_div_mask(divider->width) << divider->shift;
}

static void tell_basic_type(void)
{
	struct clk_core *core = next_clock();
	struct clk_composite *composite = to_clk_composite(core->hw);

	quiet = true;
	if (core->ops != &composite->ops) {
		tell_part(core->hw, core->ops, core->num_parents);
		return;
	}
	say("composite\t%d", has_overlapping_fields(composite));
	tell_part(composite->mux_hw, composite->mux_ops, core->num_parents);
	tell_part(composite->rate_hw, composite->rate_ops, core->num_parents);
	tell_part(composite->gate_hw, composite->gate_ops, core->num_parents);
}
