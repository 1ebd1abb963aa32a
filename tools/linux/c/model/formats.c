// SPDX-License-Identifier: GPL-2.0
/* Format strings, integer helpers and KUnit's resources, as the model has them. */
#include <kunit/resource.h>
#include <kunit/test.h>
#include <linux/bitfield.h>
#include <linux/gcd.h>
#include <linux/log2.h>
#include <linux/math64.h>
#include <linux/of.h>

/* No __printf here: some of the formats are ones that a compiler objects to. */
static void expect_text(struct kunit *test, const char *wanted, const char *format, ...)
{
	int (*volatile print)(char *, size_t, const char *, va_list) = vsnprintf;
	char text[80];
	va_list args;

	va_start(args, format);
	print(text, sizeof(text), format, args);
	va_end(args);
	KUNIT_EXPECT_STREQ(test, text, wanted);
}

static void numbers_are_cut_and_padded(struct kunit *test)
{
	expect_text(test, "18446744073709551615", "%lu", ULONG_MAX);
	expect_text(test, "ffffffffffffffff", "%lx", ULONG_MAX);
	expect_text(test, "-1", "%ld", ULONG_MAX);
	expect_text(test, "4800000000 505032704", "%llu %u", 4800000000ULL, 4800000000ULL);
	expect_text(test, "-2147483648", "%d", 1U << 31);
	expect_text(test, "4294967295", "%u", -1);
	expect_text(test, "80000000", "%08x", 1U << 31);
	expect_text(test, "ff 65535 -1", "%hhx %hu %hhd", -1, -1, 255);
	expect_text(test, "0x0000001f 0X1F 0x0", "%#010x %#X %#x", 0x1f, 0x1f, 0);
	expect_text(test, "17 017 0", "%o %#o %#o", 15, 15, 0);
	expect_text(test, "-0005 +5  5 -005", "%05d %+d % d %.3d", -5, 5, 5, -5);
	expect_text(test, "5    |00000005|", "%-05d|%08.3d|", 5, 5);
	expect_text(test, "   7|7   |ab", "%*d|%*d|%.*s", 4, 7, -4, 7, 2, "abc");
	expect_text(test, "   ab|x  |100%", "%05s|%-3c|%d%%", "ab", 120, 100);
	expect_text(test, "1", "%d", true);
}

static void pointers_are_described(struct kunit *test)
{
	struct device_node *uart = of_find_node_by_path("/formats/uart@10");
	phys_addr_t address = 0x1000;

	expect_text(test, "-EINVAL -1000", "%pe %pe", ERR_PTR(-EINVAL), ERR_PTR(-1000));
	expect_text(test, "(null) (null)", "%s %pOF", NULL, NULL);
	expect_text(test, "0x0000000000001000", "%pa", &address);
	expect_text(test, "[] /formats/uart@10", "[%pOF] %pOF", of_root, uart);
	expect_text(test, "uart uart@10 uart:acme,uart", "%pOFn %pOFP %pOFnc", uart, uart, uart);
	expect_text(test, "\"acme,uart\",\"ns16550\"", "%pOFC", uart);
	of_node_put(uart);
}

static void integer_helpers_keep_their_widths(struct kunit *test)
{
	u64 rate = 4800000000ULL, wide = (1ULL << 32) + 3, n = rate + 5;

	KUNIT_EXPECT_EQ(test, lower_32_bits(rate), 505032704);
	KUNIT_EXPECT_EQ(test, upper_32_bits(rate), 1);
	KUNIT_EXPECT_EQ(test, sign_extend32(0x1fe, 7), -2);
	KUNIT_EXPECT_EQ(test, GENMASK(31, 28), 0xf0000000);
	KUNIT_EXPECT_EQ(test, FIELD_GET(GENMASK(31, 28), 0xa0000001), 10);
	KUNIT_EXPECT_EQ(test, FIELD_PREP(GENMASK(31, 28), 10), 0xa0000000);
	KUNIT_EXPECT_EQ(test, fls(rate), 29);
	KUNIT_EXPECT_EQ(test, fls64(rate), 33);
	KUNIT_EXPECT_EQ(test, ffs(24), 4);
	KUNIT_EXPECT_EQ(test, __ffs(24), 3);
	KUNIT_EXPECT_EQ(test, ilog2(rate), 32);
	KUNIT_EXPECT_EQ(test, order_base_2(rate), 33);
	KUNIT_EXPECT_EQ(test, div_u64(rate, wide), 1600000000);
	KUNIT_EXPECT_EQ(test, div64_u64(rate, wide), 1);
	KUNIT_EXPECT_EQ(test, do_div(n, 7), 3);
	KUNIT_EXPECT_EQ(test, n, 685714286);
	KUNIT_EXPECT_EQ(test, DIV_ROUND_CLOSEST_ULL(rate, 7), 685714286);
	KUNIT_EXPECT_EQ(test, DIV64_U64_ROUND_UP(rate, wide), 2);
	KUNIT_EXPECT_EQ(test, DIV64_U64_ROUND_CLOSEST(rate, wide), 1);
	KUNIT_EXPECT_EQ(test, mul_u64_u32_shr(rate, 0xffffffff, 32), 4799999998ULL);
	KUNIT_EXPECT_EQ(test, roundup(rate, 7), 4800000002ULL);
	KUNIT_EXPECT_EQ(test, rounddown(rate, 7), 4799999995ULL);
	KUNIT_EXPECT_EQ(test, gcd(rate, 27000000), 3000000);
}

static void count_free(struct kunit_resource *resource)
{
	++*(int *)resource->data;
}

static void clearing_free_cancels_it(struct kunit *test)
{
	static struct kunit_resource resource;
	static int freed;

	kunit_add_resource(test, NULL, count_free, &resource, &freed);
	resource.free = NULL;
	kunit_remove_resource(test, &resource);
	KUNIT_EXPECT_EQ(test, freed, 0);
}

static void an_empty_name_is_a_name(struct kunit *test)
{
	static struct kunit_resource resource;

	KUNIT_EXPECT_EQ(test, kunit_add_named_resource(test, NULL, NULL, &resource, "", test), 0);
}

static struct kunit_case formats_cases[] = {
	KUNIT_CASE(numbers_are_cut_and_padded),
	KUNIT_CASE(pointers_are_described),
	KUNIT_CASE(integer_helpers_keep_their_widths),
	KUNIT_CASE(clearing_free_cancels_it),
	KUNIT_CASE(an_empty_name_is_a_name),
	{}
};

static struct kunit_suite formats_suite = {
	.name = "model-formats",
	.test_cases = formats_cases,
};
kunit_test_suite(formats_suite);
