use mltg::mltg_grammar;

mltg_grammar! {
    grammar shapes;
    attributes {
        inherited at: usize for Item;
        synthesized shown: String for Top, Item;
        synthesized width: usize for Item;
    }
    syntax {
        -> Top;
        Top -> "option" item:Item? mark:"!"? where {
                   item.at = 7;
                   self.shown = format!("{:?} {mark:?}", item.shown);
               }
             | "list" items:Item ** "," where {
                   items.at = thread(100, items.at + items.width);
                   self.shown = format!("{:?} {}", items.shown, after(items.at));
               }
             | "back" (item:Item | dots:".")+ where {
                   item.at = thread_back(0, item.at + 1);
                   self.shown = format!("{:?} {}", item.shown, dots.iter().flatten().count());
               }
             | "rows" ("[" item:Item* "]")* where {
                   item.at = thread(0, item.at + 1);
                   self.shown = format!("{:?}", item.shown);
               }
             | "pairs" first:Item (a:Item "=" b:Item where { a.at = first.width; b.at = a.width; })* where {
                   first.at = a.width.iter().sum();
                   self.shown = format!("{} {} {}", first.shown, a.shown.concat(), b.shown.concat());
               }
             | "ways" item:Item ("+" where { self.shown = item.shown; } | "-" n:$NUM where { self.shown = n.to_owned(); })
               sign:("<" | ">") where { item.at = sign.len() + usize::from(sign == ">"); }
             | "counts" head:Item[2] tail:(Item ";")* rest:Item[0..=2] "." where {
                   head.at = 1;
                   tail.at = 2;
                   rest.at = 3;
                   self.shown = [head.shown, tail.shown, rest.shown].concat().concat();
               }
             | "between" $NUM ++ (item:Item) where { item.at = 0; self.shown = format!("{:?}", item.width); }
             | "many" a:"a"? b:"b"? c:"c"? d:"d"? e:"e"? f:"f"? g:"g"? h:"h"? i:"i"? j:"j"? k:"k"? l:"l"? item:Item where {
                   item.at = [a, b, c, d, e, f, g, h, i, j, k, l].iter().flatten().count();
                   self.shown = format!("{} {c:?} {l:?}", item.shown);
               };
        Item -> name:$ID where { self.width = name.len(); self.shown = format!("{name}@{}", self.at); };
    }
}

fn shown(input: &str) -> String {
    shapes::evaluate(input).unwrap().shown
}

#[test]
fn an_option_gives_an_option() {
    assert_eq!(shown("option x"), r#"Some("x@7") None"#);
    assert_eq!(shown("option !"), r#"None Some("!")"#);
    assert_eq!(shown("many a c k x"), r#"x@3 Some("c") None"#);
}

#[test]
fn a_thread_runs_along_a_list() {
    assert_eq!(shown("list x, yyy, zz"), r#"["x@100", "yyy@101", "zz@104"] 106"#);
    assert_eq!(shown("list"), "[] 100");
    assert_eq!(shown("back x . y z ."), r#"[Some("x@2"), None, Some("y@1"), Some("z@0"), None] 2"#);
    assert_eq!(shown("rows [x y] [] [z]"), r#"[["x@0", "y@1"], [], ["z@2"]]"#);
}

#[test]
fn equations_stand_inside_groups_too() {
    assert_eq!(shown("pairs top xx = y zzz = w"), "top@5 xx@3zzz@3 y@2w@3");
    assert_eq!(shown("ways x + >"), "x@2");
    assert_eq!(shown("ways x - 42 <"), "42");
}

#[test]
fn neighbouring_lists_of_one_symbol_are_told_apart() {
    assert_eq!(shown("counts p q r; s; t u ."), "p@1q@1r@2s@2t@3u@3");
    assert_eq!(shown("counts p q r ."), "p@1q@1r@3");
    assert_eq!(shown("between 1 xx 2 y 3"), "[None, Some(2), Some(1)]");
}

#[test]
fn half_a_million_items() {
    assert!(shown(&format!("list {}x", "x,".repeat(499_999))).ends_with(r#""x@500099"] 500100"#));
}
