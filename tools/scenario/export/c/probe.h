/* SPDX-License-Identifier: GPL-2.0 */
/* What probe.c adds to the clk core. */
struct clk_hw;

void clk_probe_step(int line);
void clk_probe_disable_unused(void);
unsigned long clk_probe_req_rate(const struct clk_hw *hw);
unsigned long clk_probe_orphan(const struct clk_hw *hw);
unsigned long clk_probe_prepare_count(const struct clk_hw *hw);
unsigned long clk_probe_protect_count(const struct clk_hw *hw);
unsigned long clk_probe_accuracy(const struct clk_hw *hw);
