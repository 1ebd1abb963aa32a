// SPDX-License-Identifier: GPL-2.0
/* Runtime PM, as the model has it. The model's own test plays the same scripts. */
#include <linux/delay.h>
#include <linux/pm_runtime.h>

#include "journal.h"

/* A device's driver, and what its callbacks are to return. */
struct subject {
	struct device *dev;
	struct dev_pm_ops ops;
	int resume, suspend, idle;
};

static struct subject parent, child;

static struct subject *subject_named(const char *name)
{
	return name[0] == 'p' ? &parent : &child;
}

static int on_resume(struct device *dev)
{
	note("%s+", dev_name(dev));
	return subject_named(dev_name(dev))->resume;
}

static int on_suspend(struct device *dev)
{
	note("%s-", dev_name(dev));
	return subject_named(dev_name(dev))->suspend;
}

static int on_idle(struct device *dev)
{
	note("%s?", dev_name(dev));
	return subject_named(dev_name(dev))->idle;
}

static void add_subject(struct kunit *test, const char *name, struct device *above)
{
	struct subject *subject = subject_named(name);

	*subject = (struct subject){ .ops = { RUNTIME_PM_OPS(on_suspend, on_resume, NULL) } };
	add_driver(test, (struct platform_driver){ .driver = { .name = name, .pm = &subject->ops } });
	subject->dev = add_device(test, name, above);
	pm_runtime_enable(subject->dev);
}

/* Work can queue more work, and one flush waits only for what was there. */
static void settle(void)
{
	for (int round = 0; round < 6; round++)
		flush_workqueue(pm_wq);
}

#define STEP(word, statement) ({ if (!strcmp(call, word)) { statement; return 0; } })
#define CALL(name) STEP(#name, return pm_runtime_##name(dev))
#define VOID(name) STEP(#name, pm_runtime_##name(dev))

static int step(struct kunit *test, struct subject *subject, const char *call)
{
	struct device *dev = subject->dev;

	CALL(get); CALL(get_sync); CALL(resume_and_get); VOID(get_noresume);
	CALL(get_if_active); CALL(get_if_in_use);
	CALL(put); CALL(put_sync); CALL(put_sync_suspend); VOID(put_noidle);
	CALL(put_autosuspend); CALL(put_sync_autosuspend);
	CALL(idle); CALL(suspend); CALL(autosuspend); CALL(resume);
	VOID(enable); VOID(disable); CALL(set_active); CALL(set_suspended);
	VOID(forbid); VOID(allow); CALL(force_suspend); CALL(force_resume);
	VOID(use_autosuspend); VOID(dont_use_autosuspend); VOID(mark_last_busy);
	VOID(no_callbacks);
	STEP("delay_long", pm_runtime_set_autosuspend_delay(dev, INT_MAX));
	STEP("delay_none", pm_runtime_set_autosuspend_delay(dev, 0));
	STEP("delay_never", pm_runtime_set_autosuspend_delay(dev, -1));
	STEP("ignore_children", pm_suspend_ignore_children(dev, true));
	STEP("devm_enable", return devm_pm_runtime_enable(dev));
	STEP("devm_active", return devm_pm_runtime_set_active_enabled(dev));
	STEP("devm_get", return devm_pm_runtime_get_noresume(dev));
	STEP("unbind", device_release_driver(dev));
	STEP("attach", return device_attach(dev));
	STEP("resume_fails", subject->resume = -EACCES);
	STEP("suspend_fails", subject->suspend = -EIO);
	STEP("suspend_busy", subject->suspend = -EBUSY);
	STEP("idle_agrees", subject->ops.runtime_idle = on_idle);
	STEP("idle_vetoes", subject->ops.runtime_idle = on_idle; subject->idle = -EBUSY);
	STEP("heal", subject->resume = subject->suspend = subject->idle = 0);
	KUNIT_FAIL_AND_ABORT(test, "no such step: %s", call);
	return 0;
}

