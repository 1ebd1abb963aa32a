/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Comes before a file that is compiled only to be compared with another
 * version of itself. It keeps in the object what this kernel's configuration
 * would drop, and leaves out what only says where the code stands.
 */

/* The stub for a missing subsystem stays a call, and so does the code that checks its result. */
#undef inline
#undef __always_inline
#define inline __attribute__((__noinline__, __noipa__, __unused__))
#define __always_inline __inline __attribute__((__gnu_inline__, __always_inline__, __unused__))

#define DEBUG
#define VERBOSE_DEBUG
#define CONFIG_DEBUG_SPINLOCK 1
#define CONFIG_DEBUG_ATOMIC_SLEEP 1

/* The kernel's own build has checked these, and the options here change sizes. */
#define _Static_assert(...) _Static_assert(1, "")

#undef __LINE__
#define __LINE__ 0
#define __func__ ""

/* The file is compiled for both widths of long, with the headers that were generated for one. */
#if defined(__i386__) && defined(CONFIG_64BIT)
#undef CONFIG_64BIT
#undef CONFIG_X86_64
#undef CONFIG_PHYS_ADDR_T_64BIT
#undef CONFIG_ARCH_DMA_ADDR_T_64BIT
#undef CONFIG_3_LEVEL_PGTABLES
#undef CONFIG_PGTABLE_LEVELS
#define CONFIG_PGTABLE_LEVELS 2
#define CONFIG_X86_32 1
#define HOST_FPX_SIZE 1
#elif defined(__x86_64__) && !defined(CONFIG_64BIT)
#undef CONFIG_X86_32
#define CONFIG_64BIT 1
#define CONFIG_X86_64 1
#endif

/* Each function and table gets a section to itself, whatever their order. */
#include <linux/init.h>
#undef __init
#undef __initdata
#undef __initconst
#undef __exit
#define __init
#define __initdata
#define __initconst
#define __exit
