/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Between the kernel and host*.c, which are built against the host's C library.
 * Both include this file, so it uses only C's own types.
 */
#ifndef BOARD_HOST_H
#define BOARD_HOST_H

void host_catch_faults(void);
void host_unblock_faults(void);
void host_divide_by_zero_gives(unsigned long quotient);
void host_limit_time(int seconds);
void *host_reserve(unsigned long size);
void *host_share(unsigned long size);
long host_read(char *buffer, unsigned long size);
void host_write(const char *text, unsigned long size);
int host_fork(void);
int host_make_pipe(const char *path);
int host_fork_for_link(const char *requests, const char *replies);
int host_wait(int child);
void host_exit(int status) __attribute__((__noreturn__));

/* host-rewind.c. Rewinding fails once memory has been mapped or unmapped. */
void host_mark_memory(unsigned long start, unsigned long end,
		      unsigned long stack_start, unsigned long stack_end);
int host_save_page(unsigned long address);
int host_rewind_memory(void);
/* The host's own calls fail on a page that is still protected. */
void host_unmark_memory(void);
/* For a page of code. Rewinding puts that back too. */
void host_allow_writing(unsigned long address);

/* Where a fault struck. */
struct fault_site {
	unsigned long ip, frame, stack_top;
};

int board_is_lazy_mapping(unsigned long address);
void board_divided_by_zero(const struct fault_site *site);
void board_bad_access(const struct fault_site *site, unsigned long address);
void board_timed_out(const struct fault_site *site);
void board_trapped(const struct fault_site *site, const char *kind, const char *what);

#endif
