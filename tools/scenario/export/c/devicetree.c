// SPDX-License-Identifier: GPL-2.0
/* Nodes in the live tree, their properties, and the providers on them. */
#include <linux/of.h>
#include <linux/of_clk.h>
#include <linux/slab.h>
#include <linux/string.h>
#ifdef USES_of_clk_set_defaults
#include <linux/clk/clk-conf.h>
#endif

/* Far above the phandles of any board. The model numbers nodes in the same way. */
#define FIRST_PHANDLE 0x4b000000

static void remove_node(void *np)
{
	of_detach_node(np);
	of_node_put(np);
}

static struct device_node *add_node(struct kunit *test, const char *name,
				    struct device_node *parent)
{
	struct test_context *ctx = test->priv;
	struct device_node *np;

	if (!parent)
		kunit_skip(test, "this machine has no devicetree");

	np = kzalloc(sizeof(*np), GFP_KERNEL);
	KUNIT_ASSERT_NOT_NULL(test, np);
	np->full_name = kasprintf(GFP_KERNEL, NAME_PREFIX "%s", name);
	KUNIT_ASSERT_NOT_NULL(test, np->full_name);
	np->parent = parent;
	of_node_init(np);
	of_node_set_flag(np, OF_DYNAMIC);
	/* No platform device is to be made for it. */
	of_node_set_flag(np, OF_POPULATED);

	KUNIT_ASSERT_EQ(test, of_attach_node(np), 0);
	np->name = np->full_name;
	np->phandle = FIRST_PHANDLE + ctx->node_count++;
	after_the_clks(test, remove_node, np);

	return np;
}

/* The node takes over the value, and frees it. */
static void set_property(struct kunit *test, struct device_node *np, const char *name,
			 void *value, int length)
{
	struct property *prop = kzalloc(sizeof(*prop), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, prop);
	prop->name = kstrdup(name, GFP_KERNEL);
	KUNIT_ASSERT_NOT_NULL(test, prop->name);
	prop->value = value;
	prop->length = length;
	KUNIT_ASSERT_EQ(test, of_update_property(np, prop), 0);
}

static void set_cells(struct kunit *test, struct device_node *np, const char *name,
		      const u32 *cells, int count)
{
	__be32 *value = kcalloc(count, sizeof(*value), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, value);
	for (int i = 0; i < count; i++)
		value[i] = cpu_to_be32(cells[i]);
	set_property(test, np, name, value, count * sizeof(*value));
}

#define SET_CELLS(test, np, name, ...) do {				\
	const u32 _cells[] = { __VA_ARGS__ };				\
									\
	set_cells(test, np, name, _cells, ARRAY_SIZE(_cells));		\
} while (0)

static void set_strings(struct kunit *test, struct device_node *np, const char *name,
			const char * const *strings)
{
	int i, length = 0, used = 0;
	char *value;

	for (i = 0; strings[i]; i++)
		length += strlen(strings[i]) + 1;
	value = kzalloc(length, GFP_KERNEL);
	KUNIT_ASSERT_NOT_NULL(test, value);
	for (i = 0; strings[i]; i++)
		used += strscpy(value + used, strings[i], length - used) + 1;
	set_property(test, np, name, value, length);
}

#define SET_STRINGS(test, np, name, ...) do {				\
	static const char * const _strings[] = { __VA_ARGS__, NULL };	\
									\
	set_strings(test, np, name, _strings);				\
} while (0)

KUNIT_DEFINE_ACTION_WRAPPER(del_provider_action, of_clk_del_provider, struct device_node *);

/* A node whose specifiers have no cell offers only the first of the clocks. */
static int add_provider(struct kunit *test, struct device_node *np,
			struct clk_hw * const *hws, int count)
{
	struct clk_hw_onecell_data *data;
	u32 cells = 0;
	int ret;

	data = kunit_kzalloc(test, struct_size(data, hws, count), GFP_KERNEL);
	KUNIT_ASSERT_NOT_NULL(test, data);
	data->num = count;
	for (int i = 0; i < count; i++)
		data->hws[i] = hws[i];

	of_property_read_u32(np, "#clock-cells", &cells);
	if (cells)
		ret = of_clk_add_hw_provider(np, of_clk_hw_onecell_get, data);
	else
		ret = of_clk_add_hw_provider(np, of_clk_hw_simple_get, count ? hws[0] : NULL);

	return ret ?: kunit_add_action_or_reset(test, del_provider_action, np);
}

#define ADD_PROVIDER(test, np, ...) ({					\
	struct clk_hw * const _hws[] = { __VA_ARGS__ };			\
									\
	add_provider(test, np, _hws, ARRAY_SIZE(_hws));			\
})

static void del_provider(struct kunit *test, struct device_node *np)
{
	kunit_remove_action(test, del_provider_action, np);
	of_clk_del_provider(np);
}
