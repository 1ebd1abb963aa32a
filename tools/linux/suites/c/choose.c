// SPDX-License-Identifier: GPL-2.0
/*
 * Lists the built-in KUnit cases, and runs any set of them in one boot, which
 * KUnit's single glob cannot. Cases are numbered from 0 across all suites.
 *
 *   kunit_ts.list		print every suite and case, and run none
 *   kunit_ts.run=0-5,9		keep only these
 *   kunit_ts.skip=2-3		report these as skipped
 *
 * The runner adds kunit.filter_glob=*, so that KUnit leaves out the suites
 * that are emptied here.
 */
#include <kunit/test.h>
#include <linux/init.h>
#include <linux/slab.h>

#include "compat.h"

extern struct kunit_suite *const __kunit_suites_start[], *const __kunit_suites_end[];
/* Linux 6.8 brought the suites that test __init code. They run first. */
extern struct kunit_suite *const __kunit_init_suites_start[] __weak;
extern struct kunit_suite *const __kunit_init_suites_end[] __weak;

static bool list;
static char *run, *skip;

static int __init take_list(char *unused)
{
	list = true;
	return 1;
}
__setup("kunit_ts.list", take_list);

static int __init take_run(char *ranges)
{
	run = ranges;
	return 1;
}
__setup("kunit_ts.run=", take_run);

static int __init take_skip(char *ranges)
{
	skip = ranges;
	return 1;
}
__setup("kunit_ts.skip=", take_skip);

static bool __init is_among(unsigned long number, char *ranges)
{
	while (ranges) {
		unsigned long first = simple_strtoul(ranges, &ranges, 10);
		unsigned long last = *ranges == '-' ? simple_strtoul(ranges + 1, &ranges, 10) : first;

		if (first <= number && number <= last)
			return true;
		ranges = *ranges == ',' ? ranges + 1 : NULL;
	}
	return false;
}

static void __init list_suite(struct kunit_suite *suite, bool is_init)
{
	struct kunit_case *one;

	pr_info("kunit-ts: suite %s\n", suite->name);
	print_attributes(suite, false);
	if (is_init)
		pr_info("# is_init: true\n");
	kunit_suite_for_each_test_case(suite, one) {
		pr_info("kunit-ts: case %s\n", one->name);
		print_attributes(one, true);
	}
}

/* Suites may share one array of cases, so each gets a copy. */
static void __init narrow_suite(struct kunit_suite *suite)
{
	static unsigned long number __initdata;
	struct kunit_case *kept, *one;
	size_t count = 0;

	kept = kcalloc(kunit_suite_num_test_cases(suite) + 1, sizeof(*kept), GFP_KERNEL);
	if (!kept)
		panic("kunit-ts: no memory to choose cases");
	kunit_suite_for_each_test_case(suite, one) {
		if (!list && is_among(number, run)) {
			kept[count] = *one;
			if (is_among(number, skip))
				kept[count].status = KUNIT_SKIPPED;
			count++;
		}
		number++;
	}
	suite->test_cases = kept;
}

static void __init visit(struct kunit_suite *const *suite, struct kunit_suite *const *end, bool is_init)
{
	for (; suite < end; suite++) {
		if (list)
			list_suite(*suite, is_init);
		narrow_suite(*suite);
	}
}

static int __init choose_cases(void)
{
	if (!list && !run)
		return 0;
	visit(__kunit_init_suites_start, __kunit_init_suites_end, true);
	visit(__kunit_suites_start, __kunit_suites_end, false);
	if (list)
		pr_info("kunit-ts: end of list\n");
	return 0;
}
late_initcall_sync(choose_cases);
