// SPDX-License-Identifier: GPL-2.0
/*
 * What a chip's driver asks of the board besides its bus: regulators, GPIOs and
 * an interrupt. Each is there if the devicetree names it, and does as it is told.
 */
#include <linux/device.h>
#include <linux/gpio/consumer.h>
#include <linux/interrupt.h>
#include <linux/irqdomain.h>
#include <linux/of.h>
#include <linux/regmap.h>
#include <linux/regulator/consumer.h>

#include "board.h"
#include "chips.h"
#include "compat.h"

#define SUPPLIES		256
#define USUAL_MICROVOLTS	3300000

#define SAME_AS(function, name)	typeof(name) name __alias(function)

struct regulator {
	struct device_node *node;
	int users;
};

struct gpio_desc {
	int value;
};

/* They are never given back, so that no allocation of ours counts as the driver's. */
static struct regulator regulators[SUPPLIES];
static struct gpio_desc lines[SUPPLIES];
static unsigned int regulator_count, line_count;

static struct device_node *supplier_of(struct device *device, const char *name, const char *kind)
{
	struct device_node *supplier;
	char property[64];

	snprintf(property, sizeof(property), "%s%s%s", name ?: "", name ? "-" : "", kind);
	supplier = of_parse_phandle(device->of_node, property, 0);
	of_node_put(supplier);
	return supplier;
}

/* One that the devicetree does not name is a dummy, as in Linux. */
struct regulator *regulator_get(struct device *device, const char *name)
{
	struct regulator *regulator = &regulators[regulator_count++ % SUPPLIES];

	if (should_fail_step("regulator"))
		return ERR_PTR(-EPROBE_DEFER);
	*regulator = (struct regulator){ supplier_of(device, name, "supply") };
	return regulator;
}
SAME_AS(regulator_get, devm_regulator_get);

struct regulator *regulator_get_optional(struct device *device, const char *name)
{
	return supplier_of(device, name, "supply") ? regulator_get(device, name) : ERR_PTR(-ENODEV);
}
SAME_AS(regulator_get_optional, devm_regulator_get_optional);

void regulator_put(struct regulator *regulator)
{
}

int regulator_enable(struct regulator *regulator)
{
	if (should_fail_step("regulator"))
		return -EIO;
	regulator->users++;
	return 0;
}

int regulator_disable(struct regulator *regulator)
{
	if (WARN(!regulator->users, "a regulator is disabled more often than it was enabled"))
		return -EIO;
	regulator->users--;
	return 0;
}

int regulator_is_enabled(struct regulator *regulator)
{
	return regulator->users > 0;
}

int regulator_get_voltage(struct regulator *regulator)
{
	u32 microvolts = USUAL_MICROVOLTS;

	of_property_read_u32(regulator->node, "regulator-min-microvolt", &microvolts);
	return microvolts;
}

int devm_regulator_get_enable(struct device *device, const char *name)
{
	return PTR_ERR_OR_ZERO(regulator_get(device, name));
}

int devm_regulator_get_enable_optional(struct device *device, const char *name)
{
	return PTR_ERR_OR_ZERO(regulator_get_optional(device, name));
}

int devm_regulator_bulk_get_enable(struct device *device, int count, const char *const *names)
{
	int err = 0;

	while (count-- && !err)
		err = devm_regulator_get_enable(device, *names++);
	return err;
}

int regulator_bulk_get(struct device *device, int count, struct regulator_bulk_data *wanted)
{
	for (; count--; wanted++) {
		struct regulator *regulator = regulator_get(device, wanted->supply);

		if (IS_ERR(regulator))
			return PTR_ERR(regulator);
		wanted->consumer = regulator;
	}
	return 0;
}
SAME_AS(regulator_bulk_get, devm_regulator_bulk_get);

int regulator_bulk_enable(int count, struct regulator_bulk_data *wanted)
{
	if (should_fail_step("regulator"))
		return -EIO;
	while (count--)
		wanted[count].consumer->users++;
	return 0;
}

int regulator_bulk_disable(int count, struct regulator_bulk_data *wanted)
{
	int err = 0;

	while (count-- && !err)
		err = regulator_disable(wanted[count].consumer);
	return err;
}

int regulator_bulk_register_supply_alias(struct device *device, const char *const *names,
					 struct device *other, const char *const *others, int count)
{
	return 0;
}

void regulator_bulk_unregister_supply_alias(struct device *device, const char *const *names, int count)
{
}

/* Even a line that turns out not to be there has to be looked for, and that can fail. */
struct gpio_desc *gpiod_get_optional(struct device *device, const char *name, enum gpiod_flags flags)
{
	struct gpio_desc *line = &lines[line_count++ % SUPPLIES];

	if (should_fail_step("gpio"))
		return ERR_PTR(-EPROBE_DEFER);
	if (!supplier_of(device, name, "gpios") && !supplier_of(device, name, "gpio"))
		return NULL;
	line->value = !!(flags & GPIOD_FLAGS_BIT_DIR_VAL);
	return line;
}
SAME_AS(gpiod_get_optional, devm_gpiod_get_optional);

struct gpio_desc *gpiod_get(struct device *device, const char *name, enum gpiod_flags flags)
{
	return gpiod_get_optional(device, name, flags) ?: ERR_PTR(-ENOENT);
}
SAME_AS(gpiod_get, devm_gpiod_get);

void gpiod_put(struct gpio_desc *line)
{
}

int gpiod_get_value(const struct gpio_desc *line)
{
	return IS_ERR_OR_NULL(line) ? PTR_ERR_OR_ZERO(line) : line->value;
}
SAME_AS(gpiod_get_value, gpiod_get_value_cansleep);

int gpiod_direction_output(struct gpio_desc *line, int value)
{
	if (IS_ERR_OR_NULL(line))
		return PTR_ERR_OR_ZERO(line);
	line->value = !!value;
	return 0;
}

/* In some releases these return nothing. */
#pragma GCC diagnostic ignored "-Wattribute-alias"
SAME_AS(gpiod_direction_output, gpiod_set_value);
SAME_AS(gpiod_direction_output, gpiod_set_value_cansleep);

/* No interrupt ever comes, so a chip's own controller for them has nothing to do. */
int regmap_add_irq_chip(struct regmap *map, int irq, int flags, int first,
			const struct regmap_irq_chip *chip, struct regmap_irq_chip_data **data)
{
	*data = (void *)chip;
	return 0;
}

int devm_regmap_add_irq_chip(struct device *device, struct regmap *map, int irq, int flags, int first,
			     const struct regmap_irq_chip *chip, struct regmap_irq_chip_data **data)
{
	return regmap_add_irq_chip(map, irq, flags, first, chip, data);
}

void regmap_del_irq_chip(int irq, struct regmap_irq_chip_data *data)
{
}

int regmap_irq_get_virq(struct regmap_irq_chip_data *data, int irq)
{
	return spare_interrupt();
}

struct irq_domain *regmap_irq_get_domain(struct regmap_irq_chip_data *data)
{
	return NULL;
}

#if HAS_IRQ_DOMAIN_INFO
/* For a chip that makes its own domain. */
struct irq_domain *irq_domain_instantiate(const struct irq_domain_info *info)
{
	static struct irq_domain domain;

	return &domain;
}

unsigned int irq_create_mapping_affinity(struct irq_domain *domain, irq_hw_number_t line,
					 const struct irq_affinity_desc *affinity)
{
	return spare_interrupt();
}
#endif
