// SPDX-License-Identifier: GPL-2.0
/* Part of core.c: commands that look at the clocks. Each is known by its place in a list made after the boot. */

#define CLOCKS 8192
/* For recalc_rate(), where the parent has no rate that would show a change. */
#define NOMINAL_RATE 1200000000UL

/* What a clock's driver reads from its registers. -1 where it cannot say. */
struct hardware {
	long input, enabled, prepared;
	unsigned long rate;
};

struct remembered {
	struct clk_core *parent;
	unsigned long rate, parent_rate;
	struct hardware hardware;
	u64 registers;
	bool known;
};

static struct clk_core *clocks[CLOCKS];
static struct remembered remembered[CLOCKS];
static int clock_count;

static void tell_basic_type(void);

static void list_subtree(struct clk_core *core)
{
	struct clk_core *child;

	if (clock_count == CLOCKS)
		die("crash", "there are more than %d clocks", CLOCKS);
	say("listed\t%px\t%s", core, as_field(core->name));
	clocks[clock_count++] = core;
	hlist_for_each_entry(child, &core->children, child_node)
		list_subtree(child);
}

void list_clocks(void)
{
	struct of_clk_provider *provider;
	struct clk_core *core;

	clock_count = 0;
	hlist_for_each_entry(core, &clk_root_list, child_node)
		list_subtree(core);
	hlist_for_each_entry(core, &clk_orphan_list, child_node)
		list_subtree(core);
	list_for_each_entry(provider, &of_clk_providers, link)
		say("provider\t%pOF", provider->node);
}

static bool is_among(const struct hlist_head *list, const struct clk_core *wanted)
{
	struct clk_core *core;

	hlist_for_each_entry(core, list, child_node)
		if (core == wanted || is_among(&core->children, wanted))
			return true;
	return false;
}

bool is_clock_registered(const struct clk_core *core)
{
	return is_among(&clk_root_list, core) || is_among(&clk_orphan_list, core);
}

int count_providers(const struct device_node *node)
{
	struct of_clk_provider *provider;
	int count = 0;

	list_for_each_entry(provider, &of_clk_providers, link)
		count += provider->node == node;
	return count;
}

/* It takes the place of a clock whose driver has been unbound. */
static struct clk_core gone;
static char clock_names[CLOCKS][128];

void remember_clock_names(void)
{
	int id;

	for (id = 0; id < clock_count; id++)
		if (clocks[id] != &gone)
			strscpy(clock_names[id], clocks[id]->name, sizeof(clock_names[id]));
}

void find_clocks_again(void)
{
	int id;

	for (id = 0; id < clock_count; id++) {
		clocks[id] = clk_core_lookup(clock_names[id]) ?: &gone;
		remembered[id].known = false;
	}
}

static struct clk_core *clock_numbered(unsigned long number)
{
	if (clocks[number] == &gone)
		die("crash", "%s is used, and is no longer registered", clock_names[number]);
	return clocks[number];
}

/* A test names a clock by the address of its clk_hw. */
static struct clk_core *next_clock(void)
{
	unsigned long number = next_number();

	return number < CLOCKS ? clock_numbered(number) : ((struct clk_hw *)number)->core;
}

static const char *name_of(const struct clk_core *core)
{
	return core ? as_field(core->name) : "";
}

static void tell_state(void)
{
	struct clk_core *core = next_clock();
	unsigned long min, max;

	clk_prepare_lock();
	clk_core_get_boundaries(core, &min, &max);
	clk_prepare_unlock();
	say("=\t%s\t%d\t%lu\t%lu\t%u\t%u\t%u\t%lu\t%lu\t%lu\t%d\t%u\t%u\t%lu",
	    name_of(core->parent), core->orphan, core->rate, core->req_rate,
	    core->prepare_count, core->enable_count, core->protect_count, min, max,
	    core->accuracy, core->phase, core->duty.num, core->duty.den, core->flags);
}

/* CLOCK LOOKS_UP */
static void tell_inputs(void)
{
	struct clk_core *core = next_clock();
	bool looks_up = next_number();
	int i;

	quiet = true;
	for (i = 0; i < core->num_parents; i++) {
		const struct clk_parent_map *input = &core->parents[i];

		say("input\t%s\t%s\t%s", looks_up ? name_of(clk_core_get_parent_by_index(core, i)) : "",
		    as_field(input->name), as_field(input->fw_name));
	}
}

static void tell_ops(void)
{
	const struct clk_ops *ops = next_clock()->ops;

#define OP(name) (ops->name ? #name " " : "")
	say("=\t%lx\t%s%s%s%s%s%s%s%s%s%s%s%s%s", (unsigned long)ops,
	    OP(prepare), OP(unprepare), OP(is_prepared), OP(enable), OP(disable), OP(is_enabled),
	    OP(recalc_rate), OP(set_rate), OP(set_rate_and_parent), OP(get_parent),
	    OP(set_parent), OP(set_phase), OP(set_duty_cycle));
#undef OP
}

static struct hardware ask_driver(struct clk_core *core, unsigned long parent_rate)
{
	const struct clk_ops *ops = core->ops;
	struct hardware hardware = { -1, -1, -1, parent_rate };

	forget_waiting();
	if (ops->get_parent && core->num_parents > 1)
		hardware.input = ops->get_parent(core->hw);
	if (ops->is_enabled)
		hardware.enabled = !!ops->is_enabled(core->hw);
	if (ops->is_prepared)
		hardware.prepared = !!ops->is_prepared(core->hw);
	if (ops->recalc_rate)
		hardware.rate = ops->recalc_rate(core->hw, parent_rate);
	return hardware;
}

