// Turns an Arduino Uno or Mega into a serial backpack for any 6800 or 8080 display bus.
// The host sends the pin map, so only the baud rate is set here.
// This is version 1 of the wire format, which docs/bridge.md in lcmkit defines.

#include <util/crc16.h>
#include <util/delay.h>

const uint32_t BAUD_RATE = 115200;

const uint8_t VERSION = 1, BUFFER_SIZE = 255, MOST_READ = 64, NO_PIN = 0xFF, ESCAPE = 0x7D;
const uint16_t PLAIN_SEED = 0xFFFF;
enum Opcode { BUS = 1, CLAIM, SET, SELECT, REPEAT, READ, POLL, WRITE = 0x80 };
enum Unit { BYTES, WORDS, STROBES };
enum Status : uint8_t { DONE, STUCK_BUSY, REFUSED };

// ---- Pins. digitalWrite would take most of the time of a pixel.

struct Pin {
  volatile uint8_t *out, *mode, *in;
  uint8_t mask;  // 0 if not wired, and then nothing below has any effect

  void attach(uint8_t number) {
    uint8_t port = digitalPinToPort(number == NO_PIN ? 2 : number);
    out = portOutputRegister(port);
    mode = portModeRegister(port);
    in = portInputRegister(port);
    mask = number == NO_PIN ? 0 : digitalPinToBitMask(number);
  }
  void set(bool high) { if (high) *out |= mask; else *out &= ~mask; }
  __attribute__((always_inline)) void toggle() { *out ^= mask; }
  void drive(bool high) { set(high); *mode |= mask; }  // the level comes first: no glitch
  void claim(bool high) { if (!(*mode & mask)) drive(high); }
  void release() { *mode &= ~mask; set(HIGH); }
  bool get() { return *in & mask; }
};

// ---- The bus

Pin rs, strobes[2], readLine, selects[2], data[16];  // strobes: E and E2, or /WR alone
bool is8080;
uint8_t width, chip, unit;
uint16_t writeHold, readHold;  // for _delay_loop_2, in loops of four clock cycles
uint16_t busyMicros, onBus;

uint16_t loopsFor(uint16_t nanoseconds) { return nanoseconds / (4000000000UL / F_CPU) + 1; }
void pause(uint16_t micros) { while (micros--) _delay_us(1); }
bool wholeWords() { return unit == WORDS && width == 16; }

void strobeOut(uint16_t value, uint16_t times = 1) {
  Pin *line = data;
  for (uint16_t changed = value ^ onBus; changed; changed >>= 1, line++)
    if (changed & 1) line->toggle();
  onBus = value;
  Pin strobe = strobes[is8080 ? 0 : chip];
  while (times--) {
    strobe.toggle();
    _delay_loop_2(writeHold);
    strobe.toggle();
    _delay_loop_2(writeHold);
  }
}

uint16_t strobeIn() {
  Pin &strobe = is8080 ? readLine : strobes[chip];
  uint16_t value = 0;
  strobe.toggle();
  _delay_loop_2(readHold);
  for (uint8_t bit = width; bit--;) value = value << 1 | data[bit].get();
  strobe.toggle();
  _delay_loop_2(readHold);
  return value;
}

void writeBytes(const uint8_t *bytes, uint8_t count) {
  for (const uint8_t *end = bytes + count; bytes < end; pause(busyMicros)) {
    uint8_t value = *bytes++;
    if (wholeWords()) {
      strobeOut(word(value, *bytes++));
    } else if (width == 4) {
      strobeOut(value >> 4);
      if (unit != STROBES) strobeOut(value & 0x0F);
    } else {
      strobeOut(value);
    }
  }
}

// Where the data lines need not change, a fill is nothing but strobes.
void repeatItem(const uint8_t *item, uint8_t times) {
  uint8_t size = unit == WORDS ? 2 : 1;
  if (!busyMicros && wholeWords()) strobeOut(word(item[0], item[1]), times);
  else if (!busyMicros && width > 4 && item[0] == item[size - 1]) strobeOut(item[0], times * size);
  else while (times--) writeBytes(item, size);
}

void driveData() {
  for (uint8_t bit = 0; bit < width; bit++) data[bit].drive(onBus >> bit & 1);
}

