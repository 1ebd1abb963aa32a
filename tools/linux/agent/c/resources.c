// SPDX-License-Identifier: GPL-2.0
/*
 * Keeps a list of what drivers take and must give back: clocks, providers,
 * mappings, and prepare and enable counts. Each registration is also a step
 * that can be made to fail.
 */
#include <linux/clk.h>
#include <linux/clk-provider.h>
#include <linux/of.h>
#include <linux/pm_runtime.h>
#include <linux/reset-controller.h>
#include <linux/workqueue.h>

#include "board.h"
#include "failures.h"

#define RESOURCES 8192

enum kind { CLOCK, PROVIDER, MAPPING, PREPARED, ENABLED };

static const char *const kind_names[] = { "clock", "provider", "mapping", "count", "count" };

struct taken {
	enum kind kind;
	bool held;
	/* A clock's core, a mapping's number, or how many providers the node had before. */
	unsigned long key;
	/* A clk_hw or a device_node. */
	void *object;
	char name[128], stack[256];
};

static struct taken resources[RESOURCES];
static int count;

/* Only the framework knows what is still registered. It answers list_clocks() with events. */
static struct {
	bool listening;
	const char *node;
	int providers;
} census;

int resources_so_far(void)
{
	return count;
}

static struct taken *take(enum kind kind, unsigned long key, void *object, const char *name)
{
	struct taken *taken = &resources[count];

	if (count++ == RESOURCES)
		die("crash", "the drivers take more than %d things", RESOURCES);
	taken->kind = kind;
	taken->held = true;
	taken->key = key;
	taken->object = object;
	strscpy(taken->name, as_field(name), sizeof(taken->name));
	strscpy(taken->stack, stack_here(), sizeof(taken->stack));
	return taken;
}

static struct taken *latest(enum kind kind, unsigned long key, bool held)
{
	int at = count;

	while (at--)
		if (resources[at].key == key && resources[at].kind == kind && resources[at].held == held)
			return &resources[at];
	return NULL;
}

static void mark(enum kind kind, unsigned long key, bool held)
{
	struct taken *found = latest(kind, key, !held);

	if (found)
		found->held = held;
}

bool note_resource_event(const char *event)
{
	const char *fields;
	unsigned long long address;
	unsigned long number;
	char name[24];

	if (census.listening) {
		fields = fields_of(event, "listed");
		if (fields && !census.node)
			mark(CLOCK, simple_strtoul(fields, NULL, 16), true);
		fields = fields_of(event, "provider");
		if (fields && census.node && !strcmp(fields, census.node))
			census.providers++;
		return true;
	}
	fields = fields_of(event, "mapped");
	if (fields && sscanf(fields, "%lu %llu", &number, &address) == 2) {
		snprintf(name, sizeof(name), "%#llx", address);
		take(MAPPING, number, NULL, name);
	}
	fields = fields_of(event, "unmapped");
	if (fields)
		mark(MAPPING, simple_strtoul(fields, NULL, 10), false);
	return false;
}

/* Counts the providers of a node. With no node, it marks the clocks that are registered. */
static int take_census(const char *node)
{
	census.listening = true;
	census.node = node;
	census.providers = 0;
	list_clocks();
	census.listening = false;
	return census.providers;
}

/* One event for all that were taken in one place: the kind, how many, the first's name, and the stack. */
void tell_leaks(int first, int end)
{
	static bool told[RESOURCES];
	struct taken *one;
	int at, other, alike;

	/* A device that suspends in the background has yet to switch its clocks off. */
	if (pm_wq)
		flush_workqueue(pm_wq);
	for (one = resources; one < resources + count; one++)
		if (one->kind == CLOCK)
			one->held = false;
	take_census(NULL);
	for (one = resources + first; one < resources + end; one++)
		if (one->kind == PROVIDER)
			one->held = take_census(one->name) > one->key;

	memset(told, 0, end);
	for (at = first; at < end; at++) {
		one = &resources[at];
		if (!one->held || told[at])
			continue;
		for (alike = 0, other = at; other < end; other++) {
			if (!resources[other].held || told[other] || strcmp(resources[other].stack, one->stack))
				continue;
			told[other] = true;
			alike++;
		}
		say("left\t%s\t%d\t%s\t%s", kind_names[one->kind], alike, one->name, one->stack);
	}
}

