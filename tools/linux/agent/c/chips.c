// SPDX-License-Identifier: GPL-2.0
/*
 * A chip on a bus: it turns the bytes of a message into reads and writes of
 * registers. A message names a register, and may go on with values for that
 * one and those after it. The widths and the pages are learnt from the
 * driver's regmap, unless a rule gives them.
 */
#include <linux/of.h>
#include <linux/of_platform.h>
#include <linux/platform_device.h>
#include <linux/regmap.h>
#include <linux/slab.h>

#include "board.h"
#include "chips.h"
#include "registers.h"

#define PAGED_RANGES 4

enum trait {
	ADDRESS_BITS, VALUE_BITS, COMMAND_FLAGS, COUNTS_READS, COUNTS_WRITES, PAGE_REGISTER,
	PAD_BITS, STRIDE, LITTLE_ADDRESS, LITTLE_VALUES, TRAITS,
};

static const char *const trait_names[] = {
	"address_bits", "value_bits", "command_flags", "counts_reads", "counts_writes", "page_register",
};

struct chip {
	struct list_head link;
	u64 base;
	u32 traits[TRAITS];
	/* The traits that a rule has given. */
	unsigned long ruled;
	bool has_regmap;
	struct regmap_range_cfg pages[PAGED_RANGES];
	int page_ranges;
	/* The register that is next, as the bus names it. */
	u32 pointer;
	/* Only for a chip that gets a device. With no bus, it gets a regmap in place of a driver. */
	struct device_node *node;
	const struct chip_bus *bus;
	/* As on SPMI, whose transfers do not sleep. */
	bool is_fast;
};

/* Exported, but declared only in regmap's private header. */
enum regmap_endian regmap_get_val_endian(struct device *device, const struct regmap_bus *bus,
					 const struct regmap_config *config);

static LIST_HEAD(chips);

struct chip *chip_at(u64 base)
{
	struct chip *chip;

	list_for_each_entry(chip, &chips, link)
		if (chip->base == base)
			return chip;
	chip = kzalloc(sizeof(*chip), GFP_KERNEL | __GFP_NOFAIL);
	chip->base = base;
	chip->traits[ADDRESS_BITS] = 8;
	chip->traits[VALUE_BITS] = 8;
	chip->traits[STRIDE] = 1;
	list_add_tail(&chip->link, &chips);
	return chip;
}

int begin_transfer(void)
{
	board_might_sleep();
	return should_fail_step("transfer") ? -EIO : 0;
}

static u64 address_of(const struct chip *chip, u32 reg)
{
	return chip->base + (reg % (UNIT_SIZE / 4)) * 4;
}

/* A register that selects the page is the same on all of them. */
static u64 next_address(struct chip *chip)
{
	const struct regmap_range_cfg *range;
	u32 reg = chip->pointer, page;

	chip->pointer += chip->traits[STRIDE];
	for (range = chip->pages; range < chip->pages + chip->page_ranges; range++) {
		if (reg == range->selector_reg || reg - range->window_start >= range->window_len)
			continue;
		page = stored_register(address_of(chip, range->selector_reg)) & range->selector_mask;
		page >>= range->selector_shift;
		return address_of(chip, range->range_min + page * range->window_len + reg - range->window_start);
	}
	return address_of(chip, reg);
}

/* `at` counts bits from the start of a message. */
static u32 take_bits(const u8 *bytes, size_t at, int count, bool is_little)
{
	u32 value = 0;
	int bit;

	for (bit = 0; bit < count; bit++, at++)
		value = value << 1 | (bytes[at / 8] >> (7 - at % 8) & 1);
	return is_little && count > 8 && count % 8 == 0 ? swab32(value) >> (32 - count) : value;
}

size_t command_length(const struct chip *chip)
{
	return DIV_ROUND_UP(chip->traits[ADDRESS_BITS] + chip->traits[PAD_BITS], 8);
}

static void write_and_tell(u64 address, u32 value, const struct accessor *by)
{
	if (!quiet)
		say("write\t%llu\t%u", address, value);
	write_register(address, value, ~0U, by);
}

void write_to_chip(struct chip *chip, const u8 *bytes, size_t length)
{
	const u32 *traits = chip->traits;
	size_t at = traits[ADDRESS_BITS] + traits[PAD_BITS];

	if (length * 8 < at)
		return;
	chip->pointer = take_bits(bytes, 0, traits[ADDRESS_BITS], traits[LITTLE_ADDRESS]);
	chip->pointer &= ~traits[COMMAND_FLAGS];
	if (traits[COUNTS_WRITES] && length * 8 > at) {
		length = min_t(size_t, length, at / 8 + 1 + bytes[at / 8]);
		at += 8;
	}
	for (; at + traits[VALUE_BITS] <= length * 8; at += traits[VALUE_BITS])
		write_and_tell(next_address(chip),
			       take_bits(bytes, at, traits[VALUE_BITS], traits[LITTLE_VALUES]), ACCESSOR);
}

void read_from_chip(struct chip *chip, u8 *bytes, size_t length)
{
	int size = DIV_ROUND_UP(chip->traits[VALUE_BITS], 8), byte;

	if (!chip->traits[ADDRESS_BITS])
		chip->pointer = 0;
	if (chip->traits[COUNTS_READS] && length)
		*bytes++ = --length;
	while (length) {
		u32 value = read_register(next_address(chip), ACCESSOR);

		for (byte = 0; byte < size && length; byte++, length--)
			*bytes++ = value >> 8 * (chip->traits[LITTLE_VALUES] ? byte : size - 1 - byte);
	}
}

