// SPDX-License-Identifier: GPL-2.0
/* What runs around a case, and what decides its verdict. */
#include <linux/kmsg_dump.h>
#include <kunit/resource.h>
#ifdef USES_may_crash
#include <linux/moduleparam.h>
#endif

static void judge_known_fault(void *data)
{
	struct kunit *test = data;
	struct test_context *ctx = test->priv;

	if (test->status == KUNIT_SUCCESS && !ctx->incomplete)
		KUNIT_FAIL(test, "passed, but is marked as a known fault: %s", ctx->known_fault);
	else
		kunit_mark_skipped(test, "%s", ctx->known_fault);
}

/*
 * The case is skipped while it fails, and fails once it passes. If some of its
 * checks cannot be made, passing the rest shows nothing, so it stays skipped.
 */
static void mark_known_fault(struct kunit *test, bool all_checked, const char *reason)
{
	struct test_context *ctx = test->priv;

	ctx->known_fault = reason;
	ctx->incomplete |= !all_checked;
	KUNIT_ASSERT_EQ(test, kunit_add_action(test, judge_known_fault, test), 0);
}

/* KUnit would let a skip hide an earlier failure. */
static void skip_the_rest(struct kunit *test, const char *reason)
{
	if (test->status != KUNIT_FAILURE)
		kunit_mark_skipped(test, "%s", reason);
}

static bool allow_crash;
module_param(allow_crash, bool, 0444);
MODULE_PARM_DESC(allow_crash, "Also make the calls that are known to crash the kernel");

static bool may_crash(struct kunit *test)
{
	if (!allow_crash)
		skip_the_rest(test, "would crash; needs " KBUILD_MODNAME ".allow_crash=1");

	return allow_crash;
}

static int set_up_case(struct kunit *test)
{
	struct test_context *ctx;

	ctx = kunit_kzalloc(test, sizeof(*ctx), GFP_KERNEL);
	if (!ctx)
		return -ENOMEM;
	test->priv = ctx;
	INIT_LIST_HEAD(&ctx->clks);
	INIT_LIST_HEAD(&ctx->unregistered);
#ifdef USES_after_the_clks
	INIT_LIST_HEAD(&ctx->late_actions);
#endif

	kmsg_dump_rewind(&ctx->log);
	ctx->log.cur_seq = ctx->log.next_seq;

	KUNIT_ASSERT_EQ(test, kunit_add_action(test, remove_all_clks, ctx), 0);
#ifdef USES_EXPECT_EVENTS
	KUNIT_ASSERT_EQ(test, start_tracing(test), 0);
#endif

	return 0;
}

/*
 * Putting a handle that has a range asks for a rate again. That call is none
 * of the case's, so it must not reach a driver, where it could warn or crash.
 */
static void freeze_rates(struct kunit *test)
{
	struct test_context *ctx = test->priv;
	struct test_clk *tc;

	if (!ctx)
		return;

	list_for_each_entry(tc, &ctx->clks, node) {
		tc->ops->determine_rate = failing_determine_rate;
		tc->ops->recalc_rate = NULL;
	}
}
