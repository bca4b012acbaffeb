// All that comes from the server goes into the page as text, never as markup.

import { drawModule, sharedScale, usualWidth } from "./glass.js";

const SILENCE = 12_000, RETRY = 1000, HOLD = 600; // in milliseconds
const NARROWEST = 380, PADDING = 24, GAP = 12; // of a card, in CSS pixels
const KEYBOARD = {
  ArrowUp: "up", ArrowDown: "down", ArrowLeft: "left", ArrowRight: "right",
  Enter: "enter", Escape: "back", Backspace: "back", "]": "cw", "[": "ccw",
};

const main = document.querySelector("main");
const login = document.querySelector("#login");
const cards = new Map();
let token = sessionStorage.getItem("token") ?? "";
let watching = new AbortController();

function ask(path, options) {
  const headers = { ...options.headers, ...(token && { Authorization: `Bearer ${token}` }) };
  return fetch(path, { ...options, headers });
}

class Card {
  constructor(name) {
    this.name = name;
    this.element = document.querySelector("#display").content.firstElementChild.cloneNode(true);
    this.element.setAttribute("aria-label", name);
    this.find("h2").textContent = name;
    this.sending = Promise.resolve();
    this.listenForContent();
    this.listenForLight();
    this.find("canvas").onkeydown = (event) => {
      if (!KEYBOARD[event.key] || event.ctrlKey || event.altKey || event.metaKey) return;
      event.preventDefault();
      this.press(KEYBOARD[event.key], event.shiftKey);
    };
    // The grid's rows are 4 pixels high, so each card goes to the top of the shortest column.
    new ResizeObserver(() => {
      this.element.style.gridRowEnd = `span ${Math.ceil((this.element.offsetHeight + GAP) / 4)}`;
    }).observe(this.element);
  }

  find(selector) {
    return this.element.querySelector(selector);
  }

  // One at a time, so that keys arrive in the order in which they were pressed.
  send(method, path, body, type = "text/plain; charset=utf-8") {
    const url = `displays/${encodeURIComponent(this.name)}${path}`;
    this.sending = this.sending
      .then(() => ask(url, { method, body, headers: { "Content-Type": type } }))
      .then((answer) => answer.text(), () => "The server did not answer.")
      .then((problem) => {
        this.find(".problem").textContent = problem;
        if (problem) this.updateLight();
      });
  }

  press(key, hold) {
    this.send("POST", `/keys/${encodeURIComponent(key)}?hold=${hold}`);
  }

  listenForContent() {
    const [form, text, file] = ["form", "textarea", "[type=file]"].map((each) => this.find(each));
    const showFile = (chosen) => chosen && this.send("PUT", "", chosen, chosen.type || "image/*");
    form.onsubmit = (event) => {
      event.preventDefault();
      this.send("PUT", "", text.value);
    };
    text.onkeydown = (event) => {
      if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) form.requestSubmit();
    };
    text.onpaste = (event) => showFile(event.clipboardData.files[0]);
    this.find(".message").onclick = () => this.send("POST", "/message", text.value);
    this.find(".choose").onclick = () => file.click();
    file.onchange = () => {
      showFile(file.files[0]);
      file.value = "";
    };
    this.element.ondragover = (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      this.element.classList.add("dropping");
    };
    this.element.ondragleave = () => this.element.classList.remove("dropping");
    this.element.ondrop = (event) => {
      if (!event.dataTransfer.files.length) return;
      event.preventDefault();
      this.element.classList.remove("dropping");
      showFile(event.dataTransfer.files[0]);
    };
  }

  listenForLight() {
    const set = (light) => this.send("PUT", "/backlight", JSON.stringify(light), "application/json");
    this.find("[type=checkbox]").onchange = ({ target }) => set({ state: target.checked ? "ON" : "OFF" });
    this.find("[type=range]").onchange = ({ target }) => set({ level: target.value / 100 });
    this.find("[type=color]").onchange = ({ target }) => set({ color: target.value });
  }

  async update(display) {
    const bytes = Uint8Array.from(atob(display.dots), (char) => char.charCodeAt(0));
    const picture = await createImageBitmap(new Blob([bytes]));
    const before = this.display;
    const differs = (key) => JSON.stringify(before?.[key]) !== JSON.stringify(display[key]);
    this.picture?.close();
    Object.assign(this, { display, picture });
    this.element.classList.toggle("down", display.state !== "up");
    const notes = [display.module !== this.name && display.module, display.emulated && "emulated"];
    this.find(".module").textContent = notes.filter(Boolean).join(", ");
    this.find(".state").textContent = display.state;
    const reading = display.text?.map((row) => row.trimEnd()).join("\n").trimEnd();
    this.find("canvas").setAttribute("aria-label", reading || `The glass of ${this.name}`);
    if (differs("fault")) this.find(".problem").textContent = display.fault ?? "";
    if (differs("backlight")) this.updateLight();
    if (differs("keys")) this.find(".keys").replaceChildren(...display.keys.map((key) => this.button(key)));
    differs("size") || differs("kind") ? layOut() : this.draw();
  }

  updateLight() {
    const light = this.display?.backlight;
    this.find(".light").hidden = !light;
    if (!light) return;
    const hex = (light.color ?? [255, 255, 255]).map((part) => part.toString(16).padStart(2, "0"));
    this.find("[type=checkbox]").checked = light.level > 0;
    Object.assign(this.find("[type=range]"), { hidden: !light.can_dim, value: light.level * 100 });
    Object.assign(this.find("[type=color]"), { hidden: !light.can_color, value: `#${hex.join("")}` });
  }

  button(key) {
    const button = Object.assign(document.createElement("button"), { textContent: key });
    let downAt;
    button.onpointerdown = (event) => (downAt = event.timeStamp);
    button.onclick = (event) => {
      const held = event.detail > 0 && event.timeStamp - downAt > HOLD;
      this.press(key, held || event.shiftKey);
    };
    return button;
  }

  draw() {
    const room = this.find(".stage").clientWidth;
    drawModule(this.find("canvas"), this, sharedScale(this, drawnCards(), room), room);
  }
}

