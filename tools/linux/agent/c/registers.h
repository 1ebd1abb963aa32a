/* SPDX-License-Identifier: GPL-2.0 */
/* Between the bus (mmio.c), the registers behind it, and the guesses made for a driver that waits. */
#ifndef BOARD_REGISTERS_H
#define BOARD_REGISTERS_H

#include <linux/types.h>

/* Who reads or writes: a place in the code, and how deep in the stack. */
struct accessor {
	unsigned long ip, frame;
};

#define ACCESSOR \
	(&(struct accessor){ _RET_IP_, (unsigned long)__builtin_frame_address(0) })

/*
 * Above all memory, each bus has a stretch of addresses, and in that each of its
 * chips. So have a firmware and its clocks. suites/board/addresses.ts agrees.
 */
#define BUSES			256
#define BUS_SIZE		(1ULL << 40)
#define UNIT_SIZE		(1ULL << 24)
#define BUS_NUMBER(address)	((int)((address) / BUS_SIZE % BUSES))
#define UNIT_NUMBER(address)	((int)((address) % BUS_SIZE / UNIT_SIZE))

/* Registers are 32 bits wide. `lanes` has the bits that a narrower write covers. */
u32 read_register(u64 address, const struct accessor *by);
void write_register(u64 address, u32 value, u32 lanes, const struct accessor *by);
/* What was last written, whatever a read would give. */
u32 stored_register(u64 address);

/* Until it is called with NULL, each register seems to hold what `value_for` makes of its value. */
void suppose_registers(u32 (*value_for)(u64 address, u32 value));

void note_write(u64 address, u32 value);
u32 answer_waiting(u64 address, u32 value, const struct accessor *by);

#endif
