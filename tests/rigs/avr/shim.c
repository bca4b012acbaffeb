/* simavr for ctypes: one AVR, its first UART, and the pins that a module is wired to. */

#include <stdlib.h>

#include <avr_uart.h>
#include <sim_avr.h>
#include <sim_elf.h>

enum { PIN, DDR, PORT }; /* a port's three registers, in the order of their addresses */

typedef void (*on_drive_t)(uint64_t cycle, uint32_t levels, uint32_t inputs);
typedef uint32_t (*on_sample_t)(uint64_t cycle);

typedef struct {
  avr_t *avr;
  on_drive_t on_drive;
  on_sample_t on_sample;
  int wires;
  uint16_t address[32];
  uint8_t mask[32];
  uint32_t levels, inputs;
  uint64_t active_at, before_reset;
  int uart_full, sent;
  uint8_t output[4096];
} board_t;

uint64_t board_cycle(board_t *board) { return board->before_reset + board->avr->cycle; }

static uint32_t gather(board_t *board, int reg) {
  uint32_t bits = 0;
  for (int i = 0; i < board->wires; i++)
    bits |= (uint32_t) !!(board->avr->data[board->address[i] + reg] & board->mask[i]) << i;
  return bits;
}

static void report(board_t *board) {
  uint32_t outputs = gather(board, DDR), levels = gather(board, PORT) & outputs;
  uint32_t inputs = ~outputs & ((1ULL << board->wires) - 1);
  if (levels == board->levels && inputs == board->inputs) return;
  board->levels = levels;
  board->inputs = inputs;
  board->active_at = board_cycle(board);
  board->on_drive(board->active_at, levels, inputs);
}

static void write_port(avr_t *avr, avr_io_addr_t address, uint8_t value, void *board) {
  avr->data[address] = value;
  report(board);
}

static uint8_t read_port(avr_t *avr, avr_io_addr_t address, void *param) {
  board_t *board = param;
  uint32_t levels = board->on_sample(board_cycle(board));
  uint8_t value = 0;
  for (int i = 0; i < board->wires; i++)
    if (board->address[i] == address && levels >> i & 1) value |= board->mask[i];
  return value;
}

static void uart_output(avr_irq_t *irq, uint32_t value, void *param) {
  board_t *board = param;
  board->active_at = board_cycle(board);
  if (board->sent < sizeof board->output) board->output[board->sent++] = value;
}

static void uart_xon(avr_irq_t *irq, uint32_t value, void *board) {
  ((board_t *)board)->uart_full = 0;
}

static void uart_xoff(avr_irq_t *irq, uint32_t value, void *board) {
  ((board_t *)board)->uart_full = value;
}

static avr_irq_t *uart(board_t *board, int which) {
  return avr_io_getirq(board->avr, AVR_IOCTL_UART_GETIRQ('0'), which);
}

board_t *board_open(const char *mcu, const char *elf, on_drive_t on_drive, on_sample_t on_sample) {
  elf_firmware_t firmware = {0};
  avr_t *avr = avr_make_mcu_by_name(mcu);
  if (!avr || avr_init(avr) || elf_read_firmware(elf, &firmware)) return NULL;
  firmware.frequency = 16000000;
  avr_load_firmware(avr, &firmware);
  board_t *board = calloc(1, sizeof *board);
  *board = (board_t){.avr = avr, .on_drive = on_drive, .on_sample = on_sample};
  uint32_t quiet = 0;
  avr_ioctl(avr, AVR_IOCTL_UART_SET_FLAGS('0'), &quiet);
  avr_irq_register_notify(uart(board, UART_IRQ_OUTPUT), uart_output, board);
  avr_irq_register_notify(uart(board, UART_IRQ_OUT_XON), uart_xon, board);
  avr_irq_register_notify(uart(board, UART_IRQ_OUT_XOFF), uart_xoff, board);
  return board;
}

/* The next bit of `levels` is this bit of the port whose PIN register is at `address`. */
void board_wire(board_t *board, uint16_t address, int bit) {
  board->address[board->wires] = address;
  board->mask[board->wires++] = 1 << bit;
  int io = AVR_DATA_TO_IO(address);
  board->avr->io[io].r.c = read_port;
  board->avr->io[io].r.param = board;
  for (int reg = DDR; reg <= PORT; reg++) {
    board->avr->io[io + reg].w.c = write_port;
    board->avr->io[io + reg].w.param = board;
  }
}

/* From now on a reset starts the bootloader, as on a real board. */
void board_burn(board_t *board, uint8_t *code, int size, int address) {
  avr_loadcode(board->avr, code, size, address);
  board->avr->reset_pc = address;
  board->avr->codeend = board->avr->flashend;
}

void board_reset(board_t *board) {
  uint64_t now = board_cycle(board);
  avr_reset(board->avr);
  board->before_reset = now - board->avr->cycle;
  board->uart_full = 0;
  avr_regbit_set(board->avr, board->avr->reset_flags.extrf);
  report(board);
}

/* Let a byte's time pass, after handing one to the UART unless it is negative.
   Returns the cycles since anything happened, or -1 if the firmware crashed. */
int64_t board_step(board_t *board, int byte, int cycles) {
  uint64_t until = board_cycle(board) + cycles;
  if (byte >= 0) {
    avr_raise_irq(uart(board, UART_IRQ_INPUT), byte);
    board->active_at = until;
  }
  while (board_cycle(board) < until || board->uart_full)
    if (avr_run(board->avr) != cpu_Running) return -1;
  return board_cycle(board) - board->active_at;
}

int board_take_output(board_t *board, uint8_t *into) {
  int count = board->sent;
  for (int i = 0; i < count; i++) into[i] = board->output[i];
  board->sent = 0;
  return count;
}

void board_close(board_t *board) {
  avr_terminate(board->avr);
  free(board);
}
