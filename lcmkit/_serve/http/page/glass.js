// Draws a module as it looks on the desk. A dot is a whole number of the screen's own pixels, so
// that it stays sharp.

const CELL_WIDTH = 5, CELL_HEIGHT = 8;
const BOARD = "#125c3a", GOLD = "#d6b25c", BEZEL = "#16171a", TFT_FRAME = "#bcc0c6";
const LARGEST_DOT = 8, LARGEST_PIXEL = 2, TALLEST = 680; // in CSS pixels

export function drawModule(canvas, display, picture, room) {
  (display.kind === "color" ? drawTft : drawDots)(canvas, display, picture, room);
}

// Sizes the canvas for that many dots, and returns the pixels to a dot.
function fit(canvas, width, height, room, largest) {
  const ratio = devicePixelRatio;
  const most = Math.min(room / width, TALLEST / height, largest);
  const scale = Math.max(Math.floor(most * ratio), 1);
  canvas.width = width * scale;
  canvas.height = height * scale;
  canvas.style.width = `${Math.min(canvas.width / ratio, room)}px`;
  return scale;
}

function box(pen, color, inset, radius) {
  pen.fillStyle = color;
  pen.beginPath();
  pen.roundRect(inset, inset, pen.canvas.width - 2 * inset, pen.canvas.height - 2 * inset, radius);
  pen.fill();
}

function drawTft(canvas, display, picture, room) {
  const rim = 8;
  const scale = fit(canvas, picture.width + 2 * rim, picture.height + 2 * rim, room, LARGEST_PIXEL);
  const pen = canvas.getContext("2d");
  const radius = display.round ? canvas.width / 2 : 0;
  box(pen, TFT_FRAME, 0, radius || 3 * scale);
  box(pen, "#08080a", 2 * scale, radius || scale);
  box(pen, "#000", rim * scale, radius);
  pen.clip();
  pen.imageSmoothingEnabled = false;
  pen.globalAlpha = (display.backlight?.level ?? 1) ** (1 / 2.2);
  pen.drawImage(picture, rim * scale, rim * scale, picture.width * scale, picture.height * scale);
}

function drawDots(canvas, display, picture, room) {
  const board = 3, bezel = 2, rim = board + bezel + 2;
  const inCells = display.kind === "character";
  const across = (x) => rim + x + (inCells ? Math.floor(x / CELL_WIDTH) : 0);
  const down = (y) => rim + y + (inCells ? Math.floor(y / CELL_HEIGHT) : 0);
  const width = across(picture.width - 1) + 1 + rim, height = down(picture.height - 1) + 1 + rim;
  const scale = fit(canvas, width, height, room, LARGEST_DOT);
  const pen = canvas.getContext("2d");
  const [glass, ink] = display.colors;

  box(pen, BOARD, 0, 2 * scale);
  pen.strokeStyle = GOLD;
  pen.lineWidth = scale / 2;
  for (const x of [1.8, width - 1.8]) {
    for (const y of [1.8, height - 1.8]) {
      pen.beginPath();
      pen.arc(x * scale, y * scale, 0.9 * scale, 0, 2 * Math.PI);
      pen.stroke();
    }
  }
  box(pen, BEZEL, board * scale, scale);
  box(pen, `rgb(${glass})`, (board + bezel) * scale, scale / 2);

  const levels = readLevels(picture);
  const side = scale > 3 ? scale - Math.ceil(scale / 10) : scale; // a hairline between the dots
  const unset = glass.map((part) => Math.round(part * 0.93));
  for (const [color, isSet] of [[unset, false], [ink, true]]) {
    pen.fillStyle = `rgb(${color})`;
    for (let y = 0; y < picture.height; y++) {
      for (let x = 0; x < picture.width; x++) {
        const isWhite = levels[4 * (y * picture.width + x)] > 127;
        if ((isWhite === display.lit_dots) === isSet) {
          pen.fillRect(across(x) * scale, down(y) * scale, side, side);
        }
      }
    }
  }
}

function readLevels(picture) {
  const pen = new OffscreenCanvas(picture.width, picture.height).getContext("2d");
  pen.drawImage(picture, 0, 0);
  return pen.getImageData(0, 0, picture.width, picture.height).data;
}
