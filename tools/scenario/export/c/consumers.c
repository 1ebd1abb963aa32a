// SPDX-License-Identifier: GPL-2.0
/* Handles, holds on a rate and notifiers, each given back when the case ends. */
#ifdef USES_new_listener
#include <linux/notifier.h>
#endif

KUNIT_DEFINE_ACTION_WRAPPER(put_action, clk_put, struct clk *);

static struct clk *put_at_end(struct kunit *test, struct clk *clk)
{
	if (!IS_ERR_OR_NULL(clk))
		KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, put_action, clk), 0);

	return clk;
}

/* As clk_hw_get_clk_kunit(), for a handle that the case puts by itself. */
static struct clk *get_clk(struct kunit *test, struct clk_hw *hw, const char *con_id)
{
	return put_at_end(test, clk_hw_get_clk(hw, con_id));
}

static void put_clk(struct kunit *test, struct clk *clk)
{
	kunit_release_action(test, put_action, clk);
}

KUNIT_DEFINE_ACTION_WRAPPER(exclusive_put_action, clk_rate_exclusive_put, struct clk *);

static int managed_rate_exclusive_get(struct kunit *test, struct clk *clk)
{
	return clk_rate_exclusive_get(clk) ?:
	       kunit_add_action_or_reset(test, exclusive_put_action, clk);
}

static int managed_set_rate_exclusive(struct kunit *test, struct clk *clk,
				      unsigned long rate)
{
	return clk_set_rate_exclusive(clk, rate) ?:
	       kunit_add_action_or_reset(test, exclusive_put_action, clk);
}

static void managed_rate_exclusive_put(struct kunit *test, struct clk *clk)
{
	kunit_remove_action(test, exclusive_put_action, clk);
	clk_rate_exclusive_put(clk);
}

struct test_listener {
	struct notifier_block nb;
	struct kunit *test;
	struct clk *clk;
	const char *name;
	bool veto;
};

static int listener_call(struct notifier_block *nb, unsigned long action, void *data)
{
	struct test_listener *listener = container_of(nb, struct test_listener, nb);
#ifdef USES_EXPECT_EVENTS
	struct clk_notifier_data *change = data;
	const char *kind = action == PRE_RATE_CHANGE ? "pre" :
			   action == POST_RATE_CHANGE ? "post" : "abort";

	log_event(listener->test->priv, "%s(%s,%lu,%lu)", kind, listener->name,
		  change->old_rate, change->new_rate);
#endif

	return listener->veto && action == PRE_RATE_CHANGE ? NOTIFY_BAD : NOTIFY_OK;
}

/* Does nothing to one that is not registered. */
static void stop_listening(void *data)
{
	struct test_listener *listener = data;

	clk_notifier_unregister(listener->clk, &listener->nb);
}

static struct test_listener *new_listener(struct kunit *test, struct clk *clk,
					  const char *name)
{
	struct test_listener *listener;

	listener = kunit_kzalloc(test, sizeof(*listener), GFP_KERNEL);
	KUNIT_ASSERT_NOT_NULL(test, listener);
	listener->nb.notifier_call = listener_call;
	listener->test = test;
	listener->clk = clk;
	listener->name = name;
	KUNIT_ASSERT_EQ(test, kunit_add_action(test, stop_listening, listener), 0);

	return listener;
}
