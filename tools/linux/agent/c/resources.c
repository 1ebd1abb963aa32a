// SPDX-License-Identifier: GPL-2.0
/*
 * Keeps a list of what drivers take and must give back: clocks, providers,
 * mappings, memory, handles, and the counts of clocks, nodes and runtime PM.
 * Each registration is also a step that can be made to fail.
 */
#include <linux/clk.h>
#include <linux/clk-provider.h>
#include <linux/of.h>
#include <linux/pm_runtime.h>
#include <linux/reset-controller.h>
#include <linux/workqueue.h>

#include "board.h"
#include "failures.h"
#include "observers.h"

#define RESOURCES	32768
#define DEVICES		1024
#define TAKER_FRAMES	16

static const char *const kind_names[] = {
	"clock", "provider", "mapping", "count", "count", "clk", "memory", "node", "pm_usage", "pm_enable",
};

struct taken {
	enum resource_kind kind;
	/* 1 while it is held, and -1 for a count that was lowered by one who had not raised it. */
	s8 held;
	u8 depth;
	/* It belongs to a probe or a command that has ended, or it has been told of as left behind. */
	bool is_old, is_left;
	/* What it is given back by. */
	const void *key;
	union {
		struct clk_hw *hw;
		int earlier_providers;
	};
	unsigned long stack[TAKER_FRAMES];
	char name[64];
};

/* Runtime PM's counts change in inline functions, so they are looked at and not followed. */
struct powered {
	struct device *device;
	int usage, enabled;
};

static struct taken resources[RESOURCES];
static struct powered devices[DEVICES];
static int count, device_count;
/* The list never shrinks below a place that has been handed out. */
static int handed_out;
static int span_first = NOT_COUNTING;

#define for_each_taken(one, first, end) for (one = resources + (first); one < resources + (end); one++)

int resources_so_far(void)
{
	handed_out = count;
	return count;
}

static struct taken *take(enum resource_kind kind, const void *key, const char *name)
{
	struct taken *taken = &resources[count];

	if (count++ == RESOURCES)
		die("crash", "the drivers take more than %d things", RESOURCES);
	taken->kind = kind;
	taken->held = 1;
	taken->is_old = taken->is_left = false;
	taken->key = key;
	taken->depth = save_stack(taken->stack, TAKER_FRAMES);
	strscpy(taken->name, name ?: "", sizeof(taken->name));
	return taken;
}

/* A regmap enables its clock for every access, and a search takes each node in turn, which would soon fill the list. */
static void close_gaps(int first)
{
	struct taken *one, *to = resources + max3(first, handed_out, span_first);

	for_each_taken(one, to - resources, count) {
		if (one->held && one != to)
			*to = *one;
		to += !!one->held;
	}
	count = to - resources;
}

static void drop(struct taken *taken)
{
	taken->held = 0;
	close_gaps(taken - resources);
}

static struct taken *latest(enum resource_kind kind, const void *key, int held, int first)
{
	struct taken *one;

	for (one = resources + count; one-- > resources + first;)
		if (one->key == key && one->kind == kind && one->held == held)
			return one;
	return NULL;
}

void take_resource(enum resource_kind kind, const void *key, const char *name)
{
	take(kind, key, name);
}

void give_back_resource(enum resource_kind kind, const void *key)
{
	struct taken *found = latest(kind, key, 1, 0);

	if (found)
		drop(found);
}

/* One reference is like another, so a span can cancel only its own. */
static void change_count(enum resource_kind kind, const void *key, const char *name, int change)
{
	struct taken *opposite;

	if (span_first == NOT_COUNTING)
		return;
	opposite = latest(kind, key, -change, span_first);
	if (opposite && !opposite->is_old)
		drop(opposite);
	else
		take(kind, key, name)->held = change;
}

/* What has been lowered from `from` on cancels what was raised from `first` on. */
static void cancel_counts(int first, int from)
{
	struct taken *one, *raised;

	for_each_taken(one, from, count) {
		raised = one->held < 0 ? latest(one->kind, one->key, 1, first) : NULL;
		if (raised)
			raised->held = one->held = 0;
	}
}

