// SPDX-License-Identifier: GPL-2.0
/* Tells what a driver looks for in the devicetree and does not find, so that a made-up board can give it. */
#include <linux/of.h>
#include <linux/string.h>

#include "board.h"

static bool telling;

static void tell_missing(const char *kind, const struct device_node *node, const char *name, const char *entry)
{
	/* A caller may be in the middle of using as_field(), so odd names are left out instead. */
	if (!telling || !name || !entry || strpbrk(name, "\t\n") || strpbrk(entry, "\t\n"))
		return;
	if (node)
		say("missing\t%s\t%pOF\t%s\t%s", kind, node, name, entry);
	else
		say("missing\t%s\t\t%s\t%s", kind, name, entry);
}

static void tell_missing_entry(const struct device_node *node, const char *list, int index)
{
	char number[12];

	if (!telling || index < 0)
		return;
	snprintf(number, sizeof(number), "%d", index);
	tell_missing("phandle", node, list, number);
}

#define LOOKUP(type, function, parameters, arguments, is_missing, tell)	\
type __real_##function parameters;					\
type __wrap_##function parameters;					\
type __wrap_##function parameters					\
{									\
	type found = __real_##function arguments;			\
									\
	if (is_missing)							\
		tell;							\
	return found;							\
}

LOOKUP(struct property *, of_find_property,
       (const struct device_node *node, const char *name, int *length), (node, name, length),
       !found, tell_missing("property", node, name, ""))

LOOKUP(const void *, of_get_property,
       (const struct device_node *node, const char *name, int *length), (node, name, length),
       !found, tell_missing("property", node, name, ""))

LOOKUP(int, of_property_match_string,
       (const struct device_node *node, const char *list, const char *name), (node, list, name),
       found < 0, tell_missing("name", node, list, name))

LOOKUP(int, __of_parse_phandle_with_args,
       (const struct device_node *node, const char *list, const char *cells, int count, int index,
	struct of_phandle_args *specifier), (node, list, cells, count, index, specifier),
       found < 0, tell_missing_entry(node, list, index))

/* Whoever counts the entries may want one more. */
LOOKUP(int, of_count_phandle_with_args,
       (const struct device_node *node, const char *list, const char *cells), (node, list, cells),
       true, tell_missing("more", node, list, ""))

LOOKUP(struct device_node *, of_get_child_by_name,
       (const struct device_node *node, const char *name), (node, name),
       !found, tell_missing("child", node, name, ""))

LOOKUP(struct device_node *, of_find_compatible_node,
       (struct device_node *from, const char *type, const char *compatible), (from, type, compatible),
       !found && !from, tell_missing("node", NULL, compatible, ""))

static void start_telling(void)
{
	telling = true;
}

const struct command lookup_commands[] = {
	{ "tell_missing", start_telling },
	{}
};
