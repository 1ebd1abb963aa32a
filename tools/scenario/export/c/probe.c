// SPDX-License-Identifier: GPL-2.0
/*
 * This goes at the end of the build's own copy of drivers/clk/clk.c, where it
 * can see what the core keeps private. It lets a run on the kernel make the
 * checks that an exported suite has to leave out.
 */
#include "kunit-ts-probe.h"

/* The runner reads these lines to tell which step a failure or a crash is in. */
void clk_probe_step(int line)
{
	pr_info("kunit-ts: step on line %d\n", line);
}

/* The sweep is an __init function, and built-in suites run before those are freed. */
void __ref clk_probe_disable_unused(void)
{
	clk_disable_unused();
}

unsigned long clk_probe_req_rate(const struct clk_hw *hw)
{
	return hw->core->req_rate;
}

unsigned long clk_probe_orphan(const struct clk_hw *hw)
{
	return hw->core->orphan;
}

unsigned long clk_probe_prepare_count(const struct clk_hw *hw)
{
	return hw->core->prepare_count;
}

unsigned long clk_probe_protect_count(const struct clk_hw *hw)
{
	return hw->core->protect_count;
}

unsigned long clk_probe_accuracy(const struct clk_hw *hw)
{
	return hw->core->accuracy;
}