static void follow_count(enum resource_kind kind, struct device *device, int *known, int now)
{
	while (*known != now) {
		int change = now > *known ? 1 : -1;

		*known += change;
		change_count(kind, device, dev_name(device), change);
	}
}

static void look_at_runtime_pm(void)
{
	struct powered *one;

	for (one = devices; one < devices + device_count; one++) {
		follow_count(PM_USAGE, one->device, &one->usage, atomic_read(&one->device->power.usage_count));
		follow_count(PM_ENABLED, one->device, &one->enabled, -(int)one->device->power.disable_depth);
	}
}

void forget_device(struct device *device)
{
	struct powered *one;

	for (one = devices; one < devices + device_count; one++)
		if (one->device == device)
			*one = devices[--device_count];
}

int begin_counting(struct device *probed)
{
	int outer_first = span_first;

	look_at_runtime_pm();
	forget_device(probed);
	if (probed && device_count < DEVICES)
		devices[device_count++] = (struct powered){
			probed, atomic_read(&probed->power.usage_count), -(int)probed->power.disable_depth
		};
	span_first = count;
	return outer_first;
}

void end_counting(int outer_first)
{
	span_first = outer_first;
	close_gaps(0);
}

/* Only the framework knows what is still registered. */
static void ask_framework(int first, int end)
{
	struct taken *one;

	for_each_taken(one, first, end) {
		if (one->kind == CLOCK && one->held)
			one->held = is_clock_registered(one->key);
		if (one->kind == PROVIDER && one->held)
			one->held = count_providers(one->key) > one->earlier_providers;
	}
}

static bool is_alike(const struct taken *one, const struct taken *other)
{
	return one->kind == other->kind && one->held == other->held && one->depth == other->depth &&
	       !memcmp(one->stack, other->stack, one->depth * sizeof(long));
}

/* One event for all that were taken in one place: the kind, how many, the first's name, and the stack. */
static void tell_held(const char *event, int first, int end, unsigned long kinds, bool with_old)
{
	static DECLARE_BITMAP(told, RESOURCES);
	struct taken *one, *other;
	int alike;

	if (first >= end)
		return;
	bitmap_clear(told, first, end - first);
	for_each_taken(one, first, end) {
		if (!one->held || !(kinds & BIT(one->kind)) || (with_old ? one->is_left : one->is_old) ||
		    test_bit(one - resources, told))
			continue;
		alike = 0;
		for_each_taken(other, one - resources, end) {
			if ((with_old ? other->is_left : other->is_old) || !is_alike(one, other))
				continue;
			other->is_left = with_old;
			__set_bit(other - resources, told);
			alike += one->held;
		}
		say("%s\t%s\t%d\t%s\t%s", event, kind_names[one->kind], alike, as_field(one->name),
		    stack_text(one->stack, one->depth));
	}
}

void tell_kept(bool is_probe, bool has_failed)
{
	/* Clocks, providers and their counts are what a call or a probe that succeeds is for. */
	const unsigned long purpose = BIT(CLOCK) | BIT(PROVIDER) | BIT(PREPARED) | BIT(ENABLED);
	struct taken *one;

	look_at_runtime_pm();
	if (has_failed)
		ask_framework(span_first, count);
	if (!quiet)
		tell_held(has_failed ? "abandoned" : "kept", span_first, count, has_failed ? ~0UL : ~purpose, false);
	if (!is_probe)
		cancel_counts(0, span_first);
	for_each_taken(one, span_first, count) {
		one->is_old = true;
		if (!is_probe && one->held < 0)
			one->held = 0;
	}
}

void tell_leaks(int first, int end)
{
	bool is_open = end == count;

	/* A device that suspends in the background has yet to switch its clocks off. */
	if (pm_wq)
		flush_workqueue(pm_wq);
	look_at_runtime_pm();
	if (is_open && is_probing())
		end = count;
	cancel_counts(first, first);
	ask_framework(first, end);
	tell_held("left", first, end, ~0UL, true);
}

