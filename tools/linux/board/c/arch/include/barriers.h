/* SPDX-License-Identifier: GPL-2.0 */
/* Arm's own barriers, which its drivers use without including anything. */
#define dmb(...) barrier()
#define dsb(...) barrier()
#define isb(...) barrier()
