// SPDX-License-Identifier: MIT
/*
 * Answers status reads on the gpio-sim header, as a character module would.
 *
 * gpio-sim's pulls cannot: a line that turns into an input keeps the level that it last drove,
 * and no process could raise the busy flag in step with the strobes.
 */

#include <linux/gpio/driver.h>
#include <linux/ktime.h>
#include <linux/module.h>

/* Each is a mask of lines. */
static unsigned long strobe, read_write, flag, held_high;
module_param(strobe, ulong, 0644);
module_param(read_write, ulong, 0644);
module_param(flag, ulong, 0644);
module_param(held_high, ulong, 0644);

/* Long enough for an emulated CPU to see it, and shorter than the driver's patience. */
#define BUSY_MS 60

static struct gpio_chip sim;
static ktime_t busy_until;

static void set_lines(struct gpio_chip *chip, unsigned long *mask, unsigned long *levels)
{
	if (*mask & *levels & strobe && !(*levels & read_write))
		busy_until = ktime_add_ms(ktime_get(), BUSY_MS);
	sim.set_multiple(chip, mask, levels);
}

static int get_lines(struct gpio_chip *chip, unsigned long *mask, unsigned long *levels)
{
	unsigned long answer = held_high | (ktime_before(ktime_get(), busy_until) ? flag : 0);
	int line, error = sim.get_multiple(chip, mask, levels);

	for_each_set_bit(line, mask, chip->ngpio)
		if (chip->get_direction(chip, line) == GPIO_LINE_DIRECTION_IN)
			__assign_bit(line, levels, answer & BIT(line));
	return error;
}

static int is_header(struct gpio_chip *chip, void *label)
{
	return !strcmp(chip->label, label);
}

static int __init attach(void)
{
	struct gpio_chip *header = gpiochip_find("pinctrl-bcm2711", is_header);

	if (!header)
		return -ENODEV;
	sim = *header;
	header->set_multiple = set_lines;
	header->get_multiple = get_lines;
	return 0;
}

module_init(attach);
MODULE_LICENSE("Dual MIT/GPL");
