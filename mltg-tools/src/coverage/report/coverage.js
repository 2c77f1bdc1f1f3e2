const report = DATA.report;
const main = document.querySelector("main");

// Children that are strings become text nodes, so that nothing of the user's is read as HTML.
function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  for (const child of children.flat()) if (child !== null) element.append(child);
  return element;
}
const code = (text, className = "") => make("code", { className }, text);
const faint = (text) => make("span", { className: "faint" }, text);
const cell = (content, className = "") => make("td", { className }, content);
const lineLink = (line, text = `line ${line}`) => make("a", { href: `#line-${line}` }, text);
const joined = (parts) => parts.flatMap((part, index) => (index ? [", ", part] : [part]));

function bar(percent) {
  const filled = make("i", {});
  filled.style.width = `${percent}%`;
  return make("span", { className: "bar" }, filled);
}

function files(numbers) {
  const names = numbers.map((number) => report.files[number].file).join(", ");
  if (numbers.length <= 3) return faint(names);
  return make("details", { className: "faint" }, make("summary", {}, `${numbers.length} files`), names);
}

function table(headings, rows) {
  const head = make("tr", {}, headings.map((text) => make("th", {}, text)));
  return make("table", {}, headings.length ? head : null, rows.map((cells) => make("tr", {}, cells)));
}

function section(id, title, ...content) {
  main.append(make("section", { id }, make("h2", {}, title), content));
}

function tableSection(id, title, headings, rows) {
  if (rows.length) section(id, title, table(headings, rows));
}

function partRow(part) {
  const text = cell(code(part.text));
  if (part.status === "covered") return [cell(`${part.hits}`, "good"), text, cell(files(part.files))];
  if (part.status === "impossible") return [cell("–", "faint"), text, cell(faint("cannot happen"))];
  if (part.status === "excluded") {
    const reached = part.hits ? " It was reached all the same." : "";
    return [cell("excluded", part.hits ? "warn" : "faint"), text, cell(faint(part.reason + reached))];
  }
  const example = part.example === null ? faint("no text was found that the lexer reads this way")
    : part.example === "" ? faint("an empty input") : code(part.example, "example");
  return [cell("gap", "bad"), text, cell(example)];
}

function ruleBody(rule) {
  const rank = { gap: 0, covered: 1, excluded: 2, impossible: 3 };
  const parts = [...rule.combinations, ...rule.repetitions].sort((a, b) => rank[a.status] - rank[b.status]);
  const facts = [`Complexity ${rule.complexity}`];
  if (rule.impossible !== "0") facts.push(`${rule.impossible} cannot happen`);
  if (rule.excluded !== "0") facts.push(`${rule.excluded} excluded`);
  const users = rule.used_in.map((use) => lineLink(use.line, `${use.rule}:${use.line}`));
  return make("div", {},
    make("p", {}, `${facts.join(", ")}. Used ${rule.hits} times. Defined at `, lineLink(rule.line), ". ",
      users.length ? ["Used in ", ...joined(users), "."] : []),
    rule.groups.map((group) => make("p", {}, code(group.text), faint(` is taken ${group.hits.join(" | ")} times`))),
    table(["", "Part", "A shortest input, or the files that reach it"], parts.map(partRow)),
    rule.unlisted === "0" ? null : make("p", {}, faint(`And ${rule.unlisted} more gaps.`)));
}

// A rule's rows are made when it is first opened, as there can be very many.
function ruleEntry(rule, index) {
  const share = DATA.shares[index];
  const entry = make("details", { className: "rule" }, make("summary", {},
    code(rule.name), make("span", { className: "share" }, share.text), bar(share.percent)));
  entry.addEventListener("toggle", () => entry.append(ruleBody(rule)), { once: true });
  return { entry, name: rule.name.toLowerCase(), hasGaps: share.percent < 100 };
}

main.append(make("div", { id: "summary" },
  make("b", {}, `${(Math.floor(report.percent * 10) / 10).toFixed(1)}%`), bar(report.percent), DATA.summary));

tableSection("needs", "Needs", ["Cases", "Needed", "Part"], report.needs.map((need) => [
  need.met === null ? cell("at a higher order", "faint") : cell(`${need.cases}`, need.met ? "good" : "bad"),
  cell(`${need.needed}`), cell(code(need.part))]));

if (report.changes) {
  const rows = (sign, className, parts) => parts.map((part) => [cell(sign, className), cell(code(part))]);
  const all = [...rows("lost", "bad", report.changes.lost), ...rows("gained", "good", report.changes.gained)];
  section("changes", "Against the earlier counts", all.length ? table([], all) : "Nothing was gained or lost.");
}

const entries = report.rules.map(ruleEntry).sort((a, b) => b.hasGaps - a.hasGaps);
const search = make("input", { type: "search", placeholder: "Find a rule", ariaLabel: "Find a rule" });
const onlyGaps = make("input", { type: "checkbox" });
search.oninput = onlyGaps.onchange = () => {
  for (const { entry, name, hasGaps } of entries) {
    entry.hidden = !name.includes(search.value.toLowerCase()) || (onlyGaps.checked && !hasGaps);
  }
};
section("rules", "Rules, those with gaps first",
  make("div", { id: "tools" }, search, make("label", {}, onlyGaps, " Only rules with gaps")),
  ...entries.map((it) => it.entry));

tableSection("errors", "Errors", ["Kind", "Rule", "Count", "Files"], report.errors.map((error) => [
  cell(error.kind), cell(code(error.rule ?? "")), cell(`${error.hits}`), cell(files(error.files))]));
tableSection("incorrect", "Incorrect inputs", ["File", "First error"],
  report.files.filter((it) => it.error !== null).map((it) => [cell(code(it.file)), cell(it.error)]));
tableSection("messages", "The description's own messages", ["Raised", "Message", "Place", "Files"],
  report.messages.map((message) => [message.hits ? cell(`${message.hits}`, "good") : cell("never", "bad"),
    cell(code(message.text)), cell(lineLink(message.line)), cell(files(message.files))]));
tableSection("fields", "Fields", ["Field", "Values used", "Untried"], report.fields.map((field, index) => {
  const { used, lack } = DATA.fields[index];
  return [cell(code(field.name)), cell(used), cell(lack ?? "", lack ? "bad" : "")];
}));
tableSection("facilities", "Facilities", ["Class", "Members, with their uses"], report.facilities.map((it) => [
  cell(code(it.class)),
  cell(joined(it.members.map((member) => code(`${member.name} ${member.hits}`, member.hits ? "good" : "bad"))))]));

const source = make("table", {}, make("tr", {}, ["Line", "Uses", "Parts", ""].map((text) => make("th", {}, text))));
DATA.source.forEach(([text, hits, share, isWhole], index) => {
  const className = share === undefined ? "" : isWhole ? "good" : hits ? "warn" : "bad";
  source.append(make("tr", { id: `line-${index + 1}` },
    cell(`${index + 1}`, "faint"), cell(`${hits ?? ""}`, className), cell(share ?? "", className), cell(text)));
});
section("source", "Description", make("div", { className: "panel" }, source));
