/* SPDX-License-Identifier: GPL-2.0 */
/* What these suites share: a line of what happened, and a device to try things on. */
#ifndef MODEL_JOURNAL_H
#define MODEL_JOURNAL_H

#include <kunit/platform_device.h>
#include <kunit/test.h>
#include <linux/platform_device.h>

static char journal[1024];

static inline __printf(1, 2) void note(const char *format, ...)
{
	size_t used = strlen(journal);
	va_list args;

	if (used)
		used = strlcat(journal, " ", sizeof(journal));
	va_start(args, format);
	vsnprintf(journal + used, sizeof(journal) - used, format, args);
	va_end(args);
}

static inline int clear_journal(struct kunit *test)
{
	journal[0] = '\0';
	return 0;
}

static inline struct device *add_device(struct kunit *test, const char *name,
					struct device *parent)
{
	struct platform_device *pdev;

	pdev = kunit_platform_device_alloc(test, name, PLATFORM_DEVID_NONE);
	KUNIT_ASSERT_NOT_NULL(test, pdev);
	pdev->dev.parent = parent;
	KUNIT_ASSERT_EQ(test, kunit_platform_device_add(test, pdev), 0);
	return &pdev->dev;
}

/* A driver's structure serves for one registration, so this takes a copy. */
static inline void add_driver(struct kunit *test, struct platform_driver driver)
{
	struct platform_driver *copy = kunit_kzalloc(test, sizeof(*copy), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, copy);
	*copy = driver;
	KUNIT_ASSERT_EQ(test, kunit_platform_driver_register(test, copy), 0);
}

static inline struct device *add_bound_device(struct kunit *test, const char *name,
					      struct platform_driver driver)
{
	driver.driver.name = name;
	add_driver(test, driver);
	return add_device(test, name, NULL);
}

#endif
