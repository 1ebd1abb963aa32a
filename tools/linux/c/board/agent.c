// SPDX-License-Identifier: GPL-2.0
/*
 * Reads requests and runs their commands. A request is "keep" or "try", its
 * commands, and a line with a full stop. One that is tried runs in a copy of
 * the kernel, so that it leaves nothing behind and may crash.
 *
 * The first request is served before any driver starts, and the others once
 * all of them have.
 */
#include <linux/device.h>
#include <linux/init.h>
#include <linux/kernel.h>
#include <linux/string.h>

#include "board.h"
#include "host.h"

#define SECONDS_FOR_A_COMMAND	4
#define SECONDS_FOR_THE_BOOT	10
#define LONGEST_EVENT		2048
/* The exit status of a kernel that has said why it stops. */
#define EXPLAINED		3

bool quiet;

static char input[1 << 20];
static size_t input_start, input_end;
static char output[1 << 15];
static size_t output_length;
static char *words;

/* Present only if the drivers were built for coverage. */
extern void __gcov_dump(void) __weak;
extern void __gcov_reset(void) __weak;

const struct command failure_commands[] __weak = { {} };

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
	if (__gcov_dump)
		__gcov_dump();
	host_exit(status);
}

void stop_agent(void)
{
	leave(EXPLAINED);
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

static char *read_request(void)
{
	for (;;) {
		char *request = input + input_start;
		char *end = strnstr(request, "\n.\n", input_end - input_start);
		long length;

		if (end) {
			*end = '\0';
			input_start = end + 3 - input;
			return request;
		}
		input_end -= input_start;
		input_start = 0;
		memmove(input, request, input_end);
		length = host_read(input + input_end, sizeof(input) - input_end);
		if (length <= 0)
			leave(0);
		input_end += length;
	}
}

static void set_zero_quotient(void)
{
	host_divide_by_zero_gives(next_number());
}

static const struct command agent_commands[] = {
	{ "zero_quotient", set_zero_quotient },
	{}
};

static const struct command *find_command(const char *name)
{
	static const struct command *const tables[] = {
		call_commands, clock_commands, register_commands, seek_commands,
		probe_commands, stand_in_commands, failure_commands, agent_commands,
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
		host_limit_time(SECONDS_FOR_A_COMMAND);
		forget_waiting();
		find_command(next_word())->run();
		quiet = false;
		say("done");
	}
	host_limit_time(0);
}

static void try_commands(char *lines)
{
	int child = host_fork();
	int status;

	if (!child) {
		/* What has run so far is the parent's to count. */
		if (__gcov_reset)
			__gcov_reset();
		run_commands(lines);
		leave(0);
	}
	status = child < 0 ? -1 : host_wait(child);
	if (status && status != EXPLAINED << 8)
		say("\ndied\tcrash\tthe kernel ended without a word (status %#x)", status);
}

static void end_reply(void)
{
	say(".");
	flush_events();
}

static void serve_request(void)
{
	char *lines = read_request();

	if (!strcmp(strsep(&lines, "\n"), "try"))
		try_commands(lines);
	else
		run_commands(lines);
}

static int __init prepare_board(void)
{
	watch_for_faults();
	serve_request();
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
	for (;;) {
		end_reply();
		serve_request();
	}
	return 0;
}
late_initcall_sync(serve_board);
