/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The agent that kunit-ts builds into a board's kernel. It takes commands, a
 * line each, and tells what happens as it goes, an event a line. The fields of
 * both are parted by tabs.
 */
#ifndef BOARD_H
#define BOARD_H

#include <linux/compiler.h>
#include <linux/types.h>

struct command {
	const char *name;
	/* Takes its arguments with next_word() and next_number(). */
	void (*run)(void);
};

/* Each table ends with an empty entry. */
extern const struct command register_commands[], probe_commands[], stand_in_commands[],
			    clock_commands[], call_commands[], failure_commands[], seek_commands[],
			    waiting_commands[], reset_and_domain_commands[], api_commands[],
			    fault_commands[], coverage_commands[], use_commands[];
/* Only a board that has a chip on a bus, or a firmware, has these. */
extern const struct command chip_commands[], firmware_commands[];

extern const struct command failing_call_commands[], lifecycle_commands[];

/* lookups.c */
extern const struct command lookup_commands[];

/* agent.c */
const char *next_word(void);
u64 next_number(void);
#define next_pointer() ((void *)(unsigned long)next_number())
bool has_more_words(void);
__printf(1, 2) void say(const char *format, ...);
const char *as_field(const char *text);
void flush_events(void);
void __noreturn stop_agent(void);
/* Ends the reply, and serves requests until one has "return". Gives that command's number. */
u64 converse(void);
bool is_conversing(void);

/* Commands that only look set this, and then nothing that a driver does is told. */
extern bool quiet;

/* faults.c */
/* Counts warnings and divisions by zero, even those that are not told. */
extern unsigned long complaints;
void watch_for_faults(void);
const char *stack_here(void);
__printf(2, 3) void __noreturn die(const char *kind, const char *format, ...);

/* api.c. A crash ends only the call that a test has made, unless it is in another thread. */
bool is_in_callback(void);
bool can_escape_call(void);
void __noreturn escape_call(void);

/* registers.c */
void forget_waiting(void);
u64 last_register_read(void);
/* Sets of registers, of which many share each bit. Whoever wants to know clears them. */
extern u64 registers_consulted, registers_changed;
extern unsigned long register_reads, register_writes;

/* delays.c. Around a wait on a register that is stuck. The end of a command or a probe ends it too. */
void begin_stall(void);
void end_stall(void);

/* spans.c. Whoever follows a bus tells it of each notification, before any event that ends the probe. */
struct device;
void observe_binding(unsigned long action, struct device *device);
void begin_early_probe(void);
void end_early_probe(void);
void begin_command(void);
void end_command(void);

/* clocks.c */
void list_clocks(void);
/* Around a change of drivers, so that each clock keeps its number. */
void remember_clock_names(void);
void find_clocks_again(void);

/* coverage.c, for a copy of the kernel */
bool can_keep_counters(void);
bool rewind_but_for_counters(void);

/* failing-calls.c */
extern bool tracing_calls;

/* locks.c */
int board_might_sleep(void);

/* stand-ins.c */
int spare_interrupt(void);

/* probes.c */
struct bus_type;
struct device;
struct device_driver;
struct notifier_block;

void start_early_providers(void);
/* A vendor's file in board/c/arch has these, to do what its part of arch/ does around of_clk_init(). */
void before_early_providers(void);
void after_early_providers(void);
/* Tells of the probes on one more bus. */
int watch_bus(const struct bus_type *bus);
/* As bus_register_notifier(), for every bus that is watched. */
int watch_bindings(struct notifier_block *block);
/* If this gives true, the driver is to get a probe that calls probe_and_tell() with its own argument. */
bool watch_probe(struct device_driver *driver, void *probe);
int probe_and_tell(struct device *device, void *argument);

/* failures.c, in a kernel that has it. Whether this step of a probe is to fail. */
bool should_fail_step(const char *kind);

#endif
