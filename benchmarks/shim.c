/* Preloaded beneath every library: answers for i2c-dev, spidev and GPIO chips, takes the wire's
 * time, and logs the traffic. Each such device is really a dummy file, so no hardware is touched. */

#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <linux/gpio.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <linux/spi/spidev.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <time.h>
#include <unistd.h>

/* stand_ins.py defines MAX_DEVICES, MAX_EVENTS, MAX_BYTES and the I2C clocks, and reads the log. */
#define MAX_FILES 4096
#define SPI_BUFSIZ 4096
#define OLED_ADDRESS 0x3C
#define SECOND 1000000000ull
#define WAKE_EARLY 200000 /* ns; a sleep ends late by the timer slack and the wake-up */
#define INTERRUPT 5000 /* ns */
#define ADD(counter, amount) __atomic_fetch_add(&(counter), amount, __ATOMIC_RELAXED)

enum kind { OTHER, LINES, I2C, SPI, CHIP };

struct event {
    uint64_t time, value; /* the levels of a chip's lines, or where a transfer is in `bytes` */
    uint32_t size;
    uint16_t kind, device;
};

static struct log {
    uint64_t event_count, byte_count, spun, overrun;
    struct event events[MAX_EVENTS];
    uint8_t bytes[MAX_BYTES];
} *traffic;

static struct file {
    uint16_t kind, device;
    uint32_t hertz;
    uint8_t offsets[GPIO_V2_LINES_MAX];
} files[MAX_FILES];

static uint64_t levels[MAX_DEVICES];
static pthread_mutex_t buses[MAX_DEVICES];

__attribute__((constructor)) static void map_log(void) {
    int fd = atoi(getenv("STAND_IN_LOG"));
    traffic = mmap(NULL, sizeof *traffic, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
}

static uint64_t now(clockid_t clock) {
    struct timespec time;
    clock_gettime(clock, &time);
    return time.tv_sec * SECOND + time.tv_nsec;
}

static int refuse(int error) {
    errno = error;
    return -1;
}

static int record(const struct file *file, uint64_t time, uint64_t value, uint32_t size) {
    uint64_t index = ADD(traffic->event_count, 1);
    if (index >= MAX_EVENTS) return refuse(ENOSPC);
    traffic->events[index] = (struct event){time, value, size, file->kind, file->device};
    return 0;
}

static void sleep_until(uint64_t end) {
    struct timespec until = {end / SECOND, end % SECOND};
    clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &until, 0);
}

/* Sleep as a driver would, but spin through the last moment so as to end on time. */
static void wait_until(uint64_t end) {
    uint64_t wake = end - WAKE_EARLY, time;
    while (now(CLOCK_MONOTONIC) < wake) sleep_until(wake);
    uint64_t cpu = now(CLOCK_THREAD_CPUTIME_ID);
    while ((time = now(CLOCK_MONOTONIC)) < end) {}
    ADD(traffic->overrun, time - end);
    ADD(traffic->spun, now(CLOCK_THREAD_CPUTIME_ID) - cpu);
}

static int transfer(const struct file *file, const void *data, uint32_t size, uint64_t duration) {
    uint64_t place = ADD(traffic->byte_count, size);
    if (place + size > MAX_BYTES) return refuse(ENOSPC);
    pthread_mutex_lock(&buses[file->device]);
    uint64_t start = now(CLOCK_MONOTONIC);
    memcpy(traffic->bytes + place, data, size);
    int result = record(file, start, place, size);
    /* A driver may sleep in the shortest SPI write too, and another thread then takes the GIL. */
    if (file->kind == SPI && duration < WAKE_EARLY) sleep_until(start + duration + INTERRUPT);
    else wait_until(start + duration);
    pthread_mutex_unlock(&buses[file->device]);
    return result;
}

static int i2c_write(const struct file *file, const void *data, uint32_t size) {
    uint64_t bits = 1 + 9 * (1 + size) + 1; /* start, address and data, stop */
    return transfer(file, data, size, bits * SECOND / file->hertz);
}

