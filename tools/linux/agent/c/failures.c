// SPDX-License-Identifier: GPL-2.0
/*
 * Makes each step of a probe fail in turn. At every step the kernel is copied.
 * The copy sees the step fail, runs to the end of the probe and tells what
 * became of it, in events that start with "trial". The original then goes on
 * as if nothing had happened, so no probe is ever run twice from its start.
 */
#include <linux/platform_device.h>
#include <linux/sched.h>
#include <linux/string.h>

#include "board.h"
#include "failures.h"
#include "host.h"

#define PROBES			2048
#define SECONDS_FOR_A_TRIAL	10

struct probe {
	struct probe *outer;
	struct task_struct *task;
	/* Neither is there for a driver that starts with the timers. */
	struct device *device;
	struct device_driver *driver;
	/* Its part of the resources. */
	int first, end;
	bool chosen, in_driver, bound;
};

__printf(1, 2) void __real_say(const char *format, ...);
__printf(1, 2) void __wrap_say(const char *format, ...);

/* Present only if the drivers were built for coverage. */
extern void __gcov_reset(void) __weak;

int within_step;

static struct probe probes[PROBES];
static int probe_count;
static struct probe *innermost;
/* In a copy, the probe whose step has failed. */
static struct probe *on_trial;

static char chosen_node[256];
static unsigned int steps, share, shares;

const char *fields_of(const char *event, const char *kind)
{
	size_t length = str_has_prefix(event, kind);

	return length && event[length] == '\t' ? event + length + 1 : NULL;
}

bool should_fail_step(const char *kind)
{
	struct probe *probe = innermost;
	int copy;

	if (!shares || on_trial || within_step || !probe || !probe->chosen || !probe->in_driver ||
	    probe->task != current || steps++ % shares != share)
		return false;

	say("trial\tfails\t%u\t%s\t%s", steps, kind, stack_here());
	flush_events();
	copy = host_fork();
	host_limit_time(SECONDS_FOR_A_TRIAL);
	if (!copy) {
		/* What has run so far is the original's to count. */
		if (__gcov_reset)
			__gcov_reset();
		on_trial = probe;
		return true;
	}
	if (copy > 0)
		host_wait(copy);
	return false;
}

static void __noreturn end_trial(const char *how, bool looks_for_leftovers)
{
	if (looks_for_leftovers) {
		int end = resources_so_far();

		tell_leaks(on_trial->first, end);
		say("ended\t%s", how);
		use_left_behind(on_trial->first, end);
	} else {
		say("ended\t%s", how);
	}
	stop_agent();
}

/* It is the device's first resource, so it runs when all the others have been released. */
static void after_release(void *probe)
{
	if (probe == on_trial)
		end_trial("failed", true);
}

static int meet_device(struct notifier_block *block, unsigned long action, void *device)
{
	if (action != BUS_NOTIFY_BIND_DRIVER || !innermost || !innermost->chosen)
		return NOTIFY_DONE;
	innermost->device = device;
	innermost->driver = innermost->device->driver;
	if (devm_add_action(innermost->device, after_release, innermost))
		die("crash", "the agent is out of memory");
	return NOTIFY_DONE;
}

static struct notifier_block device_watcher = { .notifier_call = meet_device, .priority = -1 };

static int __init watch_devices(void)
{
	return watch_bindings(&device_watcher);
}
pure_initcall(watch_devices);

static void begin_probe(const char *node)
{
	if (probe_count == PROBES)
		die("crash", "there are more than %d probes", PROBES);
	probes[probe_count] = (struct probe){
		.outer = innermost,
		.task = current,
		.chosen = *chosen_node && fields_of(node, chosen_node),
	};
	innermost = &probes[probe_count++];
}

static void end_probe(bool bound)
{
	struct probe *probe = innermost;

	innermost = probe->outer;
	probe->end = resources_so_far();
	probe->bound = bound;
	if (probe == on_trial && bound)
		end_trial(probe->device ? "bound" : "early", !probe->device);
}

static void follow_probes(const char *event)
{
	if (fields_of(event, "probe")) {
		begin_probe(fields_of(event, "probe"));
	} else if (!innermost) {
		return;
	} else if (fields_of(event, "entered")) {
		innermost->first = resources_so_far();
		innermost->in_driver = true;
	} else if (fields_of(event, "returned")) {
		innermost->in_driver = false;
	} else if (fields_of(event, "probed")) {
		end_probe(*fields_of(event, "probed") == '1');
	}
}

static bool is_one_of(const char *event, const char *const *kinds)
{
	while (*kinds && !fields_of(event, *kinds))
		kinds++;
	return *kinds;
}

/* The agent's own events say where the probes begin and end. A copy passes on only those that judge it. */
void __wrap_say(const char *format, ...)
{
	static const char *const frequent[] = { "write", "op", "registers", NULL };
	static const char *const judged[] = { "died", "warn", "log", "misused", "bug", "left", "ended", NULL };
	char event[1024];
	va_list args;

	if (on_trial && is_one_of(format, frequent))
		return;
	va_start(args, format);
	vscnprintf(event, sizeof(event), format, args);
	va_end(args);
	if (!on_trial)
		__real_say("%s", event);
	else if (is_one_of(event, judged))
		__real_say("trial\t%s", event);
	follow_probes(event);
}

/* A copy that has somehow outlived its probe must not take the original's requests. */
static int __init end_stray_trial(void)
{
	if (on_trial)
		stop_agent();
	return 0;
}
late_initcall(end_stray_trial);

/* NODE SHARE SHARES, before the boot: of every SHARES steps, this kernel tries one. With no shares it only watches. */
static void fail_each(void)
{
	strscpy(chosen_node, next_word(), sizeof(chosen_node));
	share = next_number();
	shares = next_number();
}

static struct probe *bound_probe(void)
{
	struct probe *probe;

	for (probe = probes; probe < probes + probe_count; probe++)
		if (probe->chosen && probe->bound && probe->device)
			return probe;
	return NULL;
}

static void unbind(void)
{
	struct probe *probe = bound_probe();

	if (!probe) {
		say("=\tearly");
	} else if (probe->driver->suppress_bind_attrs) {
		say("=\tforbidden");
	} else {
		device_release_driver(probe->device);
		say("=\tunbound");
	}
}

static void use_left(void)
{
	struct probe *probe = bound_probe();

	if (probe)
		use_left_behind(probe->first, probe->end);
}

static void rebind(void)
{
	struct probe *probe = bound_probe();

	if (probe && !probe->device->driver)
		say("=\t%d", device_driver_attach(probe->driver, probe->device));
}

const struct command failure_commands[] = {
	{ "fail_each", fail_each },
	{ "unbind_chosen", unbind },
	{ "use_left", use_left },
	{ "rebind", rebind },
	{}
};
