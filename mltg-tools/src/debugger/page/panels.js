// The chosen value, and the questions.

const MOST_NEIGHBOURS = 30;
const turns = [];

function foldable(text) {
  if (text.length <= 80) return text;
  const details = make("details", {}, make("summary", {}, shorten(text, 60)));
  details.addEventListener("toggle", () => details.append(make("pre", {}, text)), { once: true });
  return details;
}

const table = rows => make("table", { className: "values" }, rows.map(cells => make("tr", {}, cells.map(cell => make("td", {}, cell)))));
const faint = text => make("span", { className: "faint" }, text);
const placeOf = node => `${node.symbol} at ${positionOf(node.start)}`;
const alternativeOf = step => nodes[nodes[step.node].rule].alternative;

// The nearest values that have a place in the tree.
function neighbours(id, next) {
  const found = [], seen = new Set();
  for (const open = [...steps[id][next]]; open.length;) {
    const other = open.pop();
    if (!seen.has(other)) isShown(steps[other]) ? found.push(other) : steps[other][next].forEach(it => open.push(it));
    seen.add(other);
  }
  const rows = found.sort((a, b) => a - b).slice(0, MOST_NEIGHBOURS).map(it => [faint(placeOf(nodes[steps[it].holder])), chip(it)]);
  const more = found.length - rows.length;
  return [table(rows), found.length === 0 && faint("nothing"), more > 0 && faint(`and ${more} more`)];
}

function drawChosen(id) {
  let source = steps[id];
  while (source.equation?.job === "pass" && source.inputs.length) source = steps[source.inputs[0]];
  const count = found => [...found].filter(it => isShown(steps[it])).length;
  const side = (title, found, next) => make("div", {}, make("h2", {}, `${title} (${count(found)} in all)`), neighbours(id, next));
  $("chosen").replaceChildren(make("div", {},
    make("h2", {}, "Chosen value"),
    table([[faint(placeOf(nodes[steps[id].holder])), `${steps[id].name} =`, foldable(valueOf(id))]]),
    isWritten(source.id) && make("p", { className: "mono" }, faint(source.equation.place + " "), source.equation.text),
    make("div", { className: "sides" }, side("It depends on", view.needed, "inputs"), side("It is read by", view.affected, "readers"))));
}

function answer(topic, ...facts) {
  turns.push({ topic, facts: [["asked", topic.step], ...facts] });
  ask();
}

function drawQuestion(topic, left) {
  const { step, inputs, settled, isCall, isCircular, bound } = topic;
  const node = nodes[steps[step].holder], known = settled === null ? null : nodes[steps[settled].holder];
  const first = 1 + (known?.items ?? 0);
  const start = known ? node.stop - DATA.input.slice(known.stop, node.stop).trimStart().length : node.start;
  const value = known ? `[${itemsOf(step).slice(first - 1).join(", ")}]` : valueOf(step);
  const items = !node.items ? "" : node.items > first ? `Items ${first} to ${node.items} of ` : `Item ${first} of `;
  const button = (id, label, title, ...facts) => make("button", { id, title, onclick: () => answer(topic, ...facts) }, label);
  const given = (input, index) => [faint("given"), `${isCall ? "" : "outer."}${steps[input].name} =`,
    [foldable(valueOf(input)), " ", !isCircular && button(`input-${index}`, "this is wrong", "It is not what it should be here", ["wrong", input, null])]];
  $("ask").replaceChildren(make("div", {},
    make("h2", {}, `Question ${turns.filter(turn => !turn.isImplied).length + 1}${left ? ` · ${left} computations left` : ""}`),
    DATA.symptom !== null && make("p", { className: "bad" }, `In the ${placeOf(nodes[steps[DATA.symptom[0]].holder])}, ${DATA.symptom[1]}.`),
    make("p", { id: "subject", className: "mono" }, `${items}${node.symbol} at ${positionOf(start)}`),
    make("pre", { className: "piece" }, DATA.input.slice(start, node.stop) || "(empty)"),
    table([...inputs.map(given), [faint(steps[step].kind === "inherited" ? "gets" : "gives"), `${steps[step].name} =`, foldable(value)]]),
    !isCall && inputs.length > 0 && make("p", {}, faint(`outer is the ${placeOf(nodes[bound])}`)),
    make("p", {}, inputs.length ? "Is that right, for what is given?" : "Is that right?"),
    make("div", { className: "answers" },
      button("yes", "Yes", "", [isCall ? "call" : "value", step]),
      button("no", "No", "", ["wrong", step, bound]),
      inputs.length > 0 && button("right", "Right anyway", "The value is right here, whatever is given", ["value", step]),
      inputs.length > 0 && !isCircular && button("wrong", "Wrong anyway", "The value is wrong here, whatever is given", ["wrong", step, null]),
      button("unknown", "I don't know", ""), undoButton())));
  choose(step, start);
}

function undoButton() {
  const onclick = () => {
    while (turns.pop().isImplied);
    ask();
  };
  return make("button", { id: "undo", disabled: turns.length === 0, onclick }, "Undo");
}

function drawDiagnosis(search) {
  const byEquation = new Map(search.suspects().toReversed().map(id => [steps[id].equation.place + steps[id].equation.text, steps[id]]));
  const suspects = [...byEquation.values()].sort((a, b) => a.equation.line - b.equation.line);
  const none = search.focus === null ? "No result was found wrong" : "No equation is left: the answers contradict each other, or an error is missing";
  const title = [none, "The fault is in this equation"][suspects.length] ?? `The fault is in one of these ${suspects.length} equations`;
  const draw = step => make("div", { className: "suspect" },
    make("code", { className: "bad" }, step.equation.text),
    make("p", { className: "mono" }, faint(`${step.equation.place}, in ${alternativeOf(step)}`)),
    table([...step.reads.map((read, index) => [faint("it read"), `${step.equation.reads[index]} =`, foldable(readValue(read))]),
      [faint("it gave"), "", foldable(valueOf(step.id))]]));
  $("ask").replaceChildren(make("h2", { id: "verdict" }, title), ...suspects.map(draw), make("div", { className: "answers" }, undoButton()));
  suspects.length ? choose(suspects[0].id) : reveal(0);
}

// An answer about a call holds for the same text with the same values, unless it read a span.
function implied(topic) {
  const readsSpan = id => steps[id].kind !== "report" && steps[id].reads.some(read => /^\d+\.\./.test(read));
  const key = ({ step, inputs }) => JSON.stringify([nodes[steps[step].holder].symbol, textOf(nodes[steps[step].holder]), ...[step, ...inputs].map(it => [steps[it].name, valueOf(it)])]);
  const earlier = topic.isCall && turns.find(({ topic: other, facts }) => other.isCall && key(other) === key(topic)
    && (facts[1]?.[0] === "call" || facts[1]?.[0] === "wrong" && facts[1][2] !== null));
  if (!earlier || [topic.step, ...closure(topic.step, "inputs")].some(id => isUnder(id, topic.bound) && readsSpan(id))) return null;
  return [["asked", topic.step], [earlier.facts[1][0], topic.step, topic.bound]];
}

function ask() {
  for (;;) {
    const search = new Search([...DATA.facts, ...turns.flatMap(turn => turn.facts)]);
    const topic = search.next(), facts = topic && implied(topic);
    view.wrong = search.focus;
    if (!facts) return topic ? drawQuestion(topic, search.suspects().length) : drawDiagnosis(search);
    turns.push({ topic, facts, isImplied: true });
  }
}

ask();
