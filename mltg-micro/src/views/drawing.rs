//! The layout of each word, as SVG.

use mltg_runtime::layout::{Layout, StoreId};

use super::picture::{Strip, notes};
use super::{heading, quoted};

/// A word wider than the first is cut into bands of the second.
const MOST_BITS_UNCUT: u32 = 48;
const BITS_A_BAND: u32 = 32;

/// In pixels: the width of a bit, of a letter and of the margin, and the least height of a field.
const BIT: u32 = 24;
const LETTER: u32 = 8;
const MARGIN: u32 = 16;
const LOWEST: u32 = 32;

const COLOURS: [&str; 6] = ["#dbeafe", "#dcfce7", "#fef3c7", "#fce7f3", "#ede9fe", "#cffafe"];

/// One part of a field, within one band.
struct Block {
    high: u32,
    low: u32,
    name: String,
    title: String,
    colour: &'static str,
    is_active_low: bool,
}

impl Block {
    fn width(&self) -> u32 {
        (self.high - self.low + 1) * BIT
    }

    fn length(&self) -> u32 {
        (self.name.chars().count() as u32 + 1) * LETTER
    }

    /// A name that is too long for its block stands upright.
    fn height(&self) -> u32 {
        if self.length() > self.width() { self.length().max(LOWEST) } else { LOWEST }
    }
}

pub fn drawing(layout: &Layout) -> String {
    let (mut body, mut top, mut width) = (String::new(), MARGIN, 0);
    for (index, store) in layout.stores.iter().enumerate() {
        for strip in Strip::all(layout, StoreId::new(index)) {
            let mut title = if strip.is_address { "The address of " } else { "" }.to_owned();
            if strip.is_address {
                title += &store.name
            } else {
                heading(&mut title, store)
            }
            top += MARGIN;
            let length = if strip.bits > MOST_BITS_UNCUT { BITS_A_BAND } else { strip.bits };
            let style = r#"font-weight="bold" text-anchor="start""#;
            body +=
                &format!("<text x=\"{MARGIN}\" y=\"{top}\" {style}>{}</text>\n", escaped(&title));
            width = width.max(title.len() as u32 * LETTER).max(length * BIT);
            for (high, low) in strip.bands(length) {
                let left = |bit: u32| MARGIN + (high - bit) * BIT;
                top += 2 * MARGIN;
                for bit in (low..=high).rev() {
                    let (x, y, number) =
                        (left(bit) + BIT / 2, top - 5, store.number(bit, strip.is_address));
                    body += &format!("<text x=\"{x}\" y=\"{y}\" font-size=\"9\">{number}</text>\n");
                }
                for lane in lanes(layout, &strip, high, low) {
                    let height = lane.iter().map(Block::height).max().unwrap_or(LOWEST);
                    body += &rectangle(MARGIN, top, (high - low + 1) * BIT, height, "#f3f4f6", "");
                    lane.iter()
                        .for_each(|block| body += &draw(block, left(block.high), top, height));
                    top += height;
                }
            }
            top += MARGIN;
        }
    }
    let size = format!(r#"width="{}" height="{top}""#, width + 2 * MARGIN);
    let font = r#"font-family="monospace" font-size="13" text-anchor="middle""#;
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" {size} {font}>\n<rect {size} fill=\"white\"/>\n{body}</svg>\n"
    )
}

/// The blocks of a band, in as many rows as their overlaps need.
fn lanes(layout: &Layout, strip: &Strip<'_>, band_high: u32, band_low: u32) -> Vec<Vec<Block>> {
    let mut lanes: Vec<Vec<Block>> = vec![Vec::new()];
    for (&(id, field), &colour) in strip.fields.iter().zip(COLOURS.iter().cycle()) {
        for (high, low) in field.ranges.iter().map(|it| (it.0.min(band_high), it.1.max(band_low))) {
            if high < low {
                continue;
            }
            let name = quoted(field.name.as_bytes());
            let title = format!("{name}[{}] {}", layout.bits_text(id), notes(field));
            let block = Block { high, low, name, title, colour, is_active_low: field.active_low };
            match lanes.iter_mut().find(|lane| lane.iter().all(|it| it.low > high || it.high < low))
            {
                Some(lane) => lane.push(block),
                None => lanes.push(vec![block]),
            }
        }
    }
    lanes
}

fn draw(block: &Block, left: u32, top: u32, height: u32) -> String {
    let mut text = rectangle(left, top, block.width(), height, block.colour, &block.title);
    let (x, y) = (left + block.width() / 2, top + height / 2);
    let turn = if block.length() > block.width() { -90 } else { 0 };
    let bar = if block.is_active_low { r#" text-decoration="overline""# } else { "" };
    let place = format!(r#"transform="translate({x} {y}) rotate({turn})" y="4""#);
    text += &format!("<text {place}{bar}>{}</text>\n", escaped(&block.name));
    text
}

fn rectangle(x: u32, y: u32, width: u32, height: u32, fill: &str, title: &str) -> String {
    let shape = format!(r#"x="{x}" y="{y}" width="{width}" height="{height}""#);
    format!(
        "<rect {shape} fill=\"{fill}\" stroke=\"#374151\"><title>{}</title></rect>\n",
        escaped(title)
    )
}

fn escaped(text: &str) -> String {
    let text = text.trim().replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    text.replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}
