/* SPDX-License-Identifier: GPL-2.0 */
/*
 * KUnit's expectations expand to so much code that a file of recorded cases
 * takes a gigabyte to compile. These make the same comparisons and print the
 * same messages, from one function. A probed suite includes this last.
 */
#include <kunit/test.h>

static noinline __maybe_unused __printf(4, 5)
void lean_expect(struct kunit *test, int line, bool holds, const char *format, ...)
{
	va_list args;
	struct va_format message = { .fmt = format, .va = &args };

	if (holds)
		return;
	kunit_set_failure(test);
	kunit_err(test, "EXPECTATION FAILED at %s:%d\n", __BASE_FILE__, line);
	va_start(args, format);
	pr_err("    Expected %pV\n", &message);
	va_end(args);
}

#define LEAN_COMPARE(test, actual, op, wanted, actual_text, wanted_text) ({	\
	const typeof(actual) _value = (actual);					\
										\
	lean_expect(test, __LINE__, _value op (wanted),				\
		    "%s " #op " %s, but\n        %s == %lld (0x%llx)",		\
		    actual_text, wanted_text, actual_text,			\
		    (long long)_value, (long long)_value);			\
})

#undef KUNIT_EXPECT_EQ
#undef KUNIT_EXPECT_NE
#undef KUNIT_EXPECT_LT
#undef KUNIT_EXPECT_LE
#undef KUNIT_EXPECT_GT
#undef KUNIT_EXPECT_GE
#undef KUNIT_EXPECT_TRUE
#undef KUNIT_EXPECT_FALSE
#undef KUNIT_EXPECT_STREQ

#define KUNIT_EXPECT_EQ(test, a, b) LEAN_COMPARE(test, a, ==, b, #a, #b)
#define KUNIT_EXPECT_NE(test, a, b) LEAN_COMPARE(test, a, !=, b, #a, #b)
#define KUNIT_EXPECT_LT(test, a, b) LEAN_COMPARE(test, a, <, b, #a, #b)
#define KUNIT_EXPECT_LE(test, a, b) LEAN_COMPARE(test, a, <=, b, #a, #b)
#define KUNIT_EXPECT_GT(test, a, b) LEAN_COMPARE(test, a, >, b, #a, #b)
#define KUNIT_EXPECT_GE(test, a, b) LEAN_COMPARE(test, a, >=, b, #a, #b)

#define KUNIT_EXPECT_TRUE(test, a) \
	lean_expect(test, __LINE__, a, "%s to be true, but is false", #a)

#define KUNIT_EXPECT_FALSE(test, a) \
	lean_expect(test, __LINE__, !(a), "%s to be false, but is true", #a)

#define KUNIT_EXPECT_STREQ(test, a, b) ({					\
	const char *_text = (a);						\
										\
	lean_expect(test, __LINE__, !strcmp(_text, b),				\
		    "%s == %s, but\n        %s == \"%s\"", #a, #b, #a, _text);	\
})
