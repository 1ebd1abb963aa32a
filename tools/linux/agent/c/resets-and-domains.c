// SPDX-License-Identifier: GPL-2.0
/*
 * Commands for the reset lines and the power domains that clock drivers give
 * too. Both frameworks keep their lists private, but put a new entry right
 * after the head, so registering an empty one shows where the list is.
 */
#include <linux/of.h>
#include <linux/pm_domain.h>
#include <linux/reset-controller.h>
#include <linux/string.h>

#include "board.h"
#include "compat.h"

#define LAST_RESET 2047

static struct list_head *reset_controllers(void)
{
	static struct reset_controller_dev empty;
	static struct list_head *head;

	if (!head) {
		empty.of_node = of_root;
		if (reset_controller_register(&empty))
			die("crash", "the agent cannot register a reset controller");
		head = empty.list.prev;
	}
	return head;
}

static struct list_head *power_domains(void)
{
	static struct generic_pm_domain empty = { .name = "empty" };
	static struct list_head *head;

	if (!head && !pm_genpd_init(&empty, NULL, false))
		head = empty.gpd_list_node.prev;
	return head;
}

/* The driver's own number for the line that a devicetree names with this cell. A stand-in has no lines. */
static int line_of(struct reset_controller_dev *controller, u32 cell)
{
	int line = reset_node(controller) ? translate_reset(controller, cell) : -ENODEV;

	return line < 0 || line < controller->nr_resets ? line : -EINVAL;
}

static void list_resets(void)
{
	struct list_head *head = reset_controllers();
	struct reset_controller_dev *controller;
	u32 cell;

	quiet = true;
	list_for_each_entry(controller, head, list)
		for (cell = 0; cell <= LAST_RESET; cell++)
			if (line_of(controller, cell) >= 0)
				say("reset\t%pOF\t%u", reset_node(controller), cell);
}

/* NODE CELL */
#define RESET_CALL(op)								\
static void call_reset_##op(void)						\
{										\
	struct device_node *node = of_find_node_by_path(next_word());		\
	struct list_head *head = reset_controllers();				\
	struct reset_controller_dev *controller;				\
	int result = -ENODEV;							\
										\
	list_for_each_entry(controller, head, list) {				\
		if (!node || reset_node(controller) != node)			\
			continue;						\
		result = line_of(controller, next_number());			\
		if (result >= 0)						\
			result = controller->ops->op ?				\
				 controller->ops->op(controller, result) : -EOPNOTSUPP; \
		break;								\
	}									\
	of_node_put(node);							\
	say("=\t%d", result);							\
}

RESET_CALL(assert)
RESET_CALL(deassert)
RESET_CALL(reset)

static void list_domains(void)
{
	struct list_head *head = power_domains();
	struct generic_pm_domain *domain;

	list_for_each_entry(domain, head, gpd_list_node)
		if (domain->power_on && domain->power_off)
			say("domain\t%s", as_field(domain->name));
}

static int switch_domain(const char *name, bool on)
{
	struct list_head *head = power_domains();
	struct generic_pm_domain *domain;

	list_for_each_entry(domain, head, gpd_list_node) {
		if (!domain->power_on || !domain->power_off || strcmp(as_field(domain->name), name))
			continue;
		if (on)
			return domain->power_on(domain);
		if (domain->flags & (GENPD_FLAG_ALWAYS_ON | GENPD_FLAG_RPM_ALWAYS_ON))
			return -EBUSY;
		return domain->power_off(domain);
	}
	return -ENODEV;
}

static void call_power_on(void)
{
	say("=\t%d", switch_domain(next_word(), true));
}

static void call_power_off(void)
{
	say("=\t%d", switch_domain(next_word(), false));
}

const struct command reset_and_domain_commands[] = {
	{ "resets", list_resets },
	{ "reset_control_assert", call_reset_assert },
	{ "reset_control_deassert", call_reset_deassert },
	{ "reset_control_reset", call_reset_reset },
	{ "domains", list_domains },
	{ "power_on", call_power_on },
	{ "power_off", call_power_off },
	{}
};
