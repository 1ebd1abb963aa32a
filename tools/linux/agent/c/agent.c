// SPDX-License-Identifier: GPL-2.0
/*
 * Reads requests and runs their commands. A request is "keep" or "try", its
 * commands, and a line with a full stop. One that is tried runs in a copy of
 * the kernel, so that it leaves nothing behind and may crash.
 *
 * The first request is served before any driver starts, and the others once
 * all of them have.
 *
 * A test needs each answer before it can ask again, so it has a conversation:
 * a trial that serves requests itself. They come over a link of its own.
 */
#include <linux/device.h>
#include <linux/init.h>
#include <linux/kernel.h>
#include <linux/pgtable.h>
#include <linux/sched/task_stack.h>
#include <linux/sizes.h>
#include <linux/string.h>

#include "board.h"
#include "host.h"

#define SECONDS_FOR_A_COMMAND	4
#define SECONDS_FOR_THE_BOOT	10
#define LONGEST_EVENT		2048
/* A loop that tells something at each turn would fill a test's memory long before its time was up. */
#define EVENTS_FOR_A_CALL	200000
/* The exit status of a kernel that has said why it stops. */
#define EXPLAINED		3

bool quiet;

/* The kernel and its copies take requests in turn, so they share what has been read. */
static struct {
	size_t start, end;
	unsigned long taken;
	bool owes_reply;
	char text[SZ_4M];
} *input;

static char output[1 << 15];
static size_t output_length, events_told;
static char *words;
static bool counts_coverage;

struct conversation {
	struct conversation *outer;
	bool has_ended;
	u64 result;
};

static struct conversation *conversation;
/* It is the test's turn to speak, so time that runs out is told of only when it has. */
static bool is_listening, is_overdue;

extern int kmalloc_ok;

/* Present only if the drivers were built for coverage. */
extern void __gcov_dump(void) __weak;
extern void __gcov_reset(void) __weak;

const struct command failure_commands[] __weak = { {} };
const struct command chip_commands[] __weak = { {} };
const struct command firmware_commands[] __weak = { {} };

int within_step __weak;

bool __weak should_fail_step(const char *kind)
{
	return false;
}

void flush_events(void)
{
	host_write(output, output_length);
	output_length = 0;
}

void say(const char *format, ...)
{
	va_list args;

	if (conversation && ++events_told == EVENTS_FOR_A_CALL)
		die("hang", "does not return");
	if (sizeof(output) - output_length <= LONGEST_EVENT)
		flush_events();
	va_start(args, format);
	output_length += vscnprintf(output + output_length, LONGEST_EVENT, format, args);
	va_end(args);
	output[output_length++] = '\n';
}

/* A driver's text, which may be missing or hold anything. It lasts for a few calls. */
const char *as_field(const char *text)
{
	static char fields[4][256];
	static unsigned int turn;
	char *field = fields[turn++ % ARRAY_SIZE(fields)];

	snprintf(field, sizeof(fields[0]), "%s", text ?: "");
	strreplace(field, '\t', ' ');
	strreplace(field, '\n', ' ');
	return field;
}

static void __noreturn leave(int status)
{
	flush_events();
	/* The library then gets its memory from the host, whatever state we are in. */
	kmalloc_ok = 0;
	if (__gcov_dump && counts_coverage) {
		host_unmark_memory();
		__gcov_dump();
	}
	host_exit(status);
}

void stop_agent(void)
{
	leave(EXPLAINED);
}

void board_timed_out(const struct fault_site *site)
{
	if (is_listening)
		is_overdue = true;
	else
		board_trapped(site, "hang", "does not return");
}

bool has_more_words(void)
{
	return words;
}

const char *next_word(void)
{
	return strsep(&words, "\t") ?: "";
}

u64 next_number(void)
{
	return simple_strtoll(next_word(), NULL, 0);
}

/* Waits for a whole request, and returns where its last line ends. */
static char *await_request(void)
{
	size_t searched = 0;

	for (;;) {
		char *request = input->text + input->start;
		size_t length = input->end - input->start;
		char *end = strnstr(request + searched, "\n.\n", length - searched);
		long more;

		if (end)
			return end;
		searched = length > 2 ? length - 2 : 0;
		memmove(input->text, request, length);
		input->start = 0;
		input->end = length;
		more = host_read(input->text + length, sizeof(input->text) - length);
		if (more <= 0)
			leave(0);
		input->end += more;
	}
}

static bool is_trial_next(void)
{
	await_request();
	return str_has_prefix(input->text + input->start, "try\n");
}

/* Returns its commands. */
static char *take_request(void)
{
	char *end = await_request(), *lines = input->text + input->start;

	*end = '\0';
	input->start = end + 3 - input->text;
	input->taken++;
	input->owes_reply = true;
	is_listening = false;
	strsep(&lines, "\n");
	return lines;
}

static void set_zero_quotient(void)
{
	host_divide_by_zero_gives(next_number());
}

