// SPDX-License-Identifier: GPL-2.0
/*
 * What a 32-bit kernel needs in order to run under qemu-i386. The linker sends
 * each call of a function to the __wrap_ of its name.
 */
#include <linux/init.h>
#include <linux/mman.h>
#include <linux/types.h>

void check_tmpexec(void);
void __wrap_os_early_checks(void);
void *__real_mmap64(void *address, size_t size, int access, int flags, int fd, loff_t offset);
void *__wrap_mmap64(void *address, size_t size, int access, int flags, int fd, loff_t offset);

/* The other checks try ptrace(), which the emulator lacks and only user processes need. */
void __init __wrap_os_early_checks(void)
{
	check_tmpexec();
}

/*
 * Task stacks are mapped for writing alone. A processor lets them be read all
 * the same, but the emulator then fails every system call that points there.
 */
void *__wrap_mmap64(void *address, size_t size, int access, int flags, int fd, loff_t offset)
{
	if (access & PROT_WRITE)
		access |= PROT_READ;
	return __real_mmap64(address, size, access, flags, fd, offset);
}
