//! A bar for each goal of being ahead, on a logarithmic scale, with a tick at its goal.

use mltg_benchmarks::{Goal, Target};

const ROW: usize = 24;
const TOP: usize = 56;
/// Where a ratio of 1 lies.
const LEVEL: f64 = 470.0;
const DECADE: f64 = 130.0;

fn x(ratio: f64) -> f64 {
    (LEVEL + DECADE * ratio.clamp(0.5, 400.0).log10()).round()
}

pub fn draw(goals: &[Goal]) -> String {
    let bars = goals.iter().filter_map(|goal| match goal.target {
        Target::Ratio(times) if times >= 1.0 => Some((goal, times)),
        _ => None,
    });
    let bottom = TOP + ROW * bars.clone().count();
    let mut svg = format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 870 {}" font-family="sans-serif" font-size="12" fill="#1f2328">
<title>MLTG beside its peers</title>
<rect width="100%" height="100%" fill="#fff"/>
<text x="16" y="24" font-size="15" font-weight="bold">How many times better than the peer</text>
<text x="16" y="42" fill="#59636e">The scale is logarithmic. A tick marks the goal, and an orange bar falls short of it.</text>
"##,
        bottom + 28
    );
    for ratio in [1.0, 3.0, 10.0, 30.0, 100.0] {
        let (x, y) = (x(ratio), bottom + 16);
        svg += &format!(
            r##"<path d="M{x} {TOP}V{bottom}" stroke="#d1d9e0"/><text x="{x}" y="{y}" text-anchor="middle" fill="#59636e">{ratio}×</text>
"##
        );
    }
    for (row, (goal, times)) in bars.enumerate() {
        let (middle, end, tick) = (TOP + ROW * row + ROW / 2, x(goal.measured), x(times));
        let label = format!("{}, beside {}", goal.work, goal.peer);
        let label = label.replace('`', "").replace('&', "&amp;").replace('<', "&lt;");
        let colour = if goal.is_met() { "#2f6fb5" } else { "#d9822b" };
        let (y, label_end, figure) = (middle + 4, end.min(LEVEL) - 10.0, end.max(tick) + 6.0);
        svg += &format!(
            r##"<text x="{label_end}" y="{y}" text-anchor="end">{label}</text>
<path d="M{LEVEL} {middle}H{end}" stroke="{colour}" stroke-width="14"/><path d="M{tick} {}v20" stroke="#1f2328" stroke-width="2"/>
<text x="{figure}" y="{y}">{:.1}×</text>
"##,
            middle - 10,
            goal.measured
        );
    }
    svg + "</svg>\n"
}