/* Does what reading clk_summary and a consumer's clk_get() would do next. */
void use_left_behind(int first, int end)
{
	struct taken *one;

	for (one = resources + first; one < resources + end; one++) {
		forget_waiting();
		if (one->held && one->kind == CLOCK)
			clk_hw_is_enabled(one->object);
		if (one->held && one->kind == PROVIDER)
			of_clk_get_from_provider(&(struct of_phandle_args){ .np = one->object, .args_count = 1 });
	}
}

static void take_clock(struct clk_hw *hw)
{
	take(CLOCK, (unsigned long)hw->core, hw, clk_hw_get_name(hw));
}

static void take_provider(struct device_node *node)
{
	struct taken *taken;

	if (!node)
		return;
	taken = take(PROVIDER, 0, node, "");
	snprintf(taken->name, sizeof(taken->name), "%pOF", node);
	taken->key = take_census(taken->name) - 1;
}

/* A device with no clocks of its own in the devicetree provides them for its parent's node. */
static struct device_node *providing_node(struct device *device)
{
	struct device_node *above = device->parent ? device->parent->of_node : NULL;

	if (!of_find_property(device->of_node, "#clock-cells", NULL) && of_find_property(above, "#clock-cells", NULL))
		return above;
	return device->of_node;
}

/* Wraps a function that registers something. It returns an errno, as an int or as a pointer. */
#define REGISTRATION(type, name, parameters, arguments, on_success)	\
type __real_##name parameters;						\
type __wrap_##name parameters;						\
type __wrap_##name parameters						\
{									\
	type result;							\
									\
	if (should_fail_step("registration"))				\
		return (type)(long)-ENOMEM;				\
	within_step++;							\
	result = __real_##name arguments;				\
	within_step--;							\
	if (!IS_ERR_VALUE((long)result))				\
		on_success;						\
	return result;							\
}

typedef struct clk *(*clk_getter)(struct of_phandle_args *asked, void *data);
typedef struct clk_hw *(*hw_getter)(struct of_phandle_args *asked, void *data);

REGISTRATION(int, clk_hw_register, (struct device *device, struct clk_hw *hw), (device, hw), take_clock(hw))
REGISTRATION(int, devm_clk_hw_register, (struct device *device, struct clk_hw *hw), (device, hw), take_clock(hw))
REGISTRATION(int, of_clk_hw_register, (struct device_node *node, struct clk_hw *hw), (node, hw), take_clock(hw))
REGISTRATION(struct clk *, clk_register, (struct device *device, struct clk_hw *hw), (device, hw), take_clock(hw))
REGISTRATION(struct clk *, devm_clk_register, (struct device *device, struct clk_hw *hw), (device, hw),
	     take_clock(hw))
REGISTRATION(int, of_clk_add_provider, (struct device_node *node, clk_getter get, void *data),
	     (node, get, data), take_provider(node))
REGISTRATION(int, of_clk_add_hw_provider, (struct device_node *node, hw_getter get, void *data),
	     (node, get, data), take_provider(node))
REGISTRATION(int, devm_of_clk_add_hw_provider, (struct device *device, hw_getter get, void *data),
	     (device, get, data), take_provider(providing_node(device)))
REGISTRATION(int, reset_controller_register, (struct reset_controller_dev *controller), (controller), (void)0)

/* Only calls from outside the framework come here, so a critical clock's own count is nobody's. */
#define COUNTED(kind, up, down)								\
int __real_##up(struct clk *clk);							\
int __wrap_##up(struct clk *clk);							\
int __wrap_##up(struct clk *clk)							\
{											\
	int err = __real_##up(clk);							\
											\
	if (!err && clk)								\
		take(kind, (unsigned long)__clk_get_hw(clk), NULL, __clk_get_name(clk));\
	return err;									\
}											\
											\
void __real_##down(struct clk *clk);							\
void __wrap_##down(struct clk *clk);							\
void __wrap_##down(struct clk *clk)							\
{											\
	if (!IS_ERR_OR_NULL(clk))							\
		give_back(kind, (unsigned long)__clk_get_hw(clk));			\
	__real_##down(clk);								\
}

/* A regmap enables its clock for every access, which would soon fill the list. */
static void give_back(enum kind kind, unsigned long key)
{
	struct taken *found = latest(kind, key, true);

	if (found)
		found->held = false;
	if (found && kind == ENABLED && found == &resources[count - 1])
		count--;
}

COUNTED(PREPARED, clk_prepare, clk_unprepare)
COUNTED(ENABLED, clk_enable, clk_disable)
