/* SPDX-License-Identifier: GPL-2.0 */
/* Between the files that try a driver's error paths. Only a kernel built for that has them. */
#ifndef BOARD_FAILURES_H
#define BOARD_FAILURES_H

#include <linux/types.h>

/* failures.c */
/* While it is above zero, nothing is a step: the call that is under way was one already. */
extern int within_step;

/* resources.c */
int resources_so_far(void);
void tell_leaks(int first, int end);
void use_left_behind(int first, int end);

/* What follows an event's kind, or NULL if it is of another kind. */
const char *fields_of(const char *event, const char *kind);

#endif
