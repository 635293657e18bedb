//! The file that `save` writes: a script of assignments under a line that names its format.

use super::print::text::folded_form;
use super::{Interpreter, Value};
use crate::failure::{Result, refuse};

const HEADER: &str = "# invar session, format ";
const FORMAT: u32 = 1;

pub fn check_format(text: &str) -> Result<()> {
    let format = text.strip_prefix(HEADER).and_then(|rest| rest.lines().next()?.trim().parse::<u32>().ok());
    if let Some(format) = format.filter(|&format| format > FORMAT) {
        refuse!("this session was saved in format {format}, and this invar reads formats up to {FORMAT}"; "install a newer invar");
    }
    Ok(())
}

pub fn script(interpreter: &Interpreter) -> Result<String> {
    let mut script = format!("{HEADER}{FORMAT}\n");
    let mut bindings = interpreter.bindings();
    // The script's arguments belong to the run, and the other lines must still reach the built-in `verbatim`.
    bindings.retain(|(name, value)| name.name() != "args" || !interpreter.is_script_arguments(value));
    bindings.sort_by_key(|binding| binding.0.name() == "verbatim");
    for (name, value) in bindings {
        let text = folded_form(value, &interpreter.ctx)?;
        let has_no_names =
            matches!(value, Value::Boolean(_) | Value::Rational(_) | Value::Text(_) | Value::Permutation(_));
        script.push_str(&if has_no_names {
            format!("{name} = {text}\n")
        } else {
            format!("{name} = verbatim({text})\n")
        });
    }
    Ok(script)
}