// The data lines are inputs from before R/W rises until after it has fallen.
// They are pulled up, so a missing module reads as busy.
void readBytes(uint8_t *bytes, uint8_t count) {
  for (uint8_t bit = 0; bit < width; bit++) data[bit].release();
  if (!is8080) readLine.set(HIGH);
  _delay_loop_2(readHold);
  for (uint8_t *end = bytes + count; bytes < end; pause(busyMicros)) {
    uint16_t value = strobeIn();
    if (width == 4) value = value << 4 | strobeIn();
    if (wholeWords()) *bytes++ = highByte(value);
    *bytes++ = value;
  }
  if (!is8080) readLine.set(LOW);
  _delay_loop_2(readHold);
  driveData();
}

// ---- Programs

Status status;
uint8_t lastRun = 0xFF, readCount, readData[MOST_READ];

bool isPin(uint8_t number) { return number == NO_PIN || (number > 1 && number < NUM_DIGITAL_PINS); }
uint16_t wordAt(const uint8_t *bytes) { return word(bytes[0], bytes[1]); }

// Leaves every line as it is, if the bus is the same as before.
Status configure(const uint8_t *args) {
  const uint8_t *control = args + 5, count = args[11], *lines = args + 12;
  if (count != 4 && count != 8 && count != 16) return REFUSED;
  for (const uint8_t *pin = control; pin < lines + count; pin++)
    if (!isPin(*pin)) return REFUSED;
  is8080 = args[0];
  writeHold = loopsFor(wordAt(args + 1));
  readHold = loopsFor(wordAt(args + 3));
  if (count != width) onBus = 0;
  width = count;
  Pin *controls[] = {&rs, &strobes[0], &strobes[1], &readLine, &selects[0], &selects[1]};
  for (Pin *pin : controls) pin->attach(*control++);
  for (uint8_t bit = 0; bit < width; bit++) data[bit].attach(lines[bit]);
  for (Pin &strobe : strobes) strobe.drive(is8080);
  readLine.drive(is8080);
  for (Pin &select : selects) select.claim(HIGH);
  rs.claim(LOW);
  _delay_loop_2(readHold);
  driveData();
  return DONE;
}

Status setPin(uint8_t opcode, uint8_t number, bool high) {
  if (!isPin(number)) return REFUSED;
  Pin pin;
  pin.attach(number);
  if (opcode == CLAIM) pin.claim(high); else pin.drive(high);
  return DONE;
}

Status select(uint8_t flags, uint16_t busy) {
  if (flags >> 2 > STROBES) return REFUSED;
  chip = flags >> 1 & 1;
  unit = flags >> 2;
  busyMicros = busy;
  selects[!chip].set(HIGH);
  selects[chip].set(LOW);
  rs.set(flags & 1);
  _delay_loop_2(writeHold);
  return DONE;
}

Status poll(uint8_t mask, uint16_t settleMicros, uint16_t timeoutMillis) {
  uint32_t began = millis();
  do {
    uint8_t flags;
    pause(settleMicros);
    readBytes(&flags, 1);
    if (!(flags & mask)) return DONE;
  } while (millis() - began <= timeoutMillis + 1UL);  // millis() may step by two
  return STUCK_BUSY;
}

Status execute(uint8_t opcode, const uint8_t *args) {
  if (opcode == BUS) return configure(args);
  if (opcode == CLAIM || opcode == SET) return setPin(opcode, args[0], args[1]);
  if (!width) return REFUSED;
  switch (opcode) {
    case SELECT:
      return select(args[0], wordAt(args + 1));
    case REPEAT:
      repeatItem(args + 1, args[0]);
      return DONE;
    case READ:
      if (!readLine.mask || args[0] > MOST_READ - readCount) return REFUSED;
      if (unit == WORDS && args[0] % 2) return REFUSED;
      readBytes(readData + readCount, args[0]);
      readCount += args[0];
      return DONE;
    case POLL:
      if (!readLine.mask || unit == WORDS) return REFUSED;
      return poll(args[0], wordAt(args + 1), wordAt(args + 3));
    default:
      if (opcode < WRITE || (unit == WORDS && opcode % 2)) return REFUSED;
      writeBytes(args, opcode - WRITE);
      return DONE;
  }
}