static void count_coverage(void)
{
	counts_coverage = true;
}

static void begin_conversation(void)
{
	converse();
}

static void end_conversation(void)
{
	conversation->has_ended = true;
	conversation->result = next_number();
}

/* REQUESTS REPLIES: the paths of two pipes. */
static void make_link(void)
{
	while (has_more_words())
		if (host_make_pipe(next_word()))
			die("crash", "the host cannot make a named pipe");
}

static void serve_request(void);

/* REQUESTS REPLIES: a copy of the kernel serves the link until that is closed, while this one goes on. */
static void serve_link(void)
{
	const char *requests = next_word(), *replies = next_word();
	int child;

	flush_events();
	child = host_fork_for_link(requests, replies);
	if (child < 0)
		die("crash", "the host has no room for a copy of the kernel");
	if (child)
		return;
	if (__gcov_reset)
		__gcov_reset();
	input = host_share(sizeof(*input));
	for (;;)
		serve_request();
}

static const struct command agent_commands[] = {
	{ "converse", begin_conversation },
	{ "return", end_conversation },
	{ "make_link", make_link },
	{ "serve_link", serve_link },
	{ "count_coverage", count_coverage },
	{ "zero_quotient", set_zero_quotient },
	{}
};

static const struct command *find_command(const char *name)
{
	static const struct command *const tables[] = {
		failing_call_commands, lifecycle_commands,
		api_commands, agent_commands, call_commands, clock_commands, register_commands,
		lookup_commands,
		seek_commands, probe_commands, stand_in_commands, failure_commands,
		waiting_commands, reset_and_domain_commands, fault_commands, coverage_commands,
		chip_commands, firmware_commands,
		use_commands,
	};
	const struct command *command;
	int i;

	for (i = 0; i < ARRAY_SIZE(tables); i++)
		for (command = tables[i]; command->name; command++)
			if (!strcmp(command->name, name))
				return command;
	die("crash", "the agent has no command %s", name);
}

static void run_commands(char *lines)
{
	while ((words = strsep(&lines, "\n"))) {
		if (is_overdue)
			die("hang", "does not return");
		/* One that comes from a callback is on the time of the call that led there. */
		if (!is_in_callback()) {
			host_limit_time(SECONDS_FOR_A_COMMAND);
			forget_waiting();
			begin_command();
		}
		find_command(next_word())->run();
		if (!is_in_callback())
			end_command();
		quiet = false;
		say("done");
	}
	if (!is_in_callback())
		host_limit_time(0);
}

static void end_reply(void)
{
	is_listening = conversation;
	say(".");
	flush_events();
	input->owes_reply = false;
	events_told = 0;
}

/* Serves trials for as long as they come, and its memory can be put back after each. */
static void __noreturn be_a_copy(void)
{
	unsigned long stack = (unsigned long)task_stack_page(current);

	/* What has run so far is the original's to count. */
	if (__gcov_reset)
		__gcov_reset();
	/* Rewinding would miss KASAN's shadow. The stack's first page is the thread's own. */
	if (can_keep_counters() && !IS_ENABLED(CONFIG_KASAN))
		host_mark_memory(0, VMALLOC_START + SZ_256M, stack + PAGE_SIZE, stack + THREAD_SIZE);
	do {
		run_commands(take_request());
		end_reply();
	} while (rewind_but_for_counters() && is_trial_next());
	leave(0);
}

static void serve_trials(void)
{
	unsigned long taken = input->taken;
	int child = host_fork(), status;

	if (!child)
		be_a_copy();
	if (child < 0)
		die("crash", "the host has no room for a copy of the kernel");
	status = host_wait(child);
	/* A copy that dies at once would be followed by others, for ever. */
	if (input->taken == taken)
		take_request();
	if (!input->owes_reply)
		return;
	if (status != EXPLAINED << 8)
		say("\ndied\tcrash\tthe kernel ended without a word (status %#x)", status);
	end_reply();
}

static void serve_request(void)
{
	if (is_trial_next()) {
		serve_trials();
		return;
	}
	run_commands(take_request());
	/* The reply to a "return" is what comes of returning. */
	if (!conversation || !conversation->has_ended)
		end_reply();
}

u64 converse(void)
{
	struct conversation own = { conversation };

	conversation = &own;
	end_reply();
	while (!own.has_ended)
		serve_request();
	conversation = own.outer;
	return own.result;
}

bool is_conversing(void)
{
	return conversation;
}

static int __init prepare_board(void)
{
	input = host_share(sizeof(*input));
	watch_for_faults();
	run_commands(take_request());
	end_reply();
	host_limit_time(SECONDS_FOR_THE_BOOT);
	start_early_providers();
	return 0;
}
early_initcall(prepare_board);

static int __init serve_board(void)
{
	wait_for_device_probe();
	host_limit_time(0);
	list_clocks();
	say("done");
	end_reply();
	for (;;)
		serve_request();
	return 0;
}
late_initcall_sync(serve_board);