static int i2c_ioctl(struct file *file, uint32_t request, void *argument) {
    struct i2c_rdwr_ioctl_data *plain = argument;
    struct i2c_smbus_ioctl_data *smbus = argument;
    switch (request) {
    case I2C_FUNCS:
        *(unsigned long *)argument = I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL;
        return 0;
    case I2C_SLAVE:
        file->hertz = (uintptr_t)argument == OLED_ADDRESS ? OLED_HERTZ : I2C_HERTZ;
        return 0;
    case I2C_RDWR:
        if (plain->nmsgs != 1 || plain->msgs->flags) break;
        return i2c_write(file, plain->msgs->buf, plain->msgs->len) ?: 1;
    case I2C_SMBUS:
        if (smbus->read_write != I2C_SMBUS_WRITE) break;
        if (smbus->size == I2C_SMBUS_BYTE) return i2c_write(file, &smbus->command, 1);
        if (smbus->size != I2C_SMBUS_I2C_BLOCK_DATA) break;
        union i2c_smbus_data block = *smbus->data;
        block.block[0] = smbus->command; /* in place of the count */
        return i2c_write(file, block.block, 1 + smbus->data->block[0]);
    }
    return refuse(ENOTTY);
}

static int spi_ioctl(struct file *file, uint32_t request, void *argument) {
    struct spi_ioc_transfer *part = argument;
    switch (request) {
    case SPI_IOC_WR_MODE:
    case SPI_IOC_WR_BITS_PER_WORD:
        return 0;
    case SPI_IOC_RD_MODE:
    case SPI_IOC_RD_BITS_PER_WORD:
        *(uint8_t *)argument = request == SPI_IOC_RD_MODE ? SPI_MODE_0 : 8;
        return 0;
    case SPI_IOC_WR_MAX_SPEED_HZ:
        file->hertz = *(uint32_t *)argument;
        return 0;
    case SPI_IOC_RD_MAX_SPEED_HZ:
        *(uint32_t *)argument = file->hertz;
        return 0;
    case SPI_IOC_MESSAGE(1):
        if (part->len > SPI_BUFSIZ) return refuse(EMSGSIZE);
        uint64_t duration = 8 * SECOND * part->len / (part->speed_hz ?: file->hertz);
        return transfer(file, (void *)(uintptr_t)part->tx_buf, part->len, duration) ?: part->len;
    }
    return refuse(ENOTTY);
}

static int open_stand_in(enum kind kind, unsigned device) {
    if (device >= MAX_DEVICES) return refuse(ENOENT);
    int fd = kind == CHIP ? syscall(SYS_openat, AT_FDCWD, "/dev/null", O_RDWR | O_CLOEXEC)
                          : memfd_create("bus", MFD_CLOEXEC); /* its own, since it is locked */
    if (fd >= MAX_FILES) return refuse(EMFILE);
    if (fd >= 0) files[fd] = (struct file){kind, device, .hertz = 500000};
    return fd;
}

static int set_lines(const struct file *file, uint64_t bits, uint64_t mask) {
    uint64_t state = levels[file->device];
    for (; mask; mask &= mask - 1) {
        int bit = __builtin_ctzll(mask), line = file->offsets[bit];
        state = (state & ~(1ull << line)) | (bits >> bit & 1) << line;
    }
    levels[file->device] = state;
    return record(file, now(CLOCK_MONOTONIC), state, 0);
}

static int request_lines(const struct file *chip, struct gpio_v2_line_request *request) {
    if ((request->fd = open_stand_in(LINES, chip->device)) < 0) return -1;
    struct file *lines = &files[request->fd];
    uint64_t bits = 0;
    for (unsigned n = 0; n < request->num_lines; n++) lines->offsets[n] = request->offsets[n];
    for (unsigned n = 0; n < request->config.num_attrs; n++) {
        struct gpio_v2_line_config_attribute *each = &request->config.attrs[n];
        if (each->attr.id == GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES) bits = each->attr.values;
    }
    return set_lines(lines, bits, (1ull << request->num_lines) - 1);
}

