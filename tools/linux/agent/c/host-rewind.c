// SPDX-License-Identifier: GPL-2.0
/*
 * Takes the kernel's memory back to how it was. A fork() for each trial would
 * do the same, but pays for every page again: here a page is saved when it is
 * first written, and after that is only copied back.
 */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stddef.h>
#include <sys/mman.h>
#include <unistd.h>

#include "host.h"

#define PAGE		4096UL
#define MOST_PAGES	4096
#define ALL_ACCESS	(PROT_READ | PROT_WRITE | PROT_EXEC)

struct page_copy {
	unsigned long words[PAGE / sizeof(long)];
};

/* It lies outside the memory that it watches. */
struct journal {
	struct page_copy copies[MOST_PAGES];
	unsigned long pages[MOST_PAGES];
	int count, is_spoilt;
	unsigned long start, end;
	char maps[1 << 16];
};

static struct journal *journal;

static void spoil(void)
{
	if (journal)
		journal->is_spoilt = 1;
}

/*
 * User-mode Linux keeps its memory in a shared file, for the sake of programs
 * that we never start. Private memory lets fork() copy the whole kernel.
 */
int __wrap_os_map_memory(void *virt, int fd, unsigned long long offset,
			 unsigned long size, int r, int w, int x)
{
	int prot = (r || w ? PROT_READ : 0) | (w ? PROT_WRITE : 0) | (x ? PROT_EXEC : 0);
	int flags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED;

	spoil();
	return mmap(virt, size, prot, flags, -1, 0) == MAP_FAILED ? -errno : 0;
}

int __wrap_os_unmap_memory(void *virt, int size)
{
	spoil();
	return munmap(virt, size) ? -errno : 0;
}

int __real_madvise(void *start, size_t size, int advice);

/* The kernel may keep KASAN's shadow from its children, and a copy needs it. */
int __wrap_madvise(void *start, size_t size, int advice)
{
	return advice == MADV_DONTFORK ? 0 : __real_madvise(start, size, advice);
}

int host_save_page(unsigned long address)
{
	unsigned long page = address & ~(PAGE - 1);
	int i;

	if (!journal || address < journal->start || address >= journal->end)
		return 0;
	for (i = 0; i < journal->count; i++)
		if (journal->pages[i] == page)
			return 0;
	if (mprotect((void *)page, PAGE, ALL_ACCESS))
		return 0;
	if (journal->count == MOST_PAGES) {
		spoil();
		return 1;
	}
	journal->copies[journal->count] = *(struct page_copy *)page;
	journal->pages[journal->count++] = page;
	return 1;
}

void host_allow_writing(unsigned long address)
{
	if (!host_save_page(address))
		mprotect((void *)(address & ~(PAGE - 1)), PAGE, ALL_ACCESS);
}

static unsigned long read_hex(char **text)
{
	unsigned long value = 0;

	for (; **text != '-' && **text != ' '; ++*text)
		value = value * 16 + (**text > '9' ? **text - 'a' + 10 : **text - '0');
	++*text;
	return value;
}

/* Takes away the right to write from [start, end), but for the stacks that we and a signal run on. */
static void protect(unsigned long start, unsigned long end, const unsigned long *stacks, int count)
{
	if (start >= end)
		return;
	if (!count) {
		if (mprotect((void *)start, end - start, PROT_READ | PROT_EXEC))
			spoil();
		return;
	}
	protect(start, end < stacks[0] ? end : stacks[0], stacks + 2, count - 1);
	protect(start > stacks[1] ? start : stacks[1], end, stacks + 2, count - 1);
}

void host_mark_memory(unsigned long start, unsigned long end,
		      unsigned long stack_start, unsigned long stack_end)
{
	unsigned long stacks[4] = { stack_start, stack_end };
	int maps = open("/proc/self/maps", O_RDONLY);
	long length = 0, more = -1;
	stack_t signals;
	char *line;

	journal = mmap(NULL, sizeof(*journal), PROT_READ | PROT_WRITE,
		       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
	if (journal == MAP_FAILED) {
		journal = NULL;
		return;
	}
	while (maps >= 0 && (more = read(maps, journal->maps + length,
					 sizeof(journal->maps) - 1 - length)) > 0)
		length += more;
	close(maps);
	if (more || length == sizeof(journal->maps) - 1 || sigaltstack(NULL, &signals)) {
		spoil();
		return;
	}

	stacks[2] = (unsigned long)signals.ss_sp & ~(PAGE - 1);
	stacks[3] = ((unsigned long)signals.ss_sp + signals.ss_size + PAGE - 1) & ~(PAGE - 1);
	journal->start = start;
	journal->end = end;
	for (line = journal->maps; *line; line++) {
		unsigned long from = read_hex(&line), to = read_hex(&line);

		if (line[1] == 'w' && from >= start && to <= end)
			protect(from, to, stacks, 2);
		while (*line != '\n')
			line++;
	}
}

void host_unmark_memory(void)
{
	char *line;

	if (!journal || !journal->end)
		return;
	for (line = journal->maps; *line; line++) {
		unsigned long from = read_hex(&line), to = read_hex(&line);

		if (line[1] == 'w' && from >= journal->start && to <= journal->end)
			mprotect((void *)from, to - from, ALL_ACCESS);
		while (*line != '\n')
			line++;
	}
	spoil();
}

int host_rewind_memory(void)
{
	const struct journal *saved = journal;
	int i;

	if (!saved || saved->is_spoilt)
		return 0;
	for (i = 0; i < saved->count; i++)
		*(struct page_copy *)saved->pages[i] = saved->copies[i];
	return 1;
}