uint16_t argumentCount(const uint8_t *code, uint8_t left) {
  switch (*code) {
    case BUS: return left > 12 ? 12 + code[12] : 12;
    case CLAIM: case SET: return 2;
    case SELECT: return 3;
    case REPEAT: return unit == WORDS ? 3 : 2;
    case READ: return 1;
    case POLL: return 5;
    default: return *code & ~WRITE;
  }
}

void run(const uint8_t *code, uint8_t left) {
  readCount = 0;
  while (left && status == DONE) {
    uint16_t size = 1 + argumentCount(code, left);
    status = size > left ? REFUSED : execute(*code, code + 1);
    code += size;
    left -= size;
  }
}

// ---- The serial port. Serial's own buffer holds only 63 bytes.

volatile uint8_t ring[BUFFER_SIZE + 1], ringIn, ringOut;  // the indices wrap by themselves

#ifndef USART0_RX_vect
#define USART0_RX_vect USART_RX_vect
#endif
ISR(USART0_RX_vect) {
  uint8_t value = UDR0;
  if (uint8_t(ringIn + 1) != ringOut) ring[ringIn++] = value;
}

void sendRaw(uint8_t value) {
  UDR0 = value;  // before the wait: simavr starts with UDRE clear
  loop_until_bit_is_set(UCSR0A, UDRE0);
}

uint16_t send(const uint8_t *bytes, uint8_t count, uint16_t crc) {
  while (count--) {
    uint8_t value = *bytes++;
    crc = _crc_xmodem_update(crc, value);
    bool special = value == '\n' || value == '\r' || value == ESCAPE;
    if (special) sendRaw(ESCAPE);
    sendRaw(special ? value ^ 0x20 : value);
  }
  return crc;
}

void endFrame(uint16_t crc) {
  const uint8_t check[] = {highByte(~crc), lowByte(~crc)};
  send(check, 2, 0);
  sendRaw('\n');
}

// ---- Frames

uint8_t frame[BUFFER_SIZE], frameSize;
bool escaped;
uint16_t session = PLAIN_SEED;  // until the first hello

void notify(uint8_t kind) { endFrame(send(&kind, 1, PLAIN_SEED)); }

bool frameIs(uint8_t kind, uint8_t leastSize, uint16_t crc) {
  if (frameSize < leastSize || frame[0] != kind) return false;
  for (uint8_t i = 0; i < frameSize - 2; i++) crc = _crc_xmodem_update(crc, frame[i]);
  return uint16_t(~crc) == wordAt(frame + frameSize - 2);
}

void answerFrame() {
  int8_t ahead = frame[1] - lastRun;
  if (frameIs('H', 6, PLAIN_SEED)) {
    session = wordAt(frame + 2);
    status = DONE;
    readCount = 0;
    const uint8_t facts[] = {'h', VERSION, 0, BUFFER_SIZE, NUM_DIGITAL_PINS, uint8_t(lastRun + 1)};
    endFrame(send(facts, sizeof facts, session));
  } else if (session == PLAIN_SEED) {
    notify('s');
  } else if (!frameIs('W', 4, session) || (ahead > 1 && status == DONE)) {
    notify('r');
  } else {
    if (ahead == 1 && status == DONE) {
      lastRun++;
      run(frame + 2, frameSize - 4);
    }
    // A frame that has run before gets the same answer again, with what it read.
    const uint8_t head[] = {'a', lastRun, status};
    endFrame(send(readData, readCount, send(head, sizeof head, session)));
  }
}

void setup() {
  UCSR0A = _BV(U2X0);
  UBRR0 = (F_CPU / 4 / BAUD_RATE - 1) / 2;
  UCSR0C = _BV(UCSZ01) | _BV(UCSZ00);
  UCSR0B = _BV(RXEN0) | _BV(TXEN0) | _BV(RXCIE0);
  sendRaw('\n');
  notify('s');
}

void loop() {
  if (ringIn == ringOut) return;
  uint8_t value = ring[ringOut];
  ringOut++;
  if (value == '\n') {
    if (frameSize) answerFrame();
    frameSize = 0;
    escaped = false;
  } else if (value == ESCAPE) {
    escaped = true;
  } else if (value != '\r' && frameSize < BUFFER_SIZE) {
    frame[frameSize++] = escaped ? value ^ 0x20 : value;
    escaped = false;
  }
}
