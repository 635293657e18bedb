//! The language: syntax, values, the evaluator and the printers.

pub mod arguments;
pub mod arithmetic;
pub mod builtin;
mod call;
pub mod compare;
mod error;
mod evaluate;
mod indexing;
mod interpreter;
pub mod manual;
pub mod print;
pub mod saved_session;
mod source;
mod statements;
pub mod syntax;
pub mod table_file;
pub mod text_file;
mod value;

pub use error::{Error, Outcome};
pub use interpreter::{Console, Interpreter};
pub use source::{Source, Span};
pub use value::{Function, Record, Value};
