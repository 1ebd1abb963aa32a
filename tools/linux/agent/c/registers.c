// SPDX-License-Identifier: GPL-2.0
/* The board's registers: memory, but for the rules that kunit-ts sends. */
#include <linux/hash.h>
#include <linux/kernel.h>
#include <linux/string.h>

#include "board.h"
#include "registers.h"

#define CELL_BITS	16
#define CELLS		(1 << CELL_BITS)
#define RULES		8192

enum rule_kind {
	FILL, MASKED, WHOLE, SETS, CLEARS, TOGGLES, ONES, ZEROS, COPIES, INVERTS, MIRRORS, PASSWORD,
	FLIPS,
};

static const char *const rule_names[] = {
	"fill", "masked", "whole", "sets", "clears", "toggles", "ones", "zeros", "copies", "inverts",
	"mirrors", "password", "flips",
};

/* It holds for each stride'th byte from start up to end. */
struct rule {
	enum rule_kind kind;
	u64 start, end;
	u32 stride;
	union {
		u32 bits;
		/* WHOLE: the code that it holds for. */
		struct { unsigned long first, last; };
		/* PASSWORD: what a write must have in these bits. */
		struct { u32 field, password; };
		/* How far off the other register is, and the bits here and there. */
		struct { s64 distance; u32 to, from; };
	};
};

struct cell {
	u64 address;
	u32 value;
	bool used;
};

static struct rule rules[RULES];
static int rule_count;
static struct cell cells[CELLS];
static int cell_count;
static u64 last_read;
static bool just_read, tracing_reads;
static u32 (*supposed)(u64 address, u32 value);

static bool covers(const struct rule *rule, u64 address)
{
	return address >= rule->start && address < rule->end &&
	       (u32)(address - rule->start) % rule->stride == 0;
}

#define for_each_rule(rule, address)					\
	for (rule = rules; rule < rules + rule_count; rule++)		\
		if (!covers(rule, address)) {} else

u64 registers_consulted, registers_changed;
unsigned long register_reads, register_writes;

static struct cell *cell_for(u64 address)
{
	/* Neighbours share a page of the table, which a copy of the kernel pays for. */
	unsigned int slot = hash_64(address >> 8, CELL_BITS) + (address >> 2 & 63);

	while (cells[slot % CELLS].used && cells[slot % CELLS].address != address)
		slot++;
	return &cells[slot % CELLS];
}

static u32 stored(u64 address)
{
	const struct cell *cell = cell_for(address);
	const struct rule *rule;
	u32 value = 0;

	registers_consulted |= BIT_ULL(hash_64(address, 6));
	if (cell->used)
		return cell->value;
	for_each_rule(rule, address)
		if (rule->kind == FILL)
			value = rule->bits;
	return value;
}

static void store(u64 address, u32 value)
{
	struct cell *cell = cell_for(address);

	if (!cell->used || cell->value != value)
		registers_changed |= BIT_ULL(hash_64(address, 6));
	if (!cell->used && ++cell_count > CELLS * 3 / 4)
		die("hang", "writes to more than %d registers", CELLS * 3 / 4);
	*cell = (struct cell){ address, value, true };
}

static u32 shown(u64 address)
{
	const struct rule *rule;
	u32 value = stored(address);

	if (supposed)
		value = supposed(address, value);
	for_each_rule(rule, address) {
		bool on;

		switch (rule->kind) {
		case SETS:
		case CLEARS:
		case TOGGLES:
		case MIRRORS:
			value = stored(address + rule->distance);
			break;
		case ONES:
			value |= rule->bits;
			break;
		case ZEROS:
			value &= ~rule->bits;
			break;
		case COPIES:
		case INVERTS:
			on = !!(stored(address + rule->distance) & rule->from) == (rule->kind == COPIES);
			value = on ? value | rule->to : value & ~rule->to;
			break;
		default:
			break;
		}
	}
	return value;
}

u32 read_register(u64 address, const struct accessor *by)
{
	last_read = address;
	just_read = true;
	register_reads++;
	if (tracing_reads)
		say("read\t%llu", address);
	return answer_waiting(address, shown(address), by);
}

void write_register(u64 address, u32 value, u32 lanes, const struct accessor *by)
{
	bool modifies = just_read && last_read == address;
	const struct rule *rule, *ruling = NULL;
	u64 target = address;

	just_read = false;
	register_writes++;
	end_stall();
	note_write(address, value);
	for_each_rule(rule, address) {
		if (rule->kind == PASSWORD && (value & rule->field) != rule->password)
			return;
		if (rule->kind == PASSWORD)
			lanes &= ~rule->field;
		else if (rule->kind == FLIPS)
			value ^= rule->bits;
		else if (rule->kind == WHOLE && modifies && by->ip >= rule->first && by->ip < rule->last)
			ruling = NULL;
		else if (rule->kind == MASKED || (rule->kind >= SETS && rule->kind <= TOGGLES))
			ruling = rule;
	}

	value &= lanes;
	if (ruling && ruling->kind == MASKED) {
		lanes = value >> 16;
	} else if (ruling) {
		target += ruling->distance;
		lanes = value;
		if (ruling->kind != SETS)
			value = ruling->kind == CLEARS ? 0 : ~stored(target);
	}
	store(target, (stored(target) & ~lanes) | (value & lanes));
}

u32 stored_register(u64 address)
{
	return stored(address);
}

void suppose_registers(u32 (*value_for)(u64 address, u32 value))
{
	supposed = value_for;
}

u64 last_register_read(void)
{
	return last_read;
}

static void add_rule(void)
{
	struct rule *rule = &rules[rule_count];

	if (++rule_count == RULES)
		die("crash", "there are more than %d rules for registers", RULES - 1);
	rule->kind = match_string(rule_names, ARRAY_SIZE(rule_names), next_word());
	rule->start = next_number();
	rule->end = next_number();
	rule->stride = next_number();
	if (rule->kind == FILL || rule->kind == ONES || rule->kind == ZEROS || rule->kind == FLIPS) {
		rule->bits = next_number();
	} else if (rule->kind == PASSWORD) {
		rule->field = next_number();
		rule->password = next_number();
	} else if (rule->kind == WHOLE) {
		rule->first = next_number();
		rule->last = next_number();
	} else {
		rule->distance = next_number();
		rule->to = next_number();
		rule->from = next_number();
	}
}

static void poke(void)
{
	u64 address = next_number();

	store(address, next_number());
}

static void peek(void)
{
	say("=\t%u", shown(next_number()));
}

static void list_registers(void)
{
	const struct cell *cell;

	for (cell = cells; cell < cells + CELLS; cell++)
		if (cell->used)
			say("register\t%llu\t%u", cell->address, cell->value);
}

/* As when the power goes: each is as it was before anything wrote to it. */
static void lose_registers(void)
{
	struct cell *cell;

	for (cell = cells; cell < cells + CELLS; cell++)
		if (cell->used)
			cell->used = false;
	cell_count = 0;
	registers_changed = ~0ULL;
}

static void trace_reads(void)
{
	tracing_reads = true;
}

const struct command register_commands[] = {
	{ "rule", add_rule },
	{ "poke", poke },
	{ "peek", peek },
	{ "registers", list_registers },
	{ "lose_registers", lose_registers },
	{ "trace_reads", trace_reads },
	{}
};
