/* SPDX-License-Identifier: GPL-2.0 */
/* On Arm this has the processor's own functions, which no clock op calls. */