const drawnCards = () => [...cards.values()].filter((card) => card.display);

// As many columns as the widest glass allows.
function layOut() {
  const width = Math.max(NARROWEST, usualWidth(drawnCards()) + PADDING);
  const count = Math.floor((document.body.clientWidth - PADDING + GAP) / (width + GAP));
  main.style.setProperty("--columns", Math.max(Math.min(count, cards.size), 1));
  for (const card of drawnCards()) card.draw();
}

// After a reconnection, a card that is still wanted keeps what was typed in it.
function arrange(names) {
  if (JSON.stringify(names) === JSON.stringify([...cards.keys()])) return;
  const wanted = names.map((name) => cards.get(name) ?? new Card(name));
  cards.clear();
  for (const card of wanted) cards.set(card.name, card);
  main.replaceChildren(...wanted.map((card) => card.element));
  layOut();
}

function tell(text, lost) {
  const connection = document.querySelector("#connection");
  if (connection.textContent !== text) connection.textContent = text;
  for (const element of [connection, main]) element.classList.toggle("lost", lost);
}

// EventSource can send no token, and does not notice a server that has fallen silent.
async function readEvents(answer, heard) {
  const reader = answer.body.pipeThrough(new TextDecoderStream()).getReader();
  for (let rest = "", piece; !(piece = await reader.read()).done; ) {
    heard();
    const events = (rest + piece.value).split("\n\n");
    const newest = new Map();
    rest = events.pop();
    for (const event of events) {
      const [, kind, json] = event.match(/^event: (\w+)\ndata: (.*)$/) ?? [];
      const data = kind && JSON.parse(json);
      if (kind === "displays") arrange(data);
      if (kind === "glass") newest.set(data.name, data);
    }
    await Promise.all([...newest].map(([name, display]) => cards.get(name).update(display)));
  }
}

async function watch() {
  watching.abort();
  const { signal } = (watching = new AbortController());
  // A browser allows few connections to one server, so a tab that is out of sight holds none.
  while (!signal.aborted && !document.hidden) {
    const silence = new AbortController();
    let timer, problem = "The server is out of reach.";
    const heard = () => {
      clearTimeout(timer);
      timer = setTimeout(() => silence.abort(), SILENCE);
    };
    signal.onabort = () => silence.abort();
    try {
      heard();
      const answer = await ask("events", { signal: silence.signal });
      login.hidden = answer.status !== 401;
      if (answer.status === 401) {
        tell(token ? "That token is wrong." : "This server needs its token.", true);
        return login.token.focus();
      }
      if (answer.ok) {
        tell("Live", false);
        await readEvents(answer, heard);
      } else {
        problem = await answer.text();
      }
    } catch {
      // It is tried again below.
    } finally {
      clearTimeout(timer);
    }
    if (signal.aborted) return;
    tell(`${problem} Reconnecting…`, true);
    await new Promise((resolve) => setTimeout(resolve, RETRY));
  }
}

login.onsubmit = (event) => {
  event.preventDefault();
  token = login.token.value.trim().replace(/[^!-~]/g, "?"); // a header holds only ASCII
  sessionStorage.setItem("token", token);
  login.reset();
  watch();
};
new ResizeObserver(() => requestAnimationFrame(layOut)).observe(document.querySelector("header"));
document.onvisibilitychange = watch;
watch();
