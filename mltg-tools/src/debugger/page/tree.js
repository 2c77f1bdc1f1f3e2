// The input and the tree. Only what is unfolded is drawn, and users' text goes in as text nodes.

const OPEN_ROWS = 40, BLOCK = 25, MOST_DEPTH = 40;
const view = { chosen: null, node: null, top: 0, open: new Set(), needed: new Set(), affected: new Set(), wrong: null };
const $ = id => document.getElementById(id);

function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children.flat().filter(child => child !== null && child !== false));
  return element;
}

const shorten = (text, most) => text.length > most ? text.slice(0, most - 1).toWellFormed() + "…" : text;
const textOf = node => DATA.input.slice(node.start, node.stop);
const isShown = step => !step.isHidden && (step.kind === "inherited" || step.kind === "synthesized" || step.kind === "report" && step.content.length > 0);

// Groups and lists have no rows: what they hold belongs to the rule above.
for (const node of nodes) {
  node.above = node.parent === null ? null : nodes[node.parent].rule;
  node.rule = node.alternative === null ? node.above : node.id;
  if (node.rule === node.id && node.above !== null) nodes[node.above].children.push(node.id);
}
for (const step of steps.filter(isShown)) nodes[nodes[step.holder].rule].steps.push(step.id);
for (let rows = 1, queue = [0]; queue.length;) {
  const { id, children } = nodes[queue.shift()];
  if (id > 0 && rows + children.length > OPEN_ROWS) continue;
  view.open.add(id);
  rows += Math.min(children.length, BLOCK);
  if (children.length <= BLOCK) queue.push(...children);
}

function positionOf(offset) {
  const lines = DATA.input.slice(0, offset).split("\n");
  return `${lines.length}:${[...lines.at(-1)].length + 1}`;
}

function closure(id, next) {
  const found = new Set();
  for (const open = [id]; open.length;) {
    for (const other of steps[open.pop()][next]) if (!found.has(other)) found.add(other), open.push(other);
  }
  return found;
}

function chip(id) {
  const { kind, name } = steps[id];
  const role = id === view.chosen ? "chosen" : view.needed.has(id) ? "needed" : view.affected.has(id) ? "affected" : "";
  const arrow = { inherited: "↓", synthesized: "↑" }[kind] ?? "!";
  const className = `value ${role} ${id === view.wrong ? "wrong" : ""}`;
  return make("button", { className, onclick: () => choose(id) }, `${arrow}${name} = ${shorten(valueOf(id), 24)}`);
}

function toggle(key, isLeaf) {
  const isOpen = view.open.has(key);
  const onclick = () => (isOpen ? view.open.delete(key) : view.open.add(key), drawTree());
  return make("button", { className: "toggle", disabled: isLeaf, ariaLabel: isOpen ? "fold" : "unfold", onclick }, isLeaf ? "·" : isOpen ? "▾" : "▸");
}

// A long run of children is split into blocks, and those into blocks again.
function blockSize(count) {
  let size = 1;
  while (count > size * BLOCK) size *= BLOCK;
  return size;
}

function drawChildren(node, first, end, depth) {
  const size = blockSize(end - first), rows = [];
  for (let from = first; from < end; from += size) {
    const to = Math.min(from + size, end), key = `${node.id} ${from} ${size}`;
    rows.push(size === 1 ? drawNode(nodes[node.children[from]], depth) : make("div", {},
      make("div", { className: "row faint" }, toggle(key, false), `${from + 1} to ${to}, from ${positionOf(nodes[node.children[from]].start)}`),
      view.open.has(key) && drawChildren(node, from, to, depth)));
  }
  return make("div", { className: "children" }, rows);
}

function drawNode(node, depth) {
  const own = node.steps.toSorted((a, b) => (steps[b].kind === "inherited") - (steps[a].kind === "inherited"));
  const row = make("div", { className: node.id === view.node ? "row current" : "row" },
    toggle(node.id, node.children.length === 0), make("b", { title: node.alternative }, node.symbol),
    make("span", { className: "faint" }, shorten(textOf(node).slice(0, 200).replace(/\s+/g, " "), 22)), own.map(chip));
  if (!view.open.has(node.id) || node.children.length === 0) return row;
  const deeper = () => make("button", { onclick: () => (view.top = node.id, drawTree()) }, "go deeper");
  return make("div", {}, row, depth < MOST_DEPTH ? drawChildren(node, 0, node.children.length, depth + 1) : deeper());
}

function drawTree() {
  const up = () => {
    for (let level = 0; level < MOST_DEPTH / 2 && view.top > 0; level++) view.top = nodes[view.top].above;
    drawTree();
  };
  $("tree").replaceChildren(make("div", {}, view.top > 0 && make("button", { onclick: up }, "go up"), drawNode(nodes[view.top], 0)));
}

// Unfolds the way to a node, and marks its text.
function reveal(id, start = nodes[id].start) {
  view.node = view.top = nodes[id].rule;
  for (let depth = 0; view.top > 0 && depth < MOST_DEPTH - 4; depth++) {
    const { id: above, children } = nodes[nodes[view.top].above], index = children.indexOf(view.top);
    for (let size = blockSize(children.length); size > 1; size /= BLOCK) view.open.add(`${above} ${index - index % size} ${size}`);
    view.open.add(view.top = above);
  }
  const mark = make("mark", {}, DATA.input.slice(start, nodes[id].stop));
  $("input").replaceChildren(DATA.input.slice(0, start), mark, DATA.input.slice(nodes[id].stop));
  drawTree();
  for (const [panel, element] of [[$("source"), mark], [$("outline"), document.querySelector(".row.current")]]) {
    const offset = element.getBoundingClientRect().top - panel.getBoundingClientRect().top;
    if (offset < 0 || offset > panel.clientHeight - 30) panel.scrollTop += offset - panel.clientHeight / 3;
  }
}

function choose(id, start) {
  Object.assign(view, { chosen: id, needed: closure(id, "inputs"), affected: closure(id, "readers") });
  drawChosen(id);
  reveal(steps[id].holder, start);
}

$("input").onclick = () => {
  const { anchorNode, anchorOffset, isCollapsed } = getSelection();
  if (!isCollapsed || !$("input").contains(anchorNode)) return;
  const before = new Range();
  before.setStart($("input"), 0);
  before.setEnd(anchorNode, anchorOffset);
  const offset = before.toString().length;
  const node = nodes.findLast(it => it.alternative !== null && it.start <= offset && offset < it.stop) ?? nodes[0];
  node.steps.length ? choose(node.steps.at(-1)) : reveal(node.id);
};
