/* SPDX-License-Identifier: GPL-2.0 */
/* The one processor here is the first of the first cluster. */
#ifndef read_cpuid_mpidr
#define read_cpuid_mpidr() 0UL
#endif
