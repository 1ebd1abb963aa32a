/* SPDX-License-Identifier: GPL-2.0 */
/* The one processor here has the same number for Linux as for the hardware. */
#ifndef cpu_logical_map
#define cpu_logical_map(cpu) (cpu)
#endif
