// SPDX-License-Identifier: GPL-2.0
/* At the end of each command and each probe, tells what it has left held and what it has kept. */
#include <linux/device.h>

#include "board.h"
#include "failures.h"
#include "observers.h"

#define DEEPEST		32
#define BINDINGS	2048

struct span {
	/* Absent for a command, and for a driver that starts with the timers. */
	struct device *device;
	bool is_probe, has_failed;
	unsigned long locks;
	int outer_first, first;
};

/* A driver's part of the resources, which it must give back when it is unbound. */
struct binding {
	struct device *device;
	int first, end;
	bool has_ended;
};

static struct span spans[DEEPEST];
static struct binding bindings[BINDINGS];
static int depth, binding_count;
static bool has_unbound;

static void begin_span(bool is_probe, struct device *device)
{
	if (depth == DEEPEST)
		die("crash", "more than %d probes are within one another", DEEPEST);
	tell_delay();
	forget_bugs();
	restore_checks();
	spans[depth++] = (struct span){ device, is_probe, false, locks_so_far(), begin_counting(device) };
	if (device)
		spans[depth - 1].first = resources_so_far();
}

static void end_span(void)
{
	struct span *span = &spans[--depth];

	tell_kept(span->is_probe, span->has_failed);
	end_counting(span->outer_first);
}

static void tell_unfinished(void)
{
	tell_delay();
	tell_held_locks(spans[depth - 1].locks);
}

bool is_probing(void)
{
	return depth && spans[depth - 1].is_probe;
}

/* Commands do not nest: one that holds a conversation is over as far as drivers go, and a crash may end another. */
void begin_command(void)
{
	depth = 0;
	begin_span(false, NULL);
}

static void tell_unbound(void)
{
	struct binding *one;

	for (one = bindings; one < bindings + binding_count; one++) {
		if (one->has_ended)
			tell_leaks(one->first, one->end);
		one->has_ended = false;
	}
	has_unbound = false;
}

void end_command(void)
{
	if (!depth)
		return;
	depth = 1;
	if (has_unbound)
		tell_unbound();
	tell_unfinished();
	end_span();
	end_counting(NOT_COUNTING);
}

void begin_early_probe(void)
{
	begin_span(true, NULL);
}

void end_early_probe(void)
{
	tell_unfinished();
	end_span();
}

static bool is_innermost(const struct device *device)
{
	return depth && spans[depth - 1].device == device;
}

/* It is the device's first resource, so it runs when all the others have been released. */
static void after_release(void *device)
{
	if (is_innermost(device) && spans[depth - 1].has_failed)
		end_span();
}

static void begin_binding(struct device *device)
{
	int first = spans[depth - 1].first;

	tell_unfinished();
	end_span();
	/* A driver that a test has bound with the API is that test's to judge. */
	if (!is_in_callback() && binding_count < BINDINGS)
		bindings[binding_count++] = (struct binding){ device, first, resources_so_far() };
}

static void end_binding(struct device *device)
{
	struct binding *one;

	for (one = bindings; one < bindings + binding_count; one++) {
		if (one->device != device)
			continue;
		one->device = NULL;
		one->has_ended = has_unbound = true;
	}
}

void observe_binding(unsigned long action, struct device *device)
{
	if (action == BUS_NOTIFY_DEL_DEVICE) {
		forget_device(device);
	} else if (action == BUS_NOTIFY_BIND_DRIVER) {
		within_step++;
		if (!devm_add_action(device, after_release, device))
			begin_span(true, device);
		within_step--;
	} else if (action == BUS_NOTIFY_DRIVER_NOT_BOUND && is_innermost(device)) {
		tell_unfinished();
		spans[depth - 1].has_failed = true;
	} else if (action == BUS_NOTIFY_BOUND_DRIVER && is_innermost(device)) {
		begin_binding(device);
	} else if (action == BUS_NOTIFY_UNBOUND_DRIVER) {
		end_binding(device);
	}
}
