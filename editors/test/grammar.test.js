const assert = require("node:assert");
const fs = require("node:fs");
const path = require("node:path");
const test = require("node:test");
const oniguruma = require("vscode-oniguruma");
const textmate = require("vscode-textmate");

const root = path.join(__dirname, "../..");
const file = path.join(root, "editors/vscode/mltg.tmLanguage.json");
const wasm = fs.readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm"));
const grammar = new textmate.Registry({
  onigLib: oniguruma.loadWASM(wasm).then(() => oniguruma),
  loadGrammar: async () => textmate.parseRawGrammar(fs.readFileSync(file, "utf8"), file),
}).loadGrammar("source.mltg");

// Each token as its text and its innermost scope, and whether all that was opened is closed.
async function tokenize(text) {
  const tokens = [];
  let stack = textmate.INITIAL;
  for (const line of text.split("\n")) {
    const result = (await grammar).tokenizeLine(line, stack);
    for (const { startIndex, endIndex, scopes } of result.tokens) {
      tokens.push([line.slice(startIndex, endIndex), scopes.at(-1)]);
    }
    stack = result.ruleStack;
  }
  return { tokens, isClosed: stack.depth === 1 };
}

// A description, a token of it, and the start of that token's scope.
const CASES = [
  ["pub grammar calc;", "grammar", "keyword.other"],
  ["pub grammar calc;", "calc", "entity.name.namespace"],
  ["#![lookahead(2)]", "lookahead", "entity.other.attribute-name"],
  ["syntax\n{ A -> B; }", "syntax", "keyword.control.section"],
  ["syntax { A -> lexer; }", "lexer", "variable.other.rule"],
  ["syntax {\n Sum: Vec<i64> -> B; }", "Sum", "entity.name.function"],
  ["syntax {\n Parens<T> -> T; }", "Parens", "entity.name.function"],
  ["syntax { A ->\n a:B; }", "a", "variable.parameter"],
  ["syntax { A -> $ID; }", "$ID", "support.class"],
  ["syntax { A -> @; }", "@", "constant.language"],
  ['syntax { A -> B ** ","; }', "**", "keyword.operator"],
  ['syntax { A -> "}" B; }', "B", "variable.other.rule"],
  ["syntax { A -> B =>? { if x { '}' } else { y } }; }", "else", "keyword.control"],
  ["syntax { A -> B => { &'a x } C; }", "C", "variable.other.rule"],
  ["syntax { A -> B { emit(); }; }", "emit", "entity.name.function"],
  ["syntax { A -> B where { self.v = 1; }; }", "where", "keyword.control"],
  ['lexer { nested comment "(*" "*)"; }', "nested", "keyword.other"],
  ['lexer { $S = r#""[^"]*"#; }', '"[^"]*', "string.quoted.raw"],
  ['lexer { "\\"" push text; }', '\\"', "constant.character.escape"],
  ["fields { store Rom[4]: 8 { a[0]; } }", "store", "keyword.other"],
  ["fields { store Rom[0x1_F]: 8 { a[0]; } }", "0x1_F", "constant.numeric"],
  ["fields { store Rom[4]: 8 { #[signed] a[0]; } }", "signed", "entity.other.attribute-name"],
  ["facilities { Bus { left = 1 } }", "left", "variable.other"],
  ['precedence { left "+"; }', "left", "keyword.other"],
  ["attributes { inherited pos: i32 for L; }", "inherited", "keyword.other"],
  ["machine { cycle { halt(); } }", "cycle", "keyword.other"],
  ["fn twice(x: int) -> int { x * 2 }", "int", "storage.type"],
  ["/* a /* b */ syntax */", " syntax ", "comment.block"],
  ["// syntax {", "// syntax {", "comment.line"],
];

for (const [text, token, scope] of CASES) {
  test(`${token} is ${scope} in ${JSON.stringify(text)}`, async () => {
    const { tokens, isClosed } = await tokenize(text);
    assert(tokens.some(([it, its]) => it === token && its.startsWith(scope)), JSON.stringify(tokens));
    assert(isClosed);
  });
}

test("every description of the project ends at the top level", async () => {
  const names = ["examples", "tests"].flatMap((folder) =>
    fs.readdirSync(path.join(root, folder), { recursive: true }).map((name) => path.join(root, folder, name)),
  );
  const descriptions = names.filter((name) => name.endsWith(".mltg"));
  assert(descriptions.length > 5);
  for (const name of descriptions) {
    const { tokens, isClosed } = await tokenize(fs.readFileSync(name, "utf8"));
    assert(isClosed, name);
    assert(tokens.some(([it, its]) => it === "syntax" && its.startsWith("keyword.control.section")), name);
  }
});
