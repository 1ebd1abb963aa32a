// SPDX-License-Identifier: GPL-2.0
/* Turns the kernel's log, warnings and ways of dying into events, each with its stack. */
#include <linux/console.h>
#include <linux/jhash.h>
#include <linux/kernel.h>
#include <linux/mm.h>
#include <linux/notifier.h>
#include <linux/panic_notifier.h>
#include <linux/vmalloc.h>
#include <asm/sections.h>

#include "board.h"
#include "host.h"
#include "observers.h"

#define FRAMES		24
#define BUGS_TOLD	64
#define BUGS_OF_A_KIND	4
/* A loop may make them by the million. */
#define DIVISIONS_TOLD	32

__printf(4, 5) void __wrap_warn_slowpath_fmt(const char *file, int line, unsigned int taint,
					     const char *format, ...);
void __wrap_dump_stack(void);

unsigned long complaints;
static bool division_traps, is_past_saving;
static u32 bugs_told[BUGS_TOLD];
static int bug_count, divisions_told;

static bool is_code(unsigned long address)
{
	return (address >= (unsigned long)_stext && address < (unsigned long)_etext) ||
	       (address >= (unsigned long)_sinittext && address < (unsigned long)_einittext);
}

static bool is_on_stack(unsigned long address)
{
	return is_vmalloc_addr((void *)address) && vmalloc_to_page((void *)address);
}

/* Addresses, innermost first. Each one lies within its instruction, not after it. */
static const char *stack_of(const struct fault_site *site)
{
	static char text[FRAMES * 20];
	unsigned long frame = site->frame, ip = site->ip;
	int length = 0, depth;

	/* After a call through a bad pointer, the caller is on top of the stack. */
	if (ip && !is_code(ip) && is_on_stack(site->stack_top))
		ip = *(unsigned long *)site->stack_top - 1;
	text[0] = '\0';
	if (is_code(ip))
		length = sprintf(text, "%lx ", ip);

	for (depth = 1; depth < FRAMES && is_on_stack(frame); depth++) {
		const unsigned long *saved = (unsigned long *)frame;

		if (!is_code(saved[1]))
			break;
		length += sprintf(text + length, "%lx ", saved[1] - 1);
		if (saved[0] <= frame)
			break;
		frame = saved[0];
	}
	return text;
}

noinline const char *stack_here(void)
{
	struct fault_site site = { .frame = (unsigned long)__builtin_frame_address(0) };

	return stack_of(&site);
}

/* For what is seldom told: it costs far less than the text. Each task's stack is aligned to its size. */
noinline int save_stack(unsigned long *addresses, int most)
{
	const unsigned long *frame = __builtin_frame_address(0);
	unsigned long top = ALIGN((unsigned long)frame, THREAD_SIZE);
	int count = 0;

	while (count < most && is_code(frame[1])) {
		addresses[count++] = frame[1] - 1;
		if (frame[0] <= (unsigned long)frame || frame[0] > top - 2 * sizeof(long))
			break;
		frame = (const unsigned long *)frame[0];
	}
	return count;
}

const char *stack_text(const unsigned long *addresses, int count)
{
	static char text[FRAMES * 20];
	int length = 0, at;

	text[0] = '\0';
	for (at = 0; at < min(count, FRAMES); at++)
		length += sprintf(text + length, "%lx ", addresses[at]);
	return text;
}

bool tells_quiet_bugs;

void tell_bug(const char *kind, const char *stack)
{
	u32 hash = jhash(stack, strlen(stack), *kind);
	int at, alike = 0;

	/* The low byte is the kind's, so that a flood of one kind hides no other. */
	hash = hash << 8 | (u8)jhash(kind, strlen(kind), 0);
	for (at = 0; at < bug_count; at++) {
		if (bugs_told[at] == hash)
			return;
		alike += (u8)bugs_told[at] == (u8)hash;
	}
	if ((quiet && !tells_quiet_bugs) || alike == BUGS_OF_A_KIND || bug_count == BUGS_TOLD)
		return;
	bugs_told[bug_count++] = hash;
	say("bug\t%s\t%s", kind, stack);
}

void forget_bugs(void)
{
	bug_count = 0;
	divisions_told = 0;
}

static void __noreturn die_at(const char *stack, const char *kind, const char *what)
{
	if (!strcmp(kind, "crash") && !is_past_saving && can_escape_call()) {
		say("oops\t%s\t%s", as_field(what), stack);
		escape_call();
	}
	say("died\t%s\t%s\t%s\t%llu", kind, as_field(what), stack, last_register_read());
	stop_agent();
}

void die(const char *kind, const char *format, ...)
{
	char what[200];
	va_list args;

	va_start(args, format);
	vscnprintf(what, sizeof(what), format, args);
	va_end(args);
	die_at(stack_here(), kind, what);
}

/* User-mode Linux maps vmalloc()'s pages when they are first touched. */
int board_is_lazy_mapping(unsigned long address)
{
	return is_vmalloc_addr((void *)address) && vmalloc_to_page((void *)address);
}

void board_trapped(const struct fault_site *site, const char *kind, const char *what)
{
	die_at(stack_of(site), kind, what);
}

/* No address is told: it would differ between builds. */
void board_bad_access(const struct fault_site *site, unsigned long address)
{
	struct fault_site caller = *site;
	const char *what = "a bad pointer was followed";

	is_past_saving = abs((long)(address - site->stack_top)) < PAGE_SIZE;
	if (is_past_saving)
		what = "the stack overflowed";
	else if (address && address < 16 * PAGE_SIZE)
		what = "a NULL pointer was followed";
	else if (IS_ERR_VALUE(address))
		what = "an error pointer was followed";
	else if (!address)
		what = "a NULL or wild pointer was followed";
	caller.ip = site->ip ?: 1;
	board_trapped(&caller, "crash", what);
}

void board_divided_by_zero(const struct fault_site *site)
{
	if (division_traps)
		board_trapped(site, "crash", "a division by zero");
	complaints++;
	if (!quiet && divisions_told++ < DIVISIONS_TOLD)
		say("divided\t%s", stack_of(site));
}

void __wrap_warn_slowpath_fmt(const char *file, int line, unsigned int taint,
			      const char *format, ...)
{
	char what[200] = "";
	va_list args;

	complaints++;
	if (quiet)
		return;
	va_start(args, format);
	if (format)
		vscnprintf(what, sizeof(what), format, args);
	va_end(args);
	say("warn\t%s\t%s", as_field(printk_skip_level(what)), stack_here());
}

void __wrap_dump_stack(void)
{
}

static void tell_log(struct console *console, const char *text, unsigned int length)
{
	char line[256];

	if (quiet)
		return;
	snprintf(line, sizeof(line), "%.*s", (int)length, text);
	say("log\t%s", as_field(line));
}

static struct console event_console = {
	.name = "events",
	.write = tell_log,
	.flags = CON_ENABLED,
	.index = -1,
};

static int tell_panic(struct notifier_block *block, unsigned long action, void *message)
{
	is_past_saving = true;
	die("crash", "panic: %s", (char *)message);
}

static struct notifier_block panic_watcher = {
	.notifier_call = tell_panic,
	.priority = INT_MAX,
};

void watch_for_faults(void)
{
	register_console(&event_console);
	atomic_notifier_chain_register(&panic_notifier_list, &panic_watcher);
	host_catch_faults();
}

/* As on x86, and not on the processors that boards have. */
static void trap_division(void)
{
	division_traps = true;
}

const struct command fault_commands[] = {
	{ "trap_division", trap_division },
	{}
};
