/** Watching for WARNs, through the kernel's log, and for events, through the clk trace points. */
import { c, type Piece } from './piece.ts';

/** Each trace point, with what its probe takes after the clock, and what it logs after the clock's name. */
const PROBES = [
  ['prepare'],
  ['unprepare'],
  ['enable'],
  ['disable'],
  ['set_rate', 'unsigned long rate', '%lu', 'rate'],
  ['set_parent', 'struct clk_core *parent', '%s', 'traced_name(parent) ?: "none"'],
  ['set_phase', 'int degrees', '%d', 'degrees'],
  ['set_duty_cycle', 'struct clk_duty *duty', '%u/%u', 'duty->num, duty->den'],
] as const;

function probe([point, parameter, format, values]: readonly string[]): string {
  const more = (text: string | undefined, separator = ', '): string => (text ? separator + text : '');
  return c`
static void on_${point ?? ''}(void *ctx, struct clk_core *core${more(parameter)})
{
	const char *name = traced_name(core);

	if (name)
		log_event(ctx, "${point ?? ''}(%s${more(format, ',')})", name${more(values)});
}`;
}

const each = (line: (point: string) => string, separator: string): string =>
  PROBES.map(([point]) => line(point)).join(separator);

export const EVENT_PIECES: readonly Piece[] = [
  {
    defines: ['read_warnings'],
    includes: ['linux/kmsg_dump.h', 'linux/string.h'],
    code: ({ uses }) => c`
/* Catches up with the kernel's log, where each WARN starts with the same line. */
static void read_warnings(struct test_context *ctx)
{
	char line[128];

	while (kmsg_dump_get_line(&ctx->log, false, line, sizeof(line), NULL)) {
		if (!strstr(line, "[ cut here ]"))
			continue;
		ctx->warnings++;
		${uses('EXPECT_EVENTS') && 'strlcat(ctx->events, "warn ", sizeof(ctx->events));'}
	}
}`,
  },
  {
    defines: ['take_warnings'],
    code: ({ uses }) => c`
/* Counts the WARNs since the last check${uses('EXPECT_EVENTS') ? ', and forgets the events' : ''}. */
static unsigned int take_warnings(struct kunit *test)
{
	struct test_context *ctx = test->priv;
	unsigned int warnings;

	read_warnings(ctx);
	warnings = ctx->warnings;
	ctx->warnings = 0;
	${uses('EXPECT_EVENTS') && String.raw`ctx->events[0] = '\0';`}

	return warnings;
}`,
  },
  {
    defines: ['rearm_warnings'],
    includes: ['asm/sections.h', 'linux/bug.h'],
    code: c`
/* Unregistering a parent that is on warns once a boot. This lets it warn again. */
static void rearm_warnings(void)
{
	generic_bug_clear_once();
	memset(__start_once, 0, __end_once - __start_once);
}`,
  },
  {
    defines: ['log_event'],
    code: c`
static __printf(2, 3) void log_event(struct test_context *ctx, const char *format, ...)
{
	va_list args;
	struct va_format event = { .fmt = format, .va = &args };
	size_t used;

	read_warnings(ctx);
	used = strlen(ctx->events);
	va_start(args, format);
	scnprintf(ctx->events + used, sizeof(ctx->events) - used, "%pV ", &event);
	va_end(args);
}`,
  },
  {
    defines: ['start_tracing'],
    includes: ['trace/events/clk.h'],
    code: c`
/* NULL for a clock that is not one of ours. */
static const char *traced_name(struct clk_core *core)
{
	struct clk_hw hw = { .core = core };

	return core && strstarts(clk_hw_get_name(&hw), NAME_PREFIX) ? short_name(&hw) : NULL;
}

${PROBES.map(probe).join('\n\n')}

static void stop_tracing(void *ctx)
{
	${each((point) => `unregister_trace_clk_${point}(on_${point}, ctx);`, '\n\t')}
	tracepoint_synchronize_unregister();
}

static int start_tracing(struct kunit *test)
{
	struct test_context *ctx = test->priv;

	if (!IS_ENABLED(CONFIG_TRACEPOINTS)) {
		kunit_warn(test, "no trace points: only WARNs and notifier calls are checked\n");
		ctx->incomplete = true;
		return 0;
	}

	return kunit_add_action(test, stop_tracing, ctx) ?:
	       ${each((point) => `register_trace_clk_${point}(on_${point}, ctx)`, ' ?:\n\t       ')};
}`,
  },
  {
    defines: ['EXPECT_EVENTS'],
    code: c`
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
} while (0)`,
  },
  { defines: ['EXPECT_NO_EVENTS'], code: '#define EXPECT_NO_EVENTS(test) EXPECT_EVENTS(test, NULL)' },
];
