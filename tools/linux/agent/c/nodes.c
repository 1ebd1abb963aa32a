// SPDX-License-Identifier: GPL-2.0
/* Builds the live devicetree a node at a time. Unlike an overlay, this makes no devices and refuses no value. */
#include "api.h"

/* A device's folder in sysfs has a link to its node's. */
int __of_attach_node_sysfs(struct device_node *node);

struct device_node *add_node(struct device_node *parent, const char *name, u32 phandle)
{
	struct device_node *node = kzalloc(sizeof(*node), GFP_KERNEL);

	node->full_name = kstrdup(name, GFP_KERNEL);
	node->parent = of_node_get(parent);
	of_node_init(node);
	node->name = kstrndup(name, strcspn(name, "@"), GFP_KERNEL);
	node->phandle = phandle;
	node->sibling = parent->child;
	parent->child = node;
	__of_attach_node_sysfs(node);
	return node;
}

void set_property(struct device_node *node, const char *name, const void *value, int length)
{
	struct property *property = kzalloc(sizeof(*property), GFP_KERNEL);
	struct property **link = &node->properties;

	property->name = kstrdup(name, GFP_KERNEL);
	property->value = kmemdup(value, length, GFP_KERNEL);
	property->length = length;
	while (*link && strcmp((*link)->name, name))
		link = &(*link)->next;
	property->next = *link ? (*link)->next : NULL;
	*link = property;
}

void clear_populated(struct device_node *node)
{
	of_node_clear_flag(node, OF_POPULATED);
}

static void *allocate_alias(u64 size, u64 align)
{
	return kzalloc(size, GFP_KERNEL);
}

void __ref rescan_aliases(void)
{
	of_alias_scan(allocate_alias);
}

/* The devices of the nodes at the top hang below this one, which has no node of its own. */
void depopulate_board(void)
{
	device_for_each_child_reverse(&platform_bus, NULL, of_platform_device_destroy);
}
