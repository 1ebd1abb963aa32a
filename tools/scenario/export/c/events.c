// SPDX-License-Identifier: GPL-2.0
/* Collecting WARNs and other events, and comparing them with those wanted. */
#include <linux/kmsg_dump.h>
#include <linux/string.h>
#ifdef USES_rearm_warnings
#include <linux/bug.h>
#include <asm/sections.h>
#endif

static __printf(2, 3) void add_event(struct test_context *ctx, const char *format, ...)
{
	va_list args;
	struct va_format event = { .fmt = format, .va = &args };
	size_t used = strlen(ctx->events);

	va_start(args, format);
	scnprintf(ctx->events + used, sizeof(ctx->events) - used, "%pV ", &event);
	va_end(args);
}

/* Catches up with the kernel's log, where each WARN starts with the same line. */
static void read_warnings(struct test_context *ctx)
{
	char line[128];

	while (kmsg_dump_get_line(&ctx->log, false, line, sizeof(line), NULL)) {
		if (!strstr(line, "[ cut here ]"))
			continue;
		ctx->warnings++;
#ifdef USES_EXPECT_EVENTS
		add_event(ctx, "warn");
#endif
	}
}

/* Counts the WARNs since the last check, and starts afresh. */
static unsigned int take_warnings(struct kunit *test)
{
	struct test_context *ctx = test->priv;
	unsigned int warnings;

	read_warnings(ctx);
	warnings = ctx->warnings;
	ctx->warnings = 0;
#ifdef USES_EXPECT_EVENTS
	ctx->events[0] = '\0';
#endif

	return warnings;
}

/* Unregistering a parent that is on warns once a boot. This lets it warn again. */
static void rearm_warnings(void)
{
	generic_bug_clear_once();
	memset(__start_once, 0, __end_once - __start_once);
}

/* Any WARN that is still unread came before this event. */
#define log_event(ctx, ...) do {					\
	struct test_context *_ctx = (ctx);				\
									\
	read_warnings(_ctx);						\
	add_event(_ctx, __VA_ARGS__);					\
} while (0)

static bool can_see(const char *event)
{
	return IS_ENABLED(CONFIG_TRACEPOINTS) || !strcmp(event, "warn") ||
	       strstarts(event, "pre(") || strstarts(event, "post(") ||
	       strstarts(event, "abort(");
}

/* Compares the events since the last check with a list. NULL if they agree. */
static const char *first_difference(struct kunit *test, const char * const *wanted)
{
	struct test_context *ctx = test->priv;
	char *rest = ctx->events;
	bool same = true;

	read_warnings(ctx);
	for (int n = 1; same && (*wanted || (rest && *rest)); n++, wanted++) {
		const char *seen;

		if (*wanted && !can_see(*wanted))
			continue;
		seen = rest && *rest ? strsep(&rest, " ") : "nothing";
		same = *wanted && !strcmp(seen, *wanted);
		scnprintf(ctx->difference, sizeof(ctx->difference),
			  "Expected event %d to be %s, but it is %s",
			  n, *wanted ?: "nothing", seen);
	}
	take_warnings(test);

	return same ? NULL : ctx->difference;
}

/* The call above caused just these events, in this order. */
#define EXPECT_EVENTS(test, ...) do {					\
	static const char * const _events[] = { __VA_ARGS__, NULL };	\
	struct kunit *_test = (test);					\
	const char *_difference = first_difference(_test, _events);	\
									\
	if (_difference)						\
		KUNIT_FAIL(_test, "%s", _difference);			\
} while (0)

#define EXPECT_NO_EVENTS(test) EXPECT_EVENTS(test, NULL)
