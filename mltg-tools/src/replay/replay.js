const TRAIL = 12; // So many cycles stay lit.
const WRITES = 6;
const OUTPUT_BYTES = 4000;
const LAST = DATA.changes.length;

const byId = (id) => document.getElementById(id);
const views = [...document.querySelectorAll(".view")];
const breakpoints = new Set(DATA.breakpoints.map((edge) => edge.join("-")));
let step = 0;
let lit = [];
let timer = null;

function add(parent, tag, text = "", className = "") {
  const element = parent.appendChild(document.createElement(tag));
  element.textContent = text;
  element.className = className;
  return element;
}

function push(map, key, value) {
  if (!map.has(key)) map.set(key, []);
  map.get(key).push(value);
}

// The number of entries of `list`, which is in the order of its steps, up to the current step.
function countUpToNow(list) {
  let [low, high] = [0, list.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (list[middle][0] <= step) low = middle + 1;
    else high = middle;
  }
  return low;
}

// For each register its values, and for all memories their writes, each with its first step.
const registers = DATA.variables.filter((variable) => variable.size === null);
const histories = new Map(registers.map((register) => [register.first, [[0, register.value]]]));
const writes = [];
DATA.changes.forEach((changes, cycle) => {
  for (const [cell, value] of changes.split(" ").filter(Boolean).map((it) => it.split(":"))) {
    (histories.get(+cell) ?? writes).push([cycle + 1, value, +cell]);
  }
});

const edgeTo = (at) => `${DATA.addresses[at - 1]}-${DATA.addresses[at]}`;
const isStop = (at) => breakpoints.has(edgeTo(at));

function goToNextRun(addresses) {
  const wanted = new Set(addresses.map(Number));
  const isWanted = (address) => wanted.has(address);
  const later = DATA.addresses.findIndex((address, at) => at > step && isWanted(address));
  const found = later >= 0 ? later : DATA.addresses.findIndex(isWanted);
  if (found >= 0) show(found);
  else byId("now").textContent = `Not run on this page: ${DATA.words[addresses[0]].text}`;
}

// What stands for each address and each edge: in each view, and in the source.
const shapes = views.map((view) => {
  const found = new Map();
  for (const element of view.querySelectorAll("[data-addresses]")) {
    const [addresses, edges] = [element.dataset.addresses, element.dataset.edges].map((list) =>
      list.split(" ").filter(Boolean),
    );
    (addresses.length ? addresses : edges).forEach((key) => push(found, key, element));
    if (addresses.length) element.addEventListener("click", () => goToNextRun(addresses));
  }
  return found;
});
const lines = DATA.files.map((file) => {
  if (DATA.files.length > 1) add(byId("source"), "h3", file.name);
  return file.text.split(/\r\n|\n|\r/).map((text, index) => {
    const line = add(byId("source"), "div", text);
    line.dataset.line = index + 1;
    return line;
  });
});
function lineOf(address) {
  const place = DATA.words[address]?.line;
  return place ? lines[place[0]][place[1] - 1] : undefined;
}
const wordsOn = new Map();
Object.keys(DATA.words).filter(lineOf).forEach((address) => push(wordsOn, lineOf(address), address));
for (const [line, addresses] of wordsOn) {
  line.classList.add("word");
  line.addEventListener("click", () => goToNextRun(addresses));
}
for (const line of DATA.breakpoints.map(([from]) => lineOf(from)).filter(Boolean)) {
  line.classList.add("cut");
  line.title = "A jump from this word is a breakpoint";
}

function reveal(element, pane) {
  if (!element) return;
  const [inner, outer] = [element.getBoundingClientRect(), pane.getBoundingClientRect()];
  if (inner.top < outer.top + 20 || inner.bottom > outer.bottom - 30) {
    pane.scrollTop += inner.top - outer.top - outer.height / 2;
  }
  if (pane.id === "graph" && (inner.left < outer.left || inner.right > outer.right - 15)) {
    pane.scrollLeft += inner.left - outer.left - Math.max(0, outer.width - inner.width) / 2;
  }
}

function lightPath() {
  const [view, address] = [shapes[byId("fold").value], DATA.addresses[step]];
  const light = (className, ...elements) => {
    for (const element of elements.flat().filter(Boolean)) {
      element.classList.add(className);
      lit.push(element);
    }
  };
  lit.forEach((element) => element.classList.remove("trail", "current"));
  lit = [];
  for (let at = Math.max(0, step - TRAIL); at < step; at++) {
    const earlier = DATA.addresses[at];
    light("trail", view.get(`${earlier}`), view.get(edgeTo(at + 1)), lineOf(earlier));
  }
  light("current", view.get(`${address}`), lineOf(address));
  const last = DATA.words[address] ? address : DATA.addresses[step - 1];
  reveal(view.get(`${last}`)?.[0], byId("graph"));
  reveal(lineOf(last), byId("source"));
}