static void note_end(struct device *dev)
{
	note("%s=%s/%d", dev_name(dev), pm_runtime_status_suspended(dev) ? "off" : "on",
	     atomic_read(&dev->power.usage_count));
}

static const struct script {
	const char *steps;
	const char *journal;
} scripts[] = {
#include "runtime-pm-scripts.h"
};

static void number_script(const struct script *script, char *description)
{
	snprintf(description, KUNIT_PARAM_DESC_SIZE, "script %td", script - scripts + 1);
}

KUNIT_ARRAY_PARAM(scripts, scripts, number_script);

static void a_script_leaves_its_journal(struct kunit *test)
{
	const struct script *script = test->param_value;
	char *rest = kunit_kzalloc(test, strlen(script->steps) + 1, GFP_KERNEL);
	char *word;

	KUNIT_ASSERT_NOT_NULL(test, rest);
	strcpy(rest, script->steps);
	add_subject(test, "p", NULL);
	add_subject(test, "c", parent.dev);
	settle();
	clear_journal(test);
	while ((word = strsep(&rest, " "))) {
		int result = step(test, subject_named(word), word + 2);

		settle();
		note("%d", result);
	}
	note_end(parent.dev);
	note_end(child.dev);
	KUNIT_EXPECT_STREQ(test, journal, script->journal);
}

static void autosuspend_comes_once_the_delay_is_over(struct kunit *test)
{
	add_subject(test, "p", NULL);
	pm_runtime_set_autosuspend_delay(parent.dev, 20);
	pm_runtime_use_autosuspend(parent.dev);
	pm_runtime_get_sync(parent.dev);
	pm_runtime_put_autosuspend(parent.dev);
	for (int waited = 0; waited < 100 && !pm_runtime_suspended(parent.dev); waited++)
		msleep(50);
	KUNIT_EXPECT_STREQ(test, journal, "p+ p-");
}

static void adding_a_child_wakes_the_parent(struct kunit *test)
{
	add_subject(test, "p", NULL);
	add_device(test, "driverless", parent.dev);
	settle();
	KUNIT_EXPECT_STREQ(test, journal, "p+ p-");
}

static int probe_and_fail(struct platform_device *pdev)
{
	pm_runtime_set_active(&pdev->dev);
	return devm_pm_runtime_enable(&pdev->dev) ?: -ENODEV;
}

static void a_failed_probe_suspends_an_active_device(struct kunit *test)
{
	parent = (struct subject){ .ops = { RUNTIME_PM_OPS(on_suspend, on_resume, NULL) } };
	add_bound_device(test, "p", (struct platform_driver){
		.driver.pm = &parent.ops,
		.probe = probe_and_fail,
	});
	KUNIT_EXPECT_STREQ(test, journal, "p-");
}

static int idle_again(struct device *dev)
{
	pm_runtime_get_sync(dev);
	note("%d", pm_runtime_put_sync(dev));
	return 0;
}

static void the_idle_callback_is_not_entered_twice(struct kunit *test)
{
	add_subject(test, "p", NULL);
	pm_runtime_get_sync(parent.dev);
	parent.ops.runtime_idle = idle_again;
	pm_runtime_put_sync(parent.dev);
	KUNIT_EXPECT_STREQ(test, journal, "p+ -115 p-");
}

static struct kunit_case runtime_pm_cases[] = {
	KUNIT_CASE_PARAM(a_script_leaves_its_journal, scripts_gen_params),
	KUNIT_CASE(autosuspend_comes_once_the_delay_is_over),
	KUNIT_CASE(adding_a_child_wakes_the_parent),
	KUNIT_CASE(a_failed_probe_suspends_an_active_device),
	KUNIT_CASE(the_idle_callback_is_not_entered_twice),
	{}
};

static struct kunit_suite runtime_pm_suite = {
	.name = "model-runtime-pm",
	.init = clear_journal,
	.test_cases = runtime_pm_cases,
};
kunit_test_suite(runtime_pm_suite);
