// SPDX-License-Identifier: GPL-2.0
/* Part of core.c: what a test may see and do of that which the core keeps private. */

#define LONGEST_FILE SZ_1M

void (*trace_listener)(const char *point, const char *clock, unsigned long first,
		       unsigned long second);
const char *traced_points = "";

static void tell_listener(const char *point, const char *clock, unsigned long first,
			  unsigned long second)
{
	if (strstr(traced_points, point))
		trace_listener(point, clock, first, second);
}

static struct clk_hw *hw_at(struct hlist_node *link)
{
	return link ? hlist_entry(link, struct clk_core, child_node)->hw : NULL;
}

struct clock_state *read_clock_state(struct clk_hw *hw)
{
	static struct clock_state state;
	struct clk_core *core = hw->core;

	state = (struct clock_state){
		.name = core->name,
		.parent = NAME_OF(core->parent),
		.first_child = hw_at(core->children.first),
		.next_sibling = hw_at(core->child_node.next),
		.first_consumer = hlist_entry_safe(core->clks.first, struct clk, clks_node),
		.flags = core->flags,
		.rate = clk_hw_get_rate(hw),
		.req_rate = core->req_rate,
		.accuracy = core->accuracy,
		.provider_min_rate = core->min_rate,
		.provider_max_rate = core->max_rate,
		.prepare_count = core->prepare_count,
		.enable_count = core->enable_count,
		.protect_count = core->protect_count,
		.duty = core->duty,
		.phase = core->phase,
		.orphan = core->orphan,
	};
	clk_prepare_lock();
	clk_core_get_boundaries(core, &state.min_rate, &state.max_rate);
	clk_prepare_unlock();
	return &state;
}

struct consumer_state *read_consumer_state(struct clk *clk)
{
	static struct consumer_state state;

	state = (struct consumer_state){
		.dev_id = clk->dev_id,
		.con_id = clk->con_id,
		.next = hlist_entry_safe(clk->clks_node.next, struct clk, clks_node),
		.min_rate = clk->min_rate,
		.max_rate = clk->max_rate,
		.exclusive_count = clk->exclusive_count,
		.provider = clk == clk->core->hw->clk,
	};
	return &state;
}

struct clk_hw *first_top_clock(bool of_orphans)
{
	return hw_at(of_orphans ? clk_orphan_list.first : clk_root_list.first);
}

const struct clk_ops *ops_of_clock(struct clk_hw *hw)
{
	return hw->core && hw->core->ops != &clk_nodrv_ops ? hw->core->ops : NULL;
}

void replace_ops_of_clock(struct clk_hw *hw, const struct clk_ops *ops)
{
	hw->core->ops = ops;
}

int __ref sweep_unused_clocks(void)
{
	return clk_disable_unused();
}

struct lock_counts count_clock_locks(void)
{
	return (struct lock_counts){ prepare_owner == current ? prepare_refcnt : 0, enable_refcnt };
}

/* For a call that crashed with them held. */
void release_clock_locks(struct lock_counts kept)
{
	while (enable_refcnt > kept.enable)
		clk_enable_unlock(0);
	while (prepare_owner == current && prepare_refcnt > kept.prepare)
		clk_prepare_unlock();
}

#ifdef CONFIG_DEBUG_FS
/* The text of a file in /sys/kernel/debug/clk, or in the folder of a clock there. It lasts until the next. */
char *__ref read_clock_file(const char *name, struct clk_hw *hw)
{
	static const struct {
		const char *name;
		int (*show)(struct seq_file *file, void *data);
		const void *subject;
	} files[] = {
		{ "clk_summary", clk_summary_show, all_lists },
		{ "clk_dump", clk_dump_show, all_lists },
		{ "clk_orphan_summary", clk_summary_show, orphan_list },
		{ "clk_orphan_dump", clk_dump_show, orphan_list },
		{ "clk_possible_parents", possible_parents_show },
	};
	static char *text;
	struct seq_file file = { .size = LONGEST_FILE - 1 };
	int i = 0;

	while (strcmp(files[i].name, name))
		i++;
	if (!text) {
		text = kmalloc(LONGEST_FILE, GFP_KERNEL);
		start_debugfs();
	}
	file.buf = text;
	file.private = (void *)files[i].subject ?: hw->core;
	if (files[i].show(&file, NULL))
		file.count = 0;
	if (seq_has_overflowed(&file))
		die("crash", "%s is longer than the agent can hold", name);
	text[file.count] = '\0';
	return text;
}
#endif