function addValue(table, name, width, [since, value]) {
  const row = add(table, "tr", "", since === step && step > 0 ? "warn" : "");
  add(row, "td", name);
  add(row, "td", width > 1 ? `0x${value.padStart(Math.ceil(width / 4), "0")}` : value);
  add(row, "td", width > 4 ? `${BigInt(`0x${value}`)}` : "", "faint");
}

function showState() {
  byId("registers").replaceChildren();
  for (const { name, width, first } of registers) {
    const history = histories.get(first);
    addValue(byId("registers"), name, width, history[countUpToNow(history) - 1]);
  }
  byId("writes").replaceChildren();
  const count = countUpToNow(writes);
  for (const write of writes.slice(Math.max(0, count - WRITES), count).reverse()) {
    const memory = DATA.variables.findLast((it) => it.size !== null && it.first <= write[2]);
    const name = `${memory.name}[0x${(write[2] - memory.first).toString(16)}]`;
    addValue(byId("writes"), name, memory.width, write);
  }
  const written = DATA.output.slice(0, countUpToNow(DATA.output)).slice(-OUTPUT_BYTES);
  const bytes = Uint8Array.from(written.flatMap((entry) => entry[1]).slice(-OUTPUT_BYTES));
  byId("output").textContent = new TextDecoder().decode(bytes);
  byId("output").scrollTop = byId("output").scrollHeight;
}

function show(wanted) {
  step = Math.max(0, Math.min(LAST, wanted));
  const address = DATA.addresses[step];
  const word = DATA.words[address];
  const ending = address === DATA.halted ? "Halted." : `Failed: ${DATA.failure}`;
  const from = DATA.words[DATA.addresses[step - 1]]?.title;
  const stop = isStop(step) ? `Breakpoint ${from} → ${word.title}. ` : "";
  byId("now").textContent = word ? `${stop}Next: ${word.text}` : ending;
  byId("now").classList.toggle("bad", word ? isStop(step) : address !== DATA.halted);
  byId("time").value = step;
  byId("step").textContent = `step ${DATA.start + step} of ${DATA.cycles}`;
  lightPath();
  showState();
}

// The next step in `direction` that a breakpoint leads to, or else the one at `limit`.
function nextStop(direction, limit) {
  let at = step + direction;
  while ((limit - at) * direction > 0 && !isStop(at)) at += direction;
  return at;
}

function setPlaying(isPlaying) {
  clearTimeout(timer);
  timer = null;
  byId("play").textContent = isPlaying ? "Pause" : "Play";
  if (!isPlaying) return;
  const speed = +byId("speed").value;
  const stride = Math.ceil(speed / 30);
  timer = setTimeout(() => {
    const pauses = byId("pause").checked;
    show(pauses ? nextStop(1, step + stride) : step + stride);
    setPlaying(step < LAST && !(pauses && isStop(step)));
  }, (1000 * stride) / speed);
}

function showView() {
  views.forEach((view, index) => (view.hidden = index !== +byId("fold").value));
  for (const picture of views.map((view) => view.querySelector("svg"))) {
    picture.style.width = `${(picture.viewBox.baseVal.width * byId("zoom").value) / 100}px`;
  }
  show(step);
}

const moves = [
  ["first", "Home", () => 0],
  ["previous-stop", "PageUp", () => nextStop(-1, 0)],
  ["back", "ArrowLeft", () => step - 1],
  ["forward", "ArrowRight", () => step + 1],
  ["next-stop", "PageDown", () => nextStop(1, LAST)],
  ["last", "End", () => LAST],
];
for (const [id, , target] of moves) {
  byId(id).addEventListener("click", () => {
    setPlaying(false);
    show(target());
  });
}
byId("play").addEventListener("click", () => {
  if (timer === null && step === LAST) show(0);
  setPlaying(timer === null);
});
document.addEventListener("keydown", (event) => {
  const id = event.key === " " ? "play" : moves.find((move) => move[1] === event.key)?.[0];
  const isOwnKey = event.target.matches?.(id === "play" ? "input, select, button" : "input, select");
  if (!id || isOwnKey || event.ctrlKey || event.altKey || event.metaKey) return;
  event.preventDefault();
  byId(id).click();
});
byId("time").max = LAST;
byId("time").addEventListener("input", () => show(+byId("time").value));
byId("fold").addEventListener("change", showView);
byId("zoom").addEventListener("input", showView);
byId("fit").addEventListener("click", () => {
  const { width } = views[byId("fold").value].querySelector("svg").viewBox.baseVal;
  byId("zoom").value = Math.floor((100 * byId("graph").clientWidth) / width);
  showView();
});
showView();
