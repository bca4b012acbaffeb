// A Pico in rp2040js. Its USB serial port is standard input and output. What happens on its pins
// goes to a descriptor as lines that tests/support/board_wiring.py reads, and answers come back.
import { readFileSync, readSync, writeSync } from "node:fs";
import { createRequire } from "node:module";

const [folder, pinsDescriptor] = process.argv.slice(2);
const { Simulator, USBCDC, ConsoleLogger, LogLevel } = createRequire(`${folder}/`)("rp2040js");
const { rp2040: chip, clock } = new Simulator();
const pins = Number(pinsDescriptor);
const NANOS_A_CYCLE = 8, SIO = 5, USB_QUEUE = 512;

chip.logger = new ConsoleLogger(LogLevel.Error, false);
chip.loadBootrom(new Uint32Array(new Uint8Array(readFileSync(`${folder}/bootrom.bin`)).buffer));
chip.flash.set(readFileSync(`${folder}/firmware.bin`));
chip.core.PC = 0x10000000;

let told = "", shifted = [];
const hex = (bytes) => Buffer.from(bytes).toString("hex");

function writeAll(descriptor, data) {
  for (let rest = Buffer.from(data); rest.length; ) {
    try {
      rest = rest.subarray(writeSync(descriptor, rest));
    } catch (error) {
      if (error.code !== "EAGAIN") throw error;
    }
  }
}

function tell(...words) {
  if (shifted.length) told += `${clock.micros} shift ${hex(shifted.splice(0))}\n`;
  if (words.length) told += `${clock.micros} ${words.join(" ")}\n`;
}

function ask(...words) {
  tell(...words);
  writeAll(pins, told);
  told = "";
  const answer = Buffer.alloc(1024);
  let size = 0;
  while (!size || answer[size - 1] !== 10) size += readSync(pins, answer, size, 1024 - size);
  return answer.toString("latin1", 0, size - 1);
}

function after(nanos, action) {
  clock.createAlarm(action).schedule(nanos);
}

const withFunction = (number) => chip.gpio.filter((pin) => pin.functionSelect === number).map((pin) => pin.index);

for (const pin of chip.gpio) {
  pin.addListener(() => {
    if (pin.functionSelect === SIO && pin.outputEnable) tell("out", pin.index, Number(pin.outputValue));
    if (pin.pullupEnabled && !pin.outputEnable) pin.setInputValue(true);
  });
}

let spiClock = 0;
for (const spi of chip.spi) {
  const done = clock.createAlarm(() => spi.completeTransmit(0));
  spi.onTransmit = (byte) => {
    if (spiClock !== spi.clockFrequency) tell("bus", Math.round((spiClock = spi.clockFrequency)), ...withFunction(1));
    shifted.push(byte);
    done.schedule(8e9 / spiClock); // or long writes would hang
  };
}

for (const i2c of chip.i2c) {
  let address, bytes = [];
  const byteNanos = () => 9 * (i2c.sclHighPeriod + i2c.sclLowPeriod + 9) * NANOS_A_CYCLE;
  const flush = () => bytes.length && ask("write", address, hex(bytes.splice(0)));
  i2c.onConnect = (target) => {
    flush();
    tell("bus", Math.round(9e9 / byteNanos()), ...withFunction(3));
    address = target;
    const answers = Buffer.from(ask("scan"), "hex").includes(target);
    after(byteNanos(), () => i2c.completeConnect(answers));
  };
  i2c.onWriteByte = (byte) => {
    bytes.push(byte);
    after(byteNanos(), () => i2c.completeWrite(true));
  };
  i2c.onReadByte = () => after(byteNanos(), () => i2c.completeRead(parseInt(ask("read", address, 1), 16)));
  i2c.onStop = () => {
    flush();
    i2c.completeStop();
  };
}

// The time from the first byte of a line to the end of its answer is what the board was busy for.
const usb = new USBCDC(chip.usbCtrl);
let waiting = Buffer.alloc(0), busySince = null;
process.stdin.on("data", (data) => (waiting = Buffer.concat([waiting, data]))).on("end", () => process.exit());
usb.onSerialData = (data) => {
  if (data.includes(10) && busySince !== null) {
    tell("busy", clock.micros - busySince);
    busySince = null;
  }
  ask("scan"); // so that the glass is up to date before the host hears the answer
  writeAll(1, data);
};

function run() {
  for (const edge of Buffer.from(ask("edges"), "hex")) {
    chip.gpio[edge >> 1].setInputValue(Boolean(edge & 1));
    execute(200_000);
  }
  execute(1_000_000);
  setImmediate(run);
}

function execute(nanos) {
  for (const end = clock.nanos + nanos; clock.nanos < end; ) {
    if (waiting.length && usb.txFIFO.itemCount < USB_QUEUE - 64) {
      busySince ??= clock.micros;
      for (const byte of waiting.subarray(0, 64)) usb.sendSerialByte(byte);
      waiting = waiting.subarray(64);
    }
    if (chip.core.waiting) clock.tick(Math.min(clock.nanosToNextAlarm || 1e5, 1e5));
    else clock.tick(chip.core.executeInstruction() * NANOS_A_CYCLE);
  }
}

run();
