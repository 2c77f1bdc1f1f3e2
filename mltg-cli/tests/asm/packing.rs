//! Random layouts and words, against a model that holds one `bool` a bit.

use fastrand::Rng;

use super::Folder;

const WORDS: usize = 24;

struct Field {
    /// The word's bit for each bit of the value, lowest first.
    places: Vec<usize>,
    is_signed: bool,
    default: Option<i128>,
}

struct Model {
    width: usize,
    fields: Vec<Field>,
    /// The bits from here up are active low.
    inverted_from: usize,
    /// Whether the top bit is an odd, or an even, parity bit.
    parity: Option<bool>,
}

impl Field {
    fn value(&self, bits: &[bool]) -> Option<i128> {
        let own: Vec<bool> = self.places.iter().map(|&place| bits[place]).collect();
        let sign = self.is_signed && own[own.len() - 1];
        let value =
            own.iter().rev().fold(-i128::from(sign), |all, &bit| all << 1 | i128::from(bit));
        let fits = own.iter().skip(127).all(|&bit| bit == sign);
        Some(value).filter(|&value| fits && value != i128::MIN)
    }

    fn put(&self, bits: &mut [bool], value: i128) {
        for (index, &place) in self.places.iter().enumerate() {
            bits[place] = value >> index.min(127) & 1 == 1;
        }
    }
}

impl Model {
    /// The model, and its store as a description writes it.
    fn new(random: &mut Rng, width: usize) -> (Self, String) {
        let parity = random.bool().then(|| random.bool());
        let (top, first) = (
            width - usize::from(parity.is_some()),
            random.choice([None, Some(0), Some(1)]).unwrap(),
        );
        let number = |bit: usize| first.map_or(bit, |first| first + width - 1 - bit);
        let inverted_from = random.usize(1..top);
        // Defaults come from one pattern, so that those of overlapping fields agree.
        let pattern: Vec<bool> = (0..width).map(|_| random.bool()).collect();
        let (mut fields, mut text) = (Vec::new(), String::new());
        for index in 0..8 {
            let is_low = random.bool();
            let side = if is_low { inverted_from..top } else { 0..inverted_from };
            let (mut parts, mut start) = (Vec::new(), random.usize(side.clone()));
            while start < side.end && (parts.is_empty() || parts.len() < 3 && random.bool()) {
                let longest = random.choice([3, 40, 70, 140]).unwrap();
                parts.push(start..side.end.min(start + random.usize(1..=longest)));
                start = parts[parts.len() - 1].end + random.usize(..20);
            }
            random.shuffle(&mut parts);
            let ranges: Vec<_> = parts
                .iter()
                .map(|it| format!("{}:{}", number(it.end - 1), number(it.start)))
                .collect();
            let places = parts.into_iter().rev().flatten().collect();
            let mut field = Field { places, is_signed: random.bool(), default: None };
            field.default = field.value(&pattern).filter(|_| random.bool());
            text += if field.is_signed { "#[signed] " } else { "" };
            text += if is_low { "#[active_low] " } else { "" };
            let default = field.default.map_or(String::new(), |value| format!(" = {value}"));
            text += &format!("f{index}[{}]{default};\n", ranges.join(", "));
            fields.push(field);
        }
        if let Some(is_odd) = parity {
            text +=
                &format!("#[parity({})] p[{}];", if is_odd { "odd" } else { "even" }, number(top));
        }
        let attribute = first.map_or(String::new(), |first| format!("#[msb_first({first})]"));
        let text = format!("{attribute} store S[{}]: {width} {{\n{text} }}", WORDS + 1);
        (Self { width, fields, inverted_from, parity }, text)
    }

    fn word(&self, settings: &[(usize, i128)]) -> String {
        let (mut bits, mut is_set) = (vec![false; self.width], vec![false; self.width]);
        for &(index, value) in settings {
            self.fields[index].put(&mut bits, value);
            self.fields[index].put(&mut is_set, -1);
        }
        let mut is_low = vec![false; self.width];
        for field in &self.fields {
            if let Some(default) =
                field.default.filter(|_| field.places.iter().all(|&it| !is_set[it]))
            {
                field.put(&mut bits, default);
            }
            field.places.iter().for_each(|&place| is_low[place] = place >= self.inverted_from);
        }
        bits.iter_mut().zip(is_low).for_each(|(bit, is_low)| *bit ^= is_low);
        if let Some(is_odd) = self.parity {
            bits[self.width - 1] = (bits.iter().filter(|&&bit| bit).count() % 2 == 1) != is_odd;
        }
        bits.iter().rev().map(|&bit| if bit { '1' } else { '0' }).chain(['\n']).collect()
    }
}

#[test]
fn packing_agrees_with_a_model() {
    let random = &mut Rng::with_seed(2);
    let arm = |n| {
        format!(r#""f{n}" v:Value {{ f{n} = v; assert(f{n} == v, "f{n} reads back wrong"); }}"#)
    };
    let syntax = format!(
        r#"syntax {{
            -> Program;
            Program -> (Setting* ";" {{ emit(); }})*;
            Setting -> {};
            Value: int -> $NUM | "-" n:$NUM {{ -n }} | "late" v:Value {{ here() - here() + v }};
        }}"#,
        (0..8).map(arm).collect::<Vec<_>>().join(" | ")
    );
    for width in [4, 36, 63, 64, 65, 66, 100, 127, 128, 129, 130, 192, 193, 260, 1024].repeat(4) {
        let (model, store) = Model::new(random, width);
        let (mut source, mut expected) = (String::new(), String::new());
        for _ in 0..WORDS {
            // The values of one word come from one pattern, so that overlapping fields agree.
            let (length, high) = (random.usize(..=2 * width), random.bool());
            let bits: Vec<bool> =
                (0..width).map(|at| if at < length { random.bool() } else { high }).collect();
            let chosen = (0..random.usize(..5)).map(|_| random.usize(..8));
            let settings: Vec<_> =
                chosen.filter_map(|it| Some((it, model.fields[it].value(&bits)?))).collect();
            for (index, value) in &settings {
                source +=
                    &format!("f{index} {}{value} ", if random.u8(..3) == 0 { "late " } else { "" });
            }
            source += ";\n";
            expected += &model.word(&settings);
        }
        let folder = Folder::new(&format!("grammar g; fields {{ {store} }} {syntax}"), &source);
        assert_eq!(
            folder.asm("--format memb").text(),
            expected + &model.word(&[]),
            "{store}\n{source}"
        );
    }
}

#[test]
fn a_field_with_inner_fields_has_a_default() {
    let description = r#"grammar g;
        fields { store S[2]: 8 { alu[7:0] = 0x81 { shift[7:6]; op[5:0]; } } }
        syntax { -> P; P -> (";" { emit(); } | "op" { alu.op = 2; })*; }"#;
    assert_eq!(Folder::new(description, "op; ;").asm("").out, "02\n81\n");
}