/* Does what reading clk_summary and a consumer's clk_get() would do next. */
void use_left_behind(int first, int end)
{
	struct taken *one;

	for_each_taken(one, first, end) {
		forget_waiting();
		if (one->held && one->kind == CLOCK)
			clk_hw_is_enabled(one->hw);
		if (one->held && one->kind == PROVIDER)
			of_clk_get_from_provider(&(struct of_phandle_args){ .np = (void *)one->key, .args_count = 1 });
	}
}

static void take_clock(struct clk_hw *hw)
{
	/* An earlier clock's core may have lain at the same address. */
	struct taken *earlier = latest(CLOCK, hw->core, 1, 0);

	if (earlier)
		earlier->held = 0;
	take(CLOCK, hw->core, clk_hw_get_name(hw))->hw = hw;
}

static void take_provider(struct device_node *node)
{
	struct taken *taken;

	if (!node)
		return;
	taken = take(PROVIDER, node, "");
	snprintf(taken->name, sizeof(taken->name), "%pOF", node);
	taken->earlier_providers = count_providers(node) - 1;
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

static void take_hw_provider(struct device_node *node, hw_getter get, struct clk_hw_onecell_data *data)
{
	take_provider(node);
	if (get == of_clk_hw_onecell_get)
		check_counted_array(&data->num);
}

REGISTRATION(int, clk_hw_register, (struct device *device, struct clk_hw *hw), (device, hw), take_clock(hw))
REGISTRATION(int, devm_clk_hw_register, (struct device *device, struct clk_hw *hw), (device, hw), take_clock(hw))
REGISTRATION(int, of_clk_hw_register, (struct device_node *node, struct clk_hw *hw), (node, hw), take_clock(hw))
REGISTRATION(struct clk *, clk_register, (struct device *device, struct clk_hw *hw), (device, hw), take_clock(hw))
REGISTRATION(struct clk *, devm_clk_register, (struct device *device, struct clk_hw *hw), (device, hw),
	     take_clock(hw))
REGISTRATION(int, of_clk_add_provider, (struct device_node *node, clk_getter get, void *data),
	     (node, get, data), take_provider(node))
REGISTRATION(int, of_clk_add_hw_provider, (struct device_node *node, hw_getter get, void *data),
	     (node, get, data), take_hw_provider(node, get, data))
REGISTRATION(int, devm_of_clk_add_hw_provider, (struct device *device, hw_getter get, void *data),
	     (device, get, data), take_hw_provider(providing_node(device), get, data))
REGISTRATION(int, reset_controller_register, (struct reset_controller_dev *controller), (controller), (void)0)

/* Only calls from outside the framework come here, so a critical clock's own count is nobody's. */
#define COUNTED(kind, up, down)						\
int __real_##up(struct clk *clk);					\
HOOK(int __wrap_##up(struct clk *clk))					\
{									\
	int err = __real_##up(clk);					\
									\
	if (kind == PREPARED)						\
		board_might_sleep();					\
	if (!err && clk)						\
		take(kind, __clk_get_hw(clk), __clk_get_name(clk));	\
	return err;							\
}									\
									\
void __real_##down(struct clk *clk);					\
HOOK(void __wrap_##down(struct clk *clk))				\
{									\
	if (kind == PREPARED)						\
		board_might_sleep();					\
	if (!IS_ERR_OR_NULL(clk))					\
		give_back_resource(kind, __clk_get_hw(clk));		\
	__real_##down(clk);						\
}

COUNTED(PREPARED, clk_prepare, clk_unprepare)
COUNTED(ENABLED, clk_enable, clk_disable)

/* Without this option, nodes have no count. */
#ifdef CONFIG_OF_DYNAMIC

struct device_node *__real_of_node_get(struct device_node *node);
void __real_of_node_put(struct device_node *node);

HOOK(struct device_node *__wrap_of_node_get(struct device_node *node))
{
	if (node)
		change_count(NODE, node, node->full_name, 1);
	return __real_of_node_get(node);
}

HOOK(void __wrap_of_node_put(struct device_node *node))
{
	if (node)
		change_count(NODE, node, node->full_name, -1);
	__real_of_node_put(node);
}

#endif
