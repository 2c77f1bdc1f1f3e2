// The run, and the search of `search.rs`. A test checks that both ask the same questions.

const nodes = DATA.nodes.map(([symbol, start, stop, parent, end, alternative, items], id) =>
  ({ id, symbol, start, stop, parent, end, alternative, items, children: [], steps: [] }));
const steps = DATA.steps.map(([node, holder, name, kind, isHidden, isCall, equation, content, reads, cycle], id) => ({
  id, node, holder, name, kind, isHidden, isCall, content, reads, cycle,
  equation: DATA.equations[equation], inputs: reads.filter(read => typeof read === "number"), readers: [],
}));
for (const step of steps) for (const input of step.inputs) steps[input].readers.push(step.id);

const isWritten = id => steps[id].equation?.job === "written";
const isUnder = (id, top) => top <= steps[id].node && steps[id].node < nodes[top].end;
const readValue = read => typeof read === "number" ? valueOf(read) : read;

function itemsOf(id) {
  const items = [];
  for (; steps[id].reads.length === 2; id = steps[id].reads[0]) items.push(readValue(steps[id].reads[1]));
  return items.reverse();
}

function errorsOf(id) {
  const errors = [];
  for (const open = [id]; open.length;) {
    const step = steps[open.pop()];
    if (step.kind === "report") errors.push(...step.content);
    else open.push(...step.inputs.toReversed());
  }
  return errors;
}

function valueOf(id) {
  for (;;) {
    const { kind, content, equation, reads } = steps[id];
    if (kind === "report" || kind === "errors") return `[${errorsOf(id).map(it => JSON.stringify(it)).join(", ")}]`;
    if (content !== null) return content;
    if (equation.job === "some") return `Some(${readValue(reads[0])})`;
    if (equation.job === "none") return "None";
    if (equation.job === "push" || equation.job === "list") return `[${itemsOf(id).join(", ")}]`;
    if (typeof reads[0] !== "number") return reads[0] ?? "()";
    id = reads[0];
  }
}

function inputsWithin(id, top) {
  const seen = new Set([id]), inputs = [];
  for (const open = [id]; open.length;) {
    for (const input of steps[open.pop()].inputs) {
      if (!seen.has(input)) (isUnder(input, top) ? open : inputs).push(input);
      seen.add(input);
    }
  }
  return inputs.sort((a, b) => (steps[a].name > steps[b].name) - (steps[a].name < steps[b].name));
}

class Search {
  constructor(facts) {
    Object.assign(this, { focus: DATA.symptom?.[0] ?? null, bound: null, asked: new Set(), trusted: new Map() });
    for (const [kind, step, bound] of facts) {
      if (kind === "asked") this.asked.add(step);
      else if (kind === "wrong") Object.assign(this, { focus: step, bound });
      else this.trusted.set(step, kind === "call" ? inputsWithin(step, steps[step].holder) : []);
    }
  }

  reach(focus, bound, supposed, itsInputs) {
    const reached = [], seen = new Set();
    for (const open = [[focus, 0]]; open.length;) {
      const [step, through] = open.pop();
      if (seen.has(step) || bound !== null && !isUnder(step, bound)) continue;
      seen.add(step);
      const trusted = step === supposed ? itsInputs : this.trusted.get(step);
      for (const input of trusted ?? steps[step].inputs) open.push([input, reached.length]);
      reached.push({ step, through, isSuspect: !trusted && isWritten(step) });
    }
    return reached;
  }

  suspects() {
    return this.focus === null ? [] : this.reach(this.focus, this.bound).filter(it => it.isSuspect).map(it => it.step);
  }

  topic(step) {
    const { isCall, holder, cycle } = steps[step];
    const bound = isCall ? holder : this.bound;
    const inputs = bound === null ? [] : inputsWithin(step, bound);
    const isPush = id => steps[id].equation?.job === "push";
    let part = step;
    while (isPush(part) && !this.trusted.has(part)) part = steps[part].inputs[0];
    const isCircular = cycle !== null && inputs.some(input => steps[input].cycle === cycle);
    return { step, isCall, bound, inputs, isCircular, settled: isPush(part) ? part : null };
  }

  next() {
    const isOpen = step => !this.asked.has(step) && !this.trusted.has(step);
    if (this.focus === null) return DATA.results.filter(isOpen).map(step => this.topic(step))[0];
    const reached = this.reach(this.focus, this.bound);
    const count = reached => reached.reduce((sum, it) => sum + it.isSuspect, 0);
    const total = count(reached), below = reached.map(it => +it.isSuspect);
    for (let position = reached.length - 1; position > 0; position--) below[reached[position].through] += below[position];
    const before = new Uint32Array(nodes.length + 1);
    for (const it of reached) before[steps[it.step].node + 1] += it.isSuspect;
    for (let node = 0; node < nodes.length; node++) before[node + 1] += before[node];
    const byKeys = (a, b) => a.key.reduce((order, part, index) => order || part - b.key[index], 0);
    for (const isCall of total > 1 ? [true, false] : []) {
      const candidates = reached.flatMap(({ step, isSuspect }, position) => {
        const { holder, kind } = steps[step];
        const under = isCall ? before[nodes[holder].end] - before[holder] : total;
        const isValue = isSuspect && step !== this.focus && (kind === "inherited" || kind === "synthesized");
        const fits = isOpen(step) && steps[step].isCall === isCall && (isCall || isValue) && under > 0;
        return fits ? [{ step, key: [Math.abs(2 * Math.min(below[position], under) - total), step] }] : [];
      }).sort(byKeys);
      for (let first = 0; first < candidates.length; first += DATA.compared) {
        const [best] = candidates.slice(first, first + DATA.compared).flatMap(({ step }) => {
          const topic = this.topic(step);
          const ifRight = count(this.reach(this.focus, this.bound, step, isCall ? topic.inputs : []));
          const ifWrong = count(this.reach(step, topic.bound));
          return ifRight > 0 && ifWrong > 0 ? [{ topic, key: [Math.max(ifRight, ifWrong), ifWrong, step] }] : [];
        }).sort(byKeys);
        if (best) return best.topic;
      }
    }
  }
}