static int gpio_ioctl(const struct file *file, uint32_t request, void *argument) {
    struct gpio_v2_line_values *values = argument;
    switch (request) {
    case GPIO_V2_LINE_SET_VALUES_IOCTL:
        return set_lines(file, values->bits, values->mask);
    case GPIO_GET_CHIPINFO_IOCTL:
        *(struct gpiochip_info *)argument = (struct gpiochip_info){"gpiochip", "stand-in", 54};
        return 0;
    case GPIO_V2_GET_LINEINFO_IOCTL:
        return 0;
    case GPIO_V2_GET_LINE_IOCTL:
        return request_lines(file, argument);
    }
    return refuse(ENOTTY);
}

int ioctl(int fd, unsigned long request, ...) {
    va_list rest;
    va_start(rest, request);
    void *argument = va_arg(rest, void *);
    va_end(rest);
    int result = syscall(SYS_ioctl, fd, request, argument); /* a stand-in pays for it too */
    if (fd < 0 || fd >= MAX_FILES || files[fd].kind == OTHER) return result;
    if (files[fd].kind == I2C) return i2c_ioctl(&files[fd], request, argument);
    if (files[fd].kind == SPI) return spi_ioctl(&files[fd], request, argument);
    return gpio_ioctl(&files[fd], request, argument);
}

static int is(enum kind kind, int fd) {
    return fd >= 0 && fd < MAX_FILES && files[fd].kind == kind;
}

ssize_t write(int fd, const void *data, size_t size) {
    if (!is(I2C, fd) && !is(SPI, fd)) return syscall(SYS_write, fd, data, size);
    syscall(SYS_write, fd, data, 0); /* a stand-in pays for a call too */
    if (is(I2C, fd)) return i2c_write(&files[fd], data, size) ?: (ssize_t)size;
    struct spi_ioc_transfer part = {.tx_buf = (uintptr_t)data, .len = size};
    return spi_ioctl(&files[fd], SPI_IOC_MESSAGE(1), &part);
}

ssize_t writev(int fd, const struct iovec *parts, int count) {
    if (!is(SPI, fd)) return syscall(SYS_writev, fd, parts, count);
    ssize_t total = 0;
    for (int n = 0; n < count; n++) {
        if (write(fd, parts[n].iov_base, parts[n].iov_len) < 0) return total ?: -1;
        total += parts[n].iov_len;
    }
    return total;
}

int open(const char *path, int flags, ...) {
    va_list rest;
    va_start(rest, flags);
    int mode = va_arg(rest, int);
    va_end(rest);
    unsigned device;
    const char *name = strrchr(path, '/') ?: "";
    if (sscanf(path, "/dev/i2c-%u", &device) == 1) return open_stand_in(I2C, device);
    if (sscanf(path, "/dev/spidev%u", &device) == 1) return open_stand_in(SPI, device);
    if (sscanf(name, "/gpiochip%u", &device) == 1) return open_stand_in(CHIP, device);
    return syscall(SYS_openat, AT_FDCWD, path, flags | O_LARGEFILE, mode);
}

int open64(const char *path, int flags, ...) __attribute__((alias("open")));

int close(int fd) {
    if (fd >= 0 && fd < MAX_FILES) files[fd].kind = OTHER;
    return syscall(SYS_close, fd);
}

/* Our chips are links to pseudo-terminals, whose major number is 136. */
static int is_our_chip(const char *path) { return !strncmp(path, "/sys/dev/char/136:", 18); }

/* lcmkit asks sysfs where a chip is. Ours are memory-mapped, as a Raspberry Pi's is. */
ssize_t readlink(const char *path, char *target, size_t size) {
    if (!is_our_chip(path)) return syscall(SYS_readlinkat, AT_FDCWD, path, target, size);
    return snprintf(target, size, "../../devices/platform/soc/fe200000.gpio/gpiochip0");
}

/* libgpiod asks sysfs whether a device is a GPIO chip. */
char *realpath(const char *path, char *resolved) {
    int is_ours = is_our_chip(path) && strstr(path, "/subsystem");
    char *found = is_ours ? strdup("/sys/bus/gpio") : canonicalize_file_name(path);
    if (!found || !resolved) return found;
    strcpy(resolved, found);
    free(found);
    return resolved;
}
