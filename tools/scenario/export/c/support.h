/* SPDX-License-Identifier: GPL-2.0 */
/*
 * All the C that the cases of an exported scenario can call on.
 *
 * "kunit export" copies from these files only the definitions that its cases
 * reach, the members of each structure that those mention, and the #include
 * lines of the files that it copies from. It relies on these rules:
 *
 * - A blank line separates definitions, and each comes after those it uses.
 * - "#ifdef USES_x" holds if x is copied, or if a case sets a member ".x".
 *   The exporter settles these; any other condition stays in its output.
 * - MOST_PARENTS and EVENT_BYTES are replaced by what the cases need.
 */
#include "structs.h"
#include "names.c"
#include "parents.c"
#include "clocks.c"
#include "devices.c"
#include "devicetree.c"
#include "clkdev.c"
#include "basic-types.c"
#include "pll.c"
#include "tampering.c"
#include "inspection.c"
#include "events.c"
#include "tracing.c"
#include "consumers.c"
#include "lifecycle.c"