static void learn(struct chip *chip, enum trait trait, u32 value)
{
	if (!test_bit(trait, &chip->ruled))
		chip->traits[trait] = value;
}

static struct chip *chip_of(struct device *device)
{
	const struct chip_bus *buses[] = { &i2c_chips, &spi_chips };
	int i;

	for (i = 0; i < ARRAY_SIZE(buses); i++)
		if (buses[i] && device && device->bus == buses[i]->type)
			return chip_at(buses[i]->base_of(device));
	return NULL;
}

static bool is_little(enum regmap_endian endian)
{
	return endian == REGMAP_ENDIAN_LITTLE || endian == REGMAP_ENDIAN_NATIVE;
}

/* A second regmap is for some other part of the chip, or lies on top of the first. */
static void learn_from_regmap(struct device *device, const struct regmap_bus *bus,
			      const struct regmap_config *config)
{
	struct chip *chip = chip_of(device);
	u8 flags[4];
	u32 mask;

	if (!chip || !config || chip->has_regmap || config->reg_bits > 32 || config->val_bits > 32)
		return;
	chip->has_regmap = true;
	if (config->reg_bits > 0 && config->val_bits > 0) {
		learn(chip, ADDRESS_BITS, config->reg_bits);
		learn(chip, VALUE_BITS, config->val_bits);
	}
	learn(chip, PAD_BITS, config->pad_bits);
	learn(chip, STRIDE, config->reg_stride ?: 1);
	learn(chip, LITTLE_ADDRESS, is_little(config->reg_format_endian));
	learn(chip, LITTLE_VALUES, is_little(regmap_get_val_endian(device, bus, config)));

	/* The lowest byte of a mask goes into the first byte of a message. */
	mask = config->read_flag_mask | config->write_flag_mask;
	if (!mask && !config->zero_flag_mask && bus)
		mask = bus->read_flag_mask;
	memcpy(flags, &mask, sizeof(flags));
	learn(chip, COMMAND_FLAGS,
	      take_bits(flags, 0, chip->traits[ADDRESS_BITS], chip->traits[LITTLE_ADDRESS]));

	if (test_bit(PAGE_REGISTER, &chip->ruled))
		return;
	chip->page_ranges = min_t(int, config->num_ranges, PAGED_RANGES);
	memcpy(chip->pages, config->ranges, chip->page_ranges * sizeof(*chip->pages));
}

#define LEARN_FROM(function)								\
typeof(function) __real_##function, __wrap_##function;					\
struct regmap *__wrap_##function(struct device *device, const struct regmap_bus *bus,	\
				 void *context, const struct regmap_config *config,	\
				 struct lock_class_key *key, const char *lock_name)	\
{											\
	learn_from_regmap(device, bus, config);						\
	return __real_##function(device, bus, context, config, key, lock_name);		\
}

LEARN_FROM(__regmap_init)
LEARN_FROM(__devm_regmap_init)

static int begin_direct_transfer(const struct chip *chip)
{
	return chip->is_fast ? should_fail_step("transfer") : begin_transfer();
}

static int read_directly(void *chip, unsigned int reg, unsigned int *value)
{
	if (begin_direct_transfer(chip))
		return -EIO;
	*value = read_register(address_of(chip, reg), ACCESSOR);
	return 0;
}

static int write_directly(void *chip, unsigned int reg, unsigned int value)
{
	if (begin_direct_transfer(chip))
		return -EIO;
	write_and_tell(address_of(chip, reg), value, ACCESSOR);
	return 0;
}

/* The parts of such a chip get their devices as any other node does, which is later. */
static int __init add_plain_regmaps(void)
{
	struct regmap_config config = {
		.reg_bits = 32,
		.reg_read = read_directly,
		.reg_write = write_directly,
	};
	struct platform_device *device;
	struct chip *chip;

	list_for_each_entry(chip, &chips, link) {
		device = chip->node && !chip->bus ? of_platform_device_create(chip->node, NULL, NULL) : NULL;
		config.val_bits = chip->traits[VALUE_BITS];
		config.fast_io = chip->is_fast;
		if (device)
			regmap_init(&device->dev, NULL, chip, &config);
	}
	return 0;
}
device_initcall(add_plain_regmaps);

static int __init add_chips(void)
{
	struct chip *chip;

	list_for_each_entry(chip, &chips, link)
		if (chip->bus)
			chip->bus->add(chip->node, chip->base);
	return 0;
}
device_initcall_sync(add_chips);

/* NODE BASE LINK BUS */
static void want_chip(void)
{
	struct device_node *node = of_find_node_by_path(next_word());
	struct chip *chip = chip_at(next_number());
	const char *link = next_word();

	/* Two nodes at one address: the first has it. */
	if (chip->node)
		return;
	chip->node = node;
	chip->is_fast = !strcmp(next_word(), "spmi");
	if (!strcmp(link, "regmap"))
		return;
	chip->bus = strcmp(link, "spi") ? &i2c_chips : &spi_chips;
	of_node_set_flag(node, OF_POPULATED);
}

/* BASE TRAIT VALUE */
static void set_trait(void)
{
	struct chip *chip = chip_at(next_number());
	int trait = match_string(trait_names, ARRAY_SIZE(trait_names), next_word());

	chip->traits[trait] = next_number();
	__set_bit(trait, &chip->ruled);
	if (trait != PAGE_REGISTER)
		return;
	chip->pages[0] = (struct regmap_range_cfg){
		.selector_reg = chip->traits[trait],
		.selector_mask = 0xff,
		.window_len = 256,
	};
	chip->page_ranges = 1;
}

const struct command chip_commands[] = {
	{ "chip", want_chip },
	{ "chip_trait", set_trait },
	{}
};
