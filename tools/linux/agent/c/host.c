// SPDX-License-Identifier: GPL-2.0
/*
 * What a board needs of the host: a channel to kunit-ts, copies of the running
 * kernel, and the faults that the processor raises.
 */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <ucontext.h>
#include <unistd.h>

#include "host.h"

#define CHANNEL 5

#ifndef __x86_64__
#define REG_RIP REG_EIP
#define REG_RBP REG_EBP
#define REG_RSP REG_ESP
#define REG_RAX REG_EAX
#define REG_RDX REG_EDX
#endif

static int incoming = CHANNEL, outgoing = CHANNEL;
static sigset_t caught_faults;
static struct sigaction kernel_segv;
static unsigned long zero_quotient;

void *host_share(unsigned long size)
{
	return mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
}

void *host_reserve(unsigned long size)
{
	return mmap(NULL, size, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
}

long host_read(char *buffer, unsigned long size)
{
	long length;

	do {
		length = read(incoming, buffer, size);
	} while (length < 0 && errno == EINTR);
	return length;
}

void host_write(const char *text, unsigned long size)
{
	while (size) {
		long length = write(outgoing, text, size);

		if (length < 0 && errno == EINTR)
			continue;
		if (length < 0)
			host_exit(1);
		text += length;
		size -= length;
	}
}

int host_fork(void)
{
	int child = syscall(SYS_fork);

	if (!child)
		prctl(PR_SET_PDEATHSIG, SIGKILL);
	return child;
}

int host_make_pipe(const char *path)
{
	return mkfifo(path, 0600);
}

/* The child's channel is the two pipes, whose other ends must be open already. */
int host_fork_for_link(const char *requests, const char *replies)
{
	int in = open(requests, O_RDONLY), out = open(replies, O_WRONLY);
	int child = in < 0 || out < 0 ? -1 : host_fork();

	if (child) {
		close(in);
		close(out);
		/* Those of earlier links. */
		while (waitpid(-1, NULL, WNOHANG) > 0)
			;
	} else {
		close(CHANNEL);
		incoming = in;
		outgoing = out;
	}
	return child;
}

int host_wait(int child)
{
	int status;

	while (waitpid(child, &status, 0) < 0)
		if (errno != EINTR)
			return -1;
	return status;
}

void host_exit(int status)
{
	_exit(status);
}

/* Processor time, so that a busy machine does not look like a hang. */
void host_limit_time(int seconds)
{
	struct itimerval limit = { .it_value.tv_sec = seconds };

	setitimer(ITIMER_PROF, &limit, NULL);
}

void host_divide_by_zero_gives(unsigned long quotient)
{
	zero_quotient = quotient;
}

/* The bytes that an operand takes: its ModR/M byte, and what that calls for. */
static int operand_length(const unsigned char *operand)
{
	int mode = operand[0] >> 6, rm = operand[0] & 7;
	int indexed = mode != 3 && rm == 4;
	int base = indexed ? operand[1] & 7 : rm;

	if (mode == 1)
		return 2 + indexed;
	if (mode == 2 || (mode == 0 && base == 5))
		return 5 + indexed;
	return 1 + indexed;
}

/* Finishes a DIV or IDIV as a processor that does not trap would have. */
static int finish_division(greg_t *regs)
{
	const unsigned char *code = (const unsigned char *)regs[REG_RIP];
	unsigned long mask = 0xffffffff, dividend = regs[REG_RAX];

	if (*code == 0x66) {
		mask = 0xffff;
		code++;
	}
	if (sizeof(long) == 8 && (*code & 0xf0) == 0x40)
		mask = *code++ & 8 ? ~0UL : mask;

	if (*code == 0xf6) {
		regs[REG_RAX] = (dividend & 0xff) << 8 | (zero_quotient & 0xff);
	} else if (*code == 0xf7) {
		regs[REG_RAX] = zero_quotient & mask;
		regs[REG_RDX] = dividend & mask;
	} else {
		return 0;
	}
	regs[REG_RIP] = (greg_t)(code + 1 + operand_length(code + 1));
	return 1;
}

static void on_fault(int signal, siginfo_t *info, void *context)
{
	greg_t *regs = ((ucontext_t *)context)->uc_mcontext.gregs;
	struct fault_site site = { regs[REG_RIP], regs[REG_RBP], regs[REG_RSP] };
	unsigned long address = (unsigned long)info->si_addr;

	if (signal == SIGSEGV && info->si_code == SEGV_ACCERR && host_save_page(address))
		return;
	if (signal == SIGFPE && finish_division(regs))
		board_divided_by_zero(&site);
	else if (signal == SIGSEGV && board_is_lazy_mapping(address))
		kernel_segv.sa_sigaction(signal, info, context);
	else if (signal == SIGSEGV || signal == SIGBUS)
		board_bad_access(&site, address);
	else if (signal == SIGPROF)
		board_timed_out(&site);
	else
		board_trapped(&site, "crash", "an illegal instruction");
}

/* For after a handler that did not return. */
void host_unblock_faults(void)
{
	sigprocmask(SIG_UNBLOCK, &caught_faults, NULL);
}

void host_catch_faults(void)
{
	static const int signals[] = { SIGFPE, SIGBUS, SIGILL, SIGTRAP, SIGPROF };
	struct sigaction action = { .sa_sigaction = on_fault, .sa_flags = SA_SIGINFO | SA_ONSTACK };
	unsigned int i;

	sigemptyset(&caught_faults);
	for (i = 0; i < sizeof(signals) / sizeof(signals[0]); i++) {
		sigaction(signals[i], &action, NULL);
		sigaddset(&caught_faults, signals[i]);
	}
	host_unblock_faults();

	action.sa_flags |= SA_NODEFER;
	sigaction(SIGSEGV, &action, &kernel_segv);
	prctl(PR_SET_PDEATHSIG, SIGKILL);
}
