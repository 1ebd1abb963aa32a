// SPDX-License-Identifier: GPL-2.0
/*
 * ioremap() and the accessors. Each mapping gets addresses of its own that no
 * memory backs, so a driver that strays from it, or uses it after iounmap(),
 * crashes as it would on the board.
 */
#include <linux/io.h>
#include <linux/kernel.h>
#include <linux/mm.h>
#include <linux/sizes.h>

#include "api.h"
#include "board.h"
#include "host.h"
#include "observers.h"
#include "registers.h"

#define WINDOW_SIZE	SZ_512M
#define LARGEST_MAPPING	SZ_32M
#define MAPPINGS	4096

struct mapping {
	unsigned long start, size;
	u64 page, asked;
	bool live;
};

static struct mapping mappings[MAPPINGS];
static int mapping_count;
static unsigned long window, window_used;
static u32 *test_window;

u32 (*read_test_register)(unsigned int number);
void (*write_test_register)(unsigned int number, u32 value);

void __iomem *test_registers(void)
{
	test_window = test_window ?: host_reserve(TEST_REGISTERS * sizeof(*test_window));
	return (void __iomem *)test_window;
}

static bool is_test_register(const volatile void __iomem *pointer)
{
	return test_window && (unsigned long)((u32 *)pointer - test_window) < TEST_REGISTERS;
}

void __iomem *ioremap(phys_addr_t address, size_t size)
{
	unsigned long span = PAGE_ALIGN(offset_in_page(address) + min_t(size_t, size, LARGEST_MAPPING));
	struct mapping *mapping = &mappings[mapping_count];
	char name[24];

	if (!window)
		window = (unsigned long)host_reserve(WINDOW_SIZE);
	if (!size || mapping_count == MAPPINGS || window_used + span >= WINDOW_SIZE ||
	    should_fail_step("mapping"))
		return NULL;

	*mapping = (struct mapping){ window + window_used, span, address & ~0xfffULL, address, true };
	mapping_count++;
	window_used += span + PAGE_SIZE;
	snprintf(name, sizeof(name), "%#llx", mapping->asked);
	take_resource(MAPPING, mapping, name);
	return (void __iomem *)(mapping->start + offset_in_page(address));
}

/* The last mapping that starts at or below an address in the window. */
static struct mapping *mapping_at(unsigned long address)
{
	int low = 0, high = mapping_count;

	if (!mapping_count || address - window >= WINDOW_SIZE)
		return NULL;
	while (high - low > 1) {
		int middle = (low + high) / 2;

		if (mappings[middle].start <= address)
			low = middle;
		else
			high = middle;
	}
	return &mappings[low];
}

void iounmap(volatile void __iomem *pointer)
{
	struct mapping *mapping = mapping_at((unsigned long)pointer);

	if (!mapping)
		return;
	WARN(!mapping->live, "the registers at %#llx are unmapped twice", mapping->asked);
	mapping->live = false;
	give_back_resource(MAPPING, mapping);
}

/* False for plain memory, which some drivers pass off as a register. */
static bool find_register(const volatile void __iomem *pointer, u64 *address)
{
	struct mapping *mapping = mapping_at((unsigned long)pointer);

	if (!mapping)
		return false;
	*address = mapping->page + ((unsigned long)pointer - mapping->start);
	if (!mapping->live)
		die("crash", "the register at %#llx is used after iounmap()", *address);
	if (*address - mapping->page >= mapping->size)
		die("crash", "a register beyond the mapping at %#llx is used", mapping->asked);
	return true;
}

static u64 bus_read(const volatile void __iomem *pointer, int size, const struct accessor *by)
{
	u64 address, value = 0;

	if (is_test_register(pointer))
		return read_test_register((u32 *)pointer - test_window);
	if (!find_register(pointer, &address)) {
		memcpy(&value, (const void *)pointer, size);
		return value;
	}
	value = read_register(address & ~3ULL, by) >> (address & 3) * 8;
	return size == 8 ? value | (u64)read_register(address + 4, by) << 32 : value;
}

static void bus_write(volatile void __iomem *pointer, u64 value, int size, const struct accessor *by)
{
	u32 lanes = size < 4 ? GENMASK(size * 8 - 1, 0) : ~0U;
	u64 address;
	int shift;

	if (is_test_register(pointer)) {
		write_test_register((u32 *)pointer - test_window, value);
		return;
	}
	if (!find_register(pointer, &address)) {
		memcpy((void *)pointer, &value, size);
		return;
	}
	if (!quiet)
		say("write\t%llu\t%u", address, (u32)value);
	shift = (address & 3) * 8;
	write_register(address & ~3ULL, value << shift, lanes << shift, by);
	if (size == 8)
		bus_write(pointer + 4, value >> 32, 4, by);
}

#define ACCESSORS(suffix, type)							\
type __raw_read##suffix(const volatile void __iomem *pointer)			\
{										\
	return bus_read(pointer, sizeof(type), ACCESSOR);			\
}										\
										\
void __raw_write##suffix(type value, volatile void __iomem *pointer)		\
{										\
	bus_write(pointer, value, sizeof(type), ACCESSOR);			\
}

ACCESSORS(b, u8)
ACCESSORS(w, u16)
ACCESSORS(l, u32)
#ifdef CONFIG_64BIT
ACCESSORS(q, u64)
#endif

void memset_io(volatile void __iomem *pointer, int value, size_t size)
{
	while (size--)
		__raw_writeb(value, pointer++);
}

void memcpy_fromio(void *buffer, const volatile void __iomem *pointer, size_t size)
{
	while (size--)
		*(u8 *)buffer++ = __raw_readb(pointer++);
}

void memcpy_toio(volatile void __iomem *pointer, const void *buffer, size_t size)
{
	while (size--)
		__raw_writeb(*(const u8 *)buffer++, pointer++);
}
