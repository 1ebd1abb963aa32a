// SPDX-License-Identifier: GPL-2.0
/* Suppliers that take the place of those whose drivers cannot run here. */
#include <linux/clk-provider.h>
#include <linux/irq.h>
#include <linux/of.h>
#include <linux/platform_device.h>
#include <linux/pm_domain.h>
#include <linux/reset-controller.h>
#include <linux/slab.h>

#include "board.h"

struct stand_in_clock {
	struct list_head link;
	struct of_phandle_args specifier;
	struct clk_hw *hw;
};

/* More than any device has from one provider. */
#define DOMAINS_OF_A_NODE 8

struct stand_in_domain {
	struct list_head link;
	struct device_node *node;
	struct genpd_onecell_data provider;
	struct generic_pm_domain domains[DOMAINS_OF_A_NODE], *pointers[DOMAINS_OF_A_NODE];
	unsigned int given;
};

struct answer {
	struct list_head link;
	const char *function;
	long value;
};

long board_call_absent(const char *function);

static LIST_HEAD(answers);
static LIST_HEAD(clocks);
static LIST_HEAD(domains);

static struct clk_hw *find_clock(struct of_phandle_args *asked, void *data)
{
	struct stand_in_clock *clock;

	list_for_each_entry(clock, &clocks, link)
		if (clock->specifier.np == asked->np &&
		    !memcmp(clock->specifier.args, asked->args, asked->args_count * sizeof(u32)))
			return clock->hw;
	return ERR_PTR(-ENOENT);
}

/* NODE NAME RATE CELL... A name that is given again is the same clock under another specifier. */
static void add_clock(void)
{
	struct stand_in_clock *clock = kzalloc(sizeof(*clock), GFP_KERNEL), *other;
	const char *path = next_word(), *name = next_word();
	unsigned long rate = next_number();
	struct of_phandle_args *specifier = &clock->specifier;

	specifier->np = of_find_node_by_path(path);
	while (has_more_words() && specifier->args_count < MAX_PHANDLE_ARGS)
		specifier->args[specifier->args_count++] = next_number();
	list_for_each_entry(other, &clocks, link)
		if (!strcmp(clk_hw_get_name(other->hw), name))
			clock->hw = other->hw;

	say("probe\t%s\t", path);
	clock->hw = clock->hw ?: clk_hw_register_fixed_rate(NULL, name, NULL, 0, rate);
	say("probed\t1");
	if (!IS_ERR(clock->hw))
		list_add_tail(&clock->link, &clocks);
}

static void add_provider(void)
{
	of_clk_add_hw_provider(of_find_node_by_path(next_word()), find_clock, NULL);
}

static int obey_reset(struct reset_controller_dev *controller, unsigned long id)
{
	return 0;
}

static int any_reset(struct reset_controller_dev *controller, const struct of_phandle_args *asked)
{
	return asked->args_count ? asked->args[0] & INT_MAX : 0;
}

static const struct reset_control_ops reset_ops = {
	.reset = obey_reset,
	.assert = obey_reset,
	.deassert = obey_reset,
	.status = obey_reset,
};

static void add_reset_controller(void)
{
	struct reset_controller_dev *controller = kzalloc(sizeof(*controller), GFP_KERNEL);

	controller->ops = &reset_ops;
	controller->of_node = of_find_node_by_path(next_word());
	controller->of_reset_n_cells = next_number();
	controller->of_xlate = any_reset;
	reset_controller_register(controller);
}

static void add_power_domain(void)
{
	struct stand_in_domain *stand_in = kzalloc(sizeof(*stand_in), GFP_KERNEL);

	stand_in->node = of_find_node_by_path(next_word());
	list_add_tail(&stand_in->link, &domains);
}

/* All are alike and always on. They take turns, since a driver may fail if two of its domains are the same. */
static struct generic_pm_domain *next_domain(const struct of_phandle_args *specifier, void *provider)
{
	struct stand_in_domain *stand_in = container_of(provider, struct stand_in_domain, provider);

	return &stand_in->domains[stand_in->given++ % DOMAINS_OF_A_NODE];
}

/* Their bus is not there any earlier. */
static int __init start_power_domains(void)
{
	struct stand_in_domain *stand_in;
	int at;

	list_for_each_entry(stand_in, &domains, link) {
		for (at = 0; at < DOMAINS_OF_A_NODE; at++) {
			struct generic_pm_domain *domain = &stand_in->domains[at];

			domain->name = kasprintf(GFP_KERNEL, "%pOFf.%d", stand_in->node, at);
			domain->flags = GENPD_FLAG_ALWAYS_ON;
			pm_genpd_init(domain, NULL, false);
			stand_in->pointers[at] = domain;
		}
		stand_in->provider.domains = stand_in->pointers;
		stand_in->provider.num_domains = DOMAINS_OF_A_NODE;
		/* Its first parameter is not const in every release. */
		stand_in->provider.xlate = (genpd_xlate_t)next_domain;
		of_genpd_add_provider_onecell(stand_in->node, &stand_in->provider);
	}
	return 0;
}
core_initcall_sync(start_power_domains);

/* No interrupt controller runs here. A driver that needs an interrupt gets one of the last, which never come. */
int spare_interrupt(void)
{
	static unsigned int given;

	return NR_IRQS - 1 - given++ % (NR_IRQS / 2);
}

typeof(platform_get_irq) __wrap_platform_get_irq;
typeof(platform_get_irq_byname) __wrap_platform_get_irq_byname;

int __wrap_platform_get_irq(struct platform_device *device, unsigned int index)
{
	int irq = platform_get_irq_optional(device, index);

	return irq == -ENXIO ? spare_interrupt() : irq;
}

int __wrap_platform_get_irq_byname(struct platform_device *device, const char *name)
{
	int irq = platform_get_irq_byname_optional(device, name);

	return irq == -ENXIO ? spare_interrupt() : irq;
}

static void add_answer(void)
{
	struct answer *answer = kzalloc(sizeof(*answer), GFP_KERNEL);

	answer->function = kstrdup(next_word(), GFP_KERNEL);
	answer->value = next_number();
	list_add(&answer->link, &answers);
}

/* Stands behind each function that a driver calls and this kernel lacks. */
long board_call_absent(const char *function)
{
	const struct answer *answer;

	list_for_each_entry(answer, &answers, link)
		if (!strcmp(answer->function, function))
			return answer->value;
	die("absent", "%s", function);
}

const struct command stand_in_commands[] = {
	{ "answer", add_answer },
	{ "stand_in_clock", add_clock },
	{ "stand_in_provider", add_provider },
	{ "stand_in_resets", add_reset_controller },
	{ "stand_in_domain", add_power_domain },
	{}
};
