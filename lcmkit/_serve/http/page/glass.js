// Draws a module as it looks on the desk. A dot is a whole number of the screen's own pixels, so
// that it stays sharp.

const CELL_WIDTH = 5, CELL_HEIGHT = 8;
const BOARD = "#125c3a", GOLD = "#d6b25c", BEZEL = "#16171a", TFT_FRAME = "#bcc0c6";
const RIM = 7, TFT_RIM = 8; // in dots
const USUAL_DOT = 3, LARGEST_DOT = 8, LARGEST_PIXEL = 2, TALLEST = 680; // in CSS pixels

// A module's width and height in dots, with its rim and the gaps between its cells.
function extent({ display, picture }) {
  if (display.kind === "color") return [picture.width + 2 * TFT_RIM, picture.height + 2 * TFT_RIM];
  const [columns, rows] = display.kind === "character" ? display.size : [1, 1];
  return [picture.width + columns - 1 + 2 * RIM, picture.height + rows - 1 + 2 * RIM];
}

const isTft = (glass) => glass.display.kind === "color";

// The room that the widest of them needs, to be read with ease.
export function usualWidth(glasses) {
  return Math.max(0, ...glasses.map((glass) => extent(glass)[0] * (isTft(glass) ? 1 : USUAL_DOT)));
}

// The screen's pixels to a dot. All TFTs have one scale, and all other glass has another.
export function sharedScale(glass, glasses, room) {
  const alike = glasses.filter((other) => isTft(other) === isTft(glass)).map(extent);
  const fitting = alike.flatMap(([width, height]) => [room / width, TALLEST / height]);
  const most = Math.min(...fitting, isTft(glass) ? LARGEST_PIXEL : LARGEST_DOT);
  return Math.max(Math.floor(most * devicePixelRatio), 1);
}

export function drawModule(canvas, glass, scale, room) {
  [canvas.width, canvas.height] = extent(glass).map((side) => side * scale);
  canvas.style.width = `${Math.min(canvas.width / devicePixelRatio, room)}px`;
  (isTft(glass) ? drawTft : drawDots)(canvas, glass.display, glass.picture, scale);
}

function box(pen, color, inset, radius) {
  pen.fillStyle = color;
  pen.beginPath();
  pen.roundRect(inset, inset, pen.canvas.width - 2 * inset, pen.canvas.height - 2 * inset, radius);
  pen.fill();
}

function drawTft(canvas, display, picture, scale) {
  const rim = TFT_RIM;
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

function drawDots(canvas, display, picture, scale) {
  const board = 3, bezel = 2, rim = RIM;
  const inCells = display.kind === "character";
  const across = (x) => rim + x + (inCells ? Math.floor(x / CELL_WIDTH) : 0);
  const down = (y) => rim + y + (inCells ? Math.floor(y / CELL_HEIGHT) : 0);
  const width = canvas.width / scale, height = canvas.height / scale;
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
  for (const isInk of [false, true]) {
    pen.fillStyle = `rgb(${isInk ? ink : unset})`;
    for (let y = 0; y < picture.height; y++) {
      for (let x = 0; x < picture.width; x++) {
        const white = levels[4 * (y * picture.width + x)] / 255;
        const share = display.lit_dots ? white : 1 - white;
        if (isInk ? share > 0 : share < 1) {
          pen.globalAlpha = isInk ? share : 1;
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
