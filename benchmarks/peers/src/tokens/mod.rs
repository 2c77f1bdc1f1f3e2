//! The tokens of the three languages, for logos.

mod json;
mod lua;
mod pascal;

pub use json::Json;
pub use lua::Lua;
pub use pascal::Pascal;
