//! The identifiers that generated code cannot define.

use std::collections::HashSet;
use std::sync::OnceLock;

use mltg_runtime::output::Format;

/// VHDL-2019, and what the generated packages refer to.
const VHDL: &str = "abs access after alias all and architecture array assert assume assume_guarantee \
    attribute begin block body buffer bus case component configuration constant context cover default \
    disconnect downto else elsif end entity exit fairness file for force function generate generic \
    group guarded if impure in inertial inherit inout is label library linkage literal loop map mod \
    nand new next nor not null of on open or others out package parameter port postponed private \
    procedure process property protected pure range record register reject release rem report \
    restrict restrict_guarantee return rol ror select sequence severity shared signal sla sll sra srl \
    strong subtype then to transport type unaffected units until use variable view vmode vpkg vprop \
    vunit wait when while with xnor xor \
    boolean ieee integer natural positive std std_logic std_logic_1164 std_logic_vector work";

/// Verilog and SystemVerilog, since many tools read both alike.
const VERILOG: &str = "accept_on alias always always_comb always_ff always_latch and assert assign \
    assume automatic before begin bind bins binsof bit bool break buf bufif0 bufif1 byte case casex \
    casez cell chandle checker class clocking cmos config const constraint context continue cover \
    covergroup coverpoint cross deassign default defparam design disable dist do edge else end endcase \
    endchecker endclass endclocking endconfig endfunction endgenerate endgroup endinterface endmodule \
    endpackage endprimitive endprogram endproperty endsequence endspecify endtable endtask enum event \
    eventually expect export extends extern final first_match for force foreach forever fork forkjoin \
    function generate genvar global highz0 highz1 if iff ifnone ignore_bins illegal_bins implements \
    implies import incdir include initial inout input inside instance int integer interconnect \
    interface intersect join join_any join_none large let liblist library local localparam logic \
    longint macromodule matches medium modport module nand negedge nettype new nexttime nmos nor \
    noshowcancelled not notif0 notif1 null or output package packed parameter pmos posedge primitive \
    priority program property protected pull0 pull1 pulldown pullup pulsestyle_ondetect \
    pulsestyle_onevent pure rand randc randcase randsequence rcmos real realtime ref reg reject_on \
    release repeat restrict return rnmos rpmos rtran rtranif0 rtranif1 s_always s_eventually \
    s_nexttime s_until s_until_with scalared sequence shortint shortreal showcancelled signed small \
    soft solve specify specparam static string strong strong0 strong1 struct super supply0 supply1 \
    sync_accept_on sync_reject_on table tagged task this throughout time timeprecision timeunit tran \
    tranif0 tranif1 tri tri0 tri1 triand trior trireg type typedef union unique unique0 unsigned until \
    until_with untyped use uwire var vectored virtual void wait wait_order wand weak weak0 weak1 while \
    wildcard wire with within wone wor wreal xnor xor";

/// C23 and C++, and some names that compilers define.
const C: &str = "alignas alignof and and_eq asm auto bitand bitor bool break case catch char class \
    compl concept const const_cast consteval constexpr constinit continue decltype default delete do \
    double dynamic_cast else enum explicit export extern false float for friend goto if inline int \
    long mutable namespace new noexcept not not_eq nullptr operator or or_eq private protected public \
    register reinterpret_cast requires restrict return short signed sizeof static static_assert \
    static_cast struct switch template this thread_local throw true try typedef typeid typename typeof \
    typeof_unqual union unsigned using virtual void volatile while xor xor_eq \
    NULL linux main std unix";

const RUST: &str = "_ Self abstract as async await become box break const continue crate do dyn else \
    enum extern false final fn for gen if impl in let loop macro match mod move mut override priv pub \
    ref return self static struct super trait true try type typeof unsafe unsized use virtual where \
    while yield";

/// Why code in `format` cannot define the identifier `name`, if it cannot.
pub(crate) fn objection(format: Format, name: &str) -> Option<&'static str> {
    static SETS: OnceLock<[HashSet<&str>; 4]> = OnceLock::new();
    if !format.is_code() {
        return None;
    }
    let [vhdl, verilog, c, rust] =
        SETS.get_or_init(|| [VHDL, VERILOG, C, RUST].map(|words| words.split(' ').collect()));
    match format {
        Format::Vhdl if name.split('_').any(str::is_empty) => {
            Some("in VHDL an `_` must stand between letters or digits")
        }
        Format::Vhdl if vhdl.contains(&*name.to_ascii_lowercase()) => Some("VHDL reserves it"),
        Format::Verilog if verilog.contains(name) => Some("Verilog reserves it"),
        Format::C if c.contains(name) || belongs_to_c_library(name) => Some("C reserves it"),
        Format::Rust if rust.contains(name) => Some("Rust reserves it"),
        _ => None,
    }
}

/// Whether the compiler or `<stdint.h>` may define `name`.
fn belongs_to_c_library(name: &str) -> bool {
    let starts = |starts: &[&str]| starts.iter().any(|start| name.starts_with(start));
    let ends = |ends: &[&str]| ends.iter().any(|end| name.ends_with(end));
    let is_limit =
        starts(&["INT8_", "INT16_", "INT32_", "INT64_", "INT_", "INTMAX_", "INTPTR_", "UINT"])
            || starts(&["PTRDIFF_", "SIG_ATOMIC_", "SIZE_", "WCHAR_", "WINT_"]);
    matches!(name.as_bytes(), [b'_', b'_' | b'A'..=b'Z', ..])
        || starts(&["int", "uint"]) && ends(&["_t"])
        || is_limit && ends(&["_MAX", "_MIN", "_WIDTH", "_C"])
}
