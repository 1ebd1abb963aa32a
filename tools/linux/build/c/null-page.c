// SPDX-License-Identifier: GPL-2.0
/*
 * A 32-bit kernel maps pages to find where its address space starts. For root
 * that is at 0, and the page stays: a use of NULL would then go unnoticed.
 */
#include <linux/init.h>
#include <linux/mm.h>

int os_unmap_memory(void *address, int size);

static int __init unmap_null_page(void)
{
	return os_unmap_memory(NULL, PAGE_SIZE);
}
early_initcall(unmap_null_page);
