//! The problem language, tested through `Problem`.

mod catalogue;
mod equations;
mod errors;
mod files;
mod kinds;
mod limits;
mod manual;
mod properties;
mod schema;
mod support;
mod values;