static struct clk_core *input_of(struct clk_core *core, const struct hardware *hardware)
{
	return hardware->input < 0 ? core->parent : clk_core_get_parent_by_index(core, hardware->input);
}

/* Trusts nothing that the core has cached, all the way up. */
static unsigned long rate_in_hardware(struct clk_core *core, int depth)
{
	struct hardware hardware = { .input = -1 };

	if (!core || depth > 64)
		return 0;
	forget_waiting();
	if (core->ops->get_parent && core->num_parents > 1)
		hardware.input = core->ops->get_parent(core->hw);
	return ask_driver(core, rate_in_hardware(input_of(core, &hardware), depth + 1)).rate;
}

/* The last field is the rate from the parent's cached one, which tells a clock's own fault from an ancestor's. */
static void tell_hardware(void)
{
	struct clk_core *core = next_clock();
	struct hardware hardware;

	quiet = true;
	clk_prepare_lock();
	hardware = ask_driver(core, core->parent ? core->parent->rate : 0);
	say("=\t%ld\t%s\t%ld\t%ld\t%lu\t%lu", hardware.input, name_of(input_of(core, &hardware)),
	    hardware.enabled, hardware.prepared, rate_in_hardware(core, 0), hardware.rate);
	clk_prepare_unlock();
}

static struct hardware own_settings(int id)
{
	return ask_driver(clocks[id], remembered[id].parent_rate ?: NOMINAL_RATE);
}

static void remember(void)
{
	int id = next_number();
	struct clk_core *core = clocks[id];

	quiet = true;
	remembered[id].parent = core->parent;
	remembered[id].rate = core->rate;
	remembered[id].parent_rate = core->parent ? core->parent->rate : 0;
	clk_prepare_lock();
	registers_consulted = 0;
	remembered[id].hardware = own_settings(id);
	remembered[id].registers = registers_consulted;
	clk_prepare_unlock();
	remembered[id].known = true;
	registers_changed = 0;
}

/* Which clocks' rates or parents the core has changed since they were remembered. */
static void tell_moves(void)
{
	int id;

	for (id = 0; id < clock_count; id++) {
		struct clk_core *core = clocks[id];

		if (remembered[id].known &&
		    (core->rate != remembered[id].rate || core->parent != remembered[id].parent))
			say("moved\t%s\t%s\t%lu", name_of(core), name_of(core->parent), core->rate);
	}
}

/* Which clocks' own settings read differently, whatever the core knows of it. Only a changed register can do that. */
static void tell_disturbed(void)
{
	u64 changed = registers_changed;
	int id;

	quiet = true;
	registers_changed = 0;
	clk_prepare_lock();
	for (id = 0; id < clock_count; id++) {
		const struct hardware *was = &remembered[id].hardware;
		struct hardware now;

		if (!remembered[id].known || !(remembered[id].registers & changed))
			continue;
		now = own_settings(id);
		/* What is written in order to read is an index. It picks one of several registers, where we keep one. */
		if (!(remembered[id].registers & registers_changed) && memcmp(&now, was, sizeof(now)))
			say("changed\t%s\t%ld\t%ld\t%ld\t%lu\t%ld\t%ld\t%ld\t%lu", name_of(clocks[id]),
			    was->input, was->enabled, was->prepared, was->rate,
			    now.input, now.enabled, now.prepared, now.rate);
	}
	registers_changed |= changed;
	clk_prepare_unlock();
}

static void tell_notifiers(void)
{
	say("=\t%u", next_clock()->notifier_count);
}

/* CLOCK RATE: changes only what the core has cached, to show whether the clocks below pay it any heed. */
static void pretend_rate(void)
{
	struct clk_core *core = next_clock();

	core->rate = next_number();
}

/* A driver that checks no index may hand back anything, so the answer is not followed. */
static const char *name_of_answer(struct clk_hw *hw)
{
	int id;

	for (id = 0; !IS_ERR_OR_NULL(hw) && id < clock_count; id++)
		if (clocks[id]->hw == hw)
			return name_of(clocks[id]);
	return NULL;
}

/* NODE COUNT CELL...: asks a provider for COUNT specifiers, counting up the last cell. */
static void tell_provided(void)
{
	struct of_phandle_args asked = { .np = of_find_node_by_path(next_word()) };
	unsigned int count = next_number();
	u32 none = 0, *last = &none;

	while (has_more_words() && asked.args_count < MAX_PHANDLE_ARGS) {
		last = &asked.args[asked.args_count++];
		*last = next_number();
	}
	quiet = true;
	/* A sweep is expected to go too far. */
	tells_quiet_bugs = count == 1;
	for (; asked.np && count--; ++*last) {
		const char *name = name_of_answer(of_clk_get_hw_from_clkspec(&asked));

		if (name)
			say("gives\t%u\t%s", *last, name);
	}
	tells_quiet_bugs = false;
}

const struct command clock_commands[] = {
	{ "state", tell_state },
	{ "inputs", tell_inputs },
	{ "ops", tell_ops },
	{ "type", tell_basic_type },
	{ "hardware", tell_hardware },
	{ "remember", remember },
	{ "moves", tell_moves },
	{ "disturbed", tell_disturbed },
	{ "notifiers", tell_notifiers },
	{ "pretend_rate", pretend_rate },
	{ "provided", tell_provided },
	{}
};
