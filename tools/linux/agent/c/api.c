// SPDX-License-Identifier: GPL-2.0
/*
 * Lets a test in TypeScript call the kernel's functions, use its memory, and be
 * called back. What the functions and structures are is known only to the test's
 * side, in tools/linux/api.
 */
#include <linux/irqflags.h>
#include <linux/printk.h>
#include <linux/stringify.h>
#include <linux/workqueue.h>

#include "api.h"
#include "board.h"
#include "host.h"

#define BYTES_IN_A_LINE	512
/* Runtime PM goes from resumed to idle to suspended, and then on to the parent. */
#define PM_ROUNDS	8

/* A call that the test has made and waits for. */
struct call {
	struct call *outer;
	struct task_struct *task;
	struct lock_counts locks;
	unsigned long interrupts;
	void *escape[5];
};

static struct call *innermost;

/* Set by the entry that was called. Nothing can run between that and call_back(). */
unsigned int callback_number;

long call_back(long a, long b, long c, long d, long e);

asm(".pushsection .text\n"
    ".balign " __stringify(CALLBACK_SIZE) "\n"
    ".globl api_callbacks\n"
    "api_callbacks:\n"
    ".set .Lnumber, 0\n"
    ".rept " __stringify(CALLBACKS) "\n"
    "	movl $.Lnumber, callback_number\n"
    "	.byte 0xe9\n"
    "	.long call_back - . - 4\n"
    "	.balign " __stringify(CALLBACK_SIZE) ", 0xcc\n"
    "	.set .Lnumber, .Lnumber + 1\n"
    ".endr\n"
    ".popsection");

long call_back(long a, long b, long c, long d, long e)
{
	say("callback\t%u\t%lu\t%lu\t%lu\t%lu\t%lu", callback_number, a, b, c, d, e);
	return converse();
}

/* What a call has left to other threads is done before it returns, as on the model. */
static void finish_queued_work(void)
{
	int round;

	wait_for_device_probe();
	for (round = 0; round < PM_ROUNDS; round++)
		flush_workqueue(pm_wq);
}

/* Another thread may have called back meanwhile, and the test hears its answers innermost first. */
static void wait_for_turn(const struct call *call)
{
	while (innermost != call)
		schedule_timeout_uninterruptible(1);
}

/* NUMBER FINISHES_WORK ARGUMENT... It ends its request, whose text a callback overwrites. */
static void make_call(void)
{
	struct call call = { innermost, current, count_clock_locks() };
	unsigned int number = next_number(), count = 0;
	bool finishes_work = next_number();
	u64 arguments[MOST_ARGUMENTS], result;

	while (has_more_words() && count < MOST_ARGUMENTS)
		arguments[count++] = next_number();
	local_save_flags(call.interrupts);
	innermost = &call;
	if (__builtin_setjmp(call.escape)) {
		host_unblock_faults();
		release_clock_locks(innermost->locks);
		local_irq_restore(innermost->interrupts);
		innermost = innermost->outer;
		return;
	}
	result = api_calls[number](arguments);
	if (finishes_work)
		finish_queued_work();
	wait_for_turn(&call);
	innermost = call.outer;
	say("=\t%llu", result);
}

bool is_in_callback(void)
{
	return innermost;
}

bool can_escape_call(void)
{
	return innermost && innermost->task == running_task();
}

noinline void escape_call(void)
{
	__builtin_longjmp(innermost->escape, 1);
}

/* ADDRESS HEX */
static void put_bytes(void)
{
	void *address = next_pointer();
	const char *hex = next_word();

	if (hex2bin(address, hex, strlen(hex) / 2))
		die("crash", "the agent was sent bytes that are not in hex");
}

static void tell_bytes(const u8 *bytes, size_t size)
{
	static char hex[2 * BYTES_IN_A_LINE + 1];

	while (size) {
		size_t some = min_t(size_t, size, BYTES_IN_A_LINE);

		*bin2hex(hex, bytes, some) = '\0';
		say("bytes\t%s", hex);
		bytes += some;
		size -= some;
	}
}

/* ADDRESS SIZE */
static void get_bytes(void)
{
	const u8 *bytes = next_pointer();

	tell_bytes(bytes, next_number());
}

static void get_text(void)
{
	const char *text = next_pointer();

	tell_bytes((const u8 *)text, strlen(text));
}

static void tell_constants(void)
{
	unsigned int i;

	for (i = 0; i < api_constant_count; i++)
		say("constant\t%lu", api_constants[i]);
}

/* A test sees the log that a person would. */
static void tell_whole_log(void)
{
	console_loglevel = LOGLEVEL_DEBUG;
}

const struct command api_commands[] = {
	{ "call", make_call },
	{ "put", put_bytes },
	{ "get", get_bytes },
	{ "text", get_text },
	{ "constants", tell_constants },
	{ "whole_log", tell_whole_log },
	{}
};
