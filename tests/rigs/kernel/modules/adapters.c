// SPDX-License-Identifier: MIT
/* Two I2C adapters, an SPI controller and a PWM chip that write what they are given to the trace. */

#include <linux/i2c.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/pwm.h>
#include <linux/spi/spi.h>

#define MOST_PRINTED 64 /* by %ph */

static void log_bytes(const u8 *bytes, int count)
{
	for (int at = 0; at < count; at += MOST_PRINTED)
		trace_printk("bytes %*phN\n", min(count - at, MOST_PRINTED), bytes + at);
}

static int i2c_log(struct i2c_adapter *adapter, struct i2c_msg *messages, int count)
{
	for (struct i2c_msg *message = messages; message < messages + count; message++) {
		if (message->addr < 0x20 || message->addr > 0x27)
			return -ENXIO;
		if (message->flags & I2C_M_RD) {
			memset(message->buf, 0, message->len);
			continue;
		}
		trace_printk("i2c %d %d\n", adapter->nr, message->addr);
		log_bytes(message->buf, message->len);
	}
	return count;
}

static u32 i2c_functions(struct i2c_adapter *adapter)
{
	return I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL;
}

static const struct i2c_algorithm algorithm = {
	.master_xfer = i2c_log,
	.functionality = i2c_functions,
};
static const struct i2c_adapter_quirks usb_limits = { .max_write_len = 60 };
static struct i2c_adapter plain = { .nr = 1, .name = "plain adapter", .algo = &algorithm };
static struct i2c_adapter limited = {
	.nr = 2, .name = "short-message adapter", .algo = &algorithm, .quirks = &usb_limits,
};

static int spi_log(struct spi_controller *bus, struct spi_device *device, struct spi_transfer *part)
{
	trace_printk("spi %u %u %u\n", device->mode, part->speed_hz, part->bits_per_word);
	log_bytes(part->tx_buf, part->len);
	return 0;
}

static int add_spi(struct device *parent)
{
	struct spi_board_info spidev = { .modalias = "dh2228fv", .max_speed_hz = 125000000 };
	struct spi_controller *bus = spi_alloc_master(parent, 0);

	if (!bus)
		return -ENOMEM;
	bus->bus_num = 0;
	bus->mode_bits = SPI_CPOL | SPI_CPHA;
	bus->transfer_one = spi_log;
	return spi_register_controller(bus) ?: spi_new_device(bus, &spidev) ? 0 : -ENODEV;
}

static int pwm_log(struct pwm_chip *chip, struct pwm_device *channel, const struct pwm_state *state)
{
	trace_printk("pwm %u %llu %llu\n", channel->hwpwm, state->period,
		     state->enabled ? state->duty_cycle : 0);
	return 0;
}

/* Many drivers stop a channel when it is unexported. */
static void pwm_stop(struct pwm_chip *chip, struct pwm_device *channel)
{
	trace_printk("pwm %u 0 0\n", channel->hwpwm);
}

static const struct pwm_ops pwm_ops = { .apply = pwm_log, .free = pwm_stop };
static struct pwm_chip pwm = { .ops = &pwm_ops, .npwm = 2 };

static int __init add_adapters(void)
{
	struct platform_device *parent = platform_device_register_simple("adapters", -1, NULL, 0);

	if (IS_ERR(parent))
		return PTR_ERR(parent);
	pwm.dev = &parent->dev;
	return i2c_add_numbered_adapter(&plain) ?: i2c_add_numbered_adapter(&limited) ?:
	       add_spi(&parent->dev) ?: pwmchip_add(&pwm);
}

module_init(add_adapters);
MODULE_LICENSE("Dual MIT/GPL");
