//! Values of address fields with bits that do not matter, such as `01xx`.

use mltg_runtime::characters::quotable;
use mltg_runtime::diagnostic::counted;
use mltg_runtime::layout::{FieldId, Layout};
use mltg_runtime::span::Span;

use super::settings::{Origin, Setting};
use super::words::Words;
use super::{Assembler, Log, error};
use crate::value::Int;

impl Assembler<'_> {
    /// `set_pattern(field, pattern)`, for an address field.
    pub fn set_pattern(&mut self, id: FieldId, pattern: &str, span: Span) {
        let field = self.layout.field(id);
        let value = match read(pattern, field.width, &self.layout.path(id)) {
            Ok((ones, open)) => {
                let open = field.pieces.iter().map(|piece| piece.place(open)).sum();
                self.stores[field.store.index()].patterns.push((id, open));
                let spare = if field.signed { 128 - field.width } else { 0 };
                Int::new(ones << spare >> spare)
            }
            Err(fault) => {
                self.fail(span, format!("the pattern `{}` {fault}", quotable(pattern.as_bytes())))
            }
        };
        self.set(id, value, span);
    }
}

/// The bits that are 1, and those that are open.
fn read(pattern: &str, width: u32, path: &str) -> Result<(i128, i128), String> {
    let digits = pattern.strip_prefix("0b").or(pattern.strip_prefix("0B")).unwrap_or(pattern);
    let (mut ones, mut open, mut count) = (0, 0, 0);
    for digit in digits.chars().filter(|&digit| digit != '_') {
        if !"01xX?-*.".contains(digit) {
            let digit = quotable(digit.to_string().as_bytes());
            return Err(format!("has `{digit}`, which is not `0`, `1` or one of `x X ? - * .`"));
        }
        ones = ones << 1 | i128::from(digit == '1');
        open = open << 1 | i128::from(!digit.is_ascii_digit());
        count += 1;
    }
    if count != width as usize {
        let bits = counted(width as usize, "bit");
        return Err(format!("has {}, but `{path}` has {bits}", counted(count, "digit")));
    }
    Ok((ones, open))
}

impl Words {
    /// The address bits that the patterns of the current word leave open. It forgets the patterns.
    pub(super) fn open_bits(&mut self, layout: &Layout, log: &mut Log) -> u64 {
        let patterns = std::mem::take(&mut self.patterns);
        let mut all = 0;
        for &(id, open) in patterns.iter().filter(|pattern| pattern.1 != 0) {
            let meets = |setting: &Setting| {
                let field = layout.field(setting.field);
                field.is_address
                    && setting.origin != Origin::Default
                    && field.pieces.iter().any(|piece| piece.mask & open != 0)
            };
            let mut settings = self.settings_of(self.current()).filter(meets);
            if let (Some(first), Some(second)) = (settings.next(), settings.next()) {
                let message = format!("`{}` has a pattern and a second value", layout.path(id));
                log.add(error(second.span, message).with_related(first.span, "the other is here"));
                break;
            }
            all |= open;
        }
        all
    }
}
