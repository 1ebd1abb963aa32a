// SPDX-License-Identifier: GPL-2.0
/*
 * Makes a driver's call of a kernel function fail, in any kernel and at any
 * time. The instructions that refer to the function are changed to lead here,
 * so a driver is built as always and pays nothing until a test asks. kunit-ts
 * finds those instructions: see ../call-sites.ts.
 */
#include <linux/bitmap.h>
#include <linux/device.h>
#include <linux/pm_runtime.h>
#include <linux/stringify.h>

#include "board.h"
#include "host.h"

#define CALLEES		256
#define ENTRY_SIZE	16
#define FAILURES	16
#define CALL_SITES	8192

struct failure {
	DECLARE_BITMAP(callees, CALLEES);
	/* Where the calls that count would return to. */
	const unsigned long *sites;
	unsigned int site_count, calls_left;
	long result;
};

static unsigned long callees[CALLEES];
static unsigned int callee_count;
static struct failure failures[FAILURES];
static unsigned int failure_count;
static unsigned long sites[CALL_SITES];
static unsigned int site_count;
static long result;
bool tracing_calls;

/* Set by the entry that was called. */
unsigned int callee_number;
extern const char callee_entries[];

unsigned long choose_callee(unsigned long site);

/* The arguments stay as they are, on the stack too, for whichever function is chosen. */
asm(".pushsection .text\n"
    ".balign " __stringify(ENTRY_SIZE) "\n"
    "callee_entries:\n"
    ".set .Lcallee, 0\n"
    ".rept " __stringify(CALLEES) "\n"
    "	movl $.Lcallee, callee_number\n"
    "	.byte 0xe9\n"
    "	.long enter_callee - . - 4\n"
    "	.balign " __stringify(ENTRY_SIZE) ", 0xcc\n"
    "	.set .Lcallee, .Lcallee + 1\n"
    ".endr\n"
    "enter_callee:\n"
#ifdef CONFIG_64BIT
    "	push %rbp; mov %rsp, %rbp\n"
    "	push %rax; push %r10; push %rdi; push %rsi; push %rdx; push %rcx; push %r8; push %r9\n"
    "	mov 8(%rbp), %rdi\n"
    "	call choose_callee\n"
    "	mov %rax, %r11\n"
    "	pop %r9; pop %r8; pop %rcx; pop %rdx; pop %rsi; pop %rdi; pop %r10; pop %rax\n"
    "	pop %rbp\n"
    "	jmp *%r11\n"
#else
    "	push %ebp; mov %esp, %ebp\n"
    "	push 4(%ebp)\n"
    "	call choose_callee\n"
    "	leave\n"
    "	jmp *%eax\n"
#endif
    ".popsection");

static long fail(void)
{
	return result;
}

/* The usage count is raised whether or not the device wakes. */
static long fail_to_resume(struct device *device, int flags)
{
	if (flags & RPM_GET_PUT)
		atomic_inc(&device->power.usage_count);
	return result;
}

static bool is_due(struct failure *failure, unsigned int callee, unsigned long site)
{
	unsigned int i;

	if (!failure->calls_left || !test_bit(callee, failure->callees))
		return false;
	for (i = 0; i < failure->site_count; i++)
		if (failure->sites[i] == site)
			return !--failure->calls_left;
	return false;
}

/* A call that is made only to look at the hardware neither counts nor fails. */
unsigned long choose_callee(unsigned long site)
{
	unsigned int callee = callee_number, i;
	bool fails = false;

	if (quiet)
		return callees[callee];
	if (tracing_calls)
		say("called\t%lu\t%s", callees[callee], stack_here());
	for (i = 0; i < failure_count; i++) {
		if (!is_due(&failures[i], callee, site))
			continue;
		say("call_failed\t%u\t%s", i, stack_here());
		result = failures[i].result;
		fails = true;
	}
	if (!fails)
		return callees[callee];
	if (callees[callee] == (unsigned long)__pm_runtime_resume)
		return (unsigned long)fail_to_resume;
	return (unsigned long)fail;
}

/* With 64 bits the operand is the function's address, and with 32 the distance to it. Returns its number. */
static unsigned int redirect(unsigned long *operand)
{
	unsigned long origin = IS_ENABLED(CONFIG_64BIT) ? 0 : (unsigned long)(operand + 1);
	unsigned long callee = origin + *operand, entries = (unsigned long)callee_entries;
	unsigned int number = 0;

	if (callee - entries < CALLEES * ENTRY_SIZE)
		return (callee - entries) / ENTRY_SIZE;
	while (number < callee_count && callees[number] != callee)
		number++;
	if (number == callee_count && ++callee_count > CALLEES)
		die("crash", "the calls of more than %d functions are watched", CALLEES);
	callees[number] = callee;
	host_allow_writing((unsigned long)operand);
	host_allow_writing((unsigned long)(operand + 1) - 1);
	*operand = entries + number * ENTRY_SIZE - origin;
	return number;
}

/* NTH RESULT COUNT OPERAND... SITE...: of the calls that return to one of the sites, the NTH from now fails. */
static void fail_call(void)
{
	struct failure *failure = &failures[failure_count];
	unsigned int count;

	if (failure_count == FAILURES)
		die("crash", "more than %d calls are made to fail", FAILURES);
	failure->calls_left = next_number();
	failure->result = next_number();
	for (count = next_number(); count; count--)
		__set_bit(redirect(next_pointer()), failure->callees);
	failure->sites = sites + site_count;
	for (; has_more_words(); failure->site_count++) {
		if (site_count == CALL_SITES)
			die("crash", "calls are made to fail in more than %d places", CALL_SITES);
		sites[site_count++] = next_number();
	}
	failure_count++;
	say("=\t%d", failure->site_count ? 0 : -ENOENT);
}

/* OPERAND...: each of these calls, and each read of a register, is told with its stack. */
static void trace_calls(void)
{
	while (has_more_words())
		redirect(next_pointer());
	tracing_calls = true;
}

const struct command failing_call_commands[] = {
	{ "fail_call", fail_call },
	{ "trace_calls", trace_calls },
	{}
};
