//! Files and modules.

use std::path::PathBuf;
use std::sync::Arc;

use crate::context::Context;
use crate::failure::refuse;
use crate::lang::builtin::{Builtin, Call};
use crate::lang::{Outcome, Value, saved_session, text_file};

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        name: "load",
        parameters: "path",
        summary: "Runs a file in this session. If it fails, the session is left as it was.",
        details: "Here and below, a relative path starts from the calling file's folder, and ~ is the home folder.",
        example: "write(\"square.inv\", \"fn square(a) { a^2 }\")\nload(\"square.inv\")\nsquare(7) #=> 49",
        run: |call, ctx| {
            let path = path(call, ctx)?;
            call.interpreter.load(&path).map(|()| Value::Nothing)
        },
    },
    Builtin {
        name: "use",
        parameters: "module, name?",
        summary: "Binds the functions of a standard module; with a name, gives that function and binds nothing.",
        details: "A module's functions do not see the session's bindings, so those cannot disturb them.",
        example: "use(\"graphs\")\norder(graph_group(4)) #=> 24",
        run: use_module,
    },
    Builtin {
        name: "save",
        parameters: "path",
        summary: "Writes all bindings of the session as a script, which load restores without computing them again.",
        details: "The file is replaced in one step. Its first line names its format, and every later release reads it.",
        example: "B = invariants(cyclic(3))\nsave(\"work.inv\")\nunset(B)\nload(\"work.inv\")\nlen(B) #=> 4",
        run: |call, ctx| {
            Ok(text_file::write(&path(call, ctx)?, &saved_session::script(call.interpreter)?)
                .map(|()| Value::Nothing)?)
        },
    },
    Builtin {
        name: "write",
        parameters: "path, text",
        summary: "Replaces a file's contents with a string, in UTF-8 and in one step.",
        details: "",
        example: "write(\"result.txt\", str((x + 1)^2, \"\\n\"))",
        run: |call, ctx| {
            Ok(text_file::write(&path(call, ctx)?, &call.get::<Arc<str>>("text", ctx)?).map(|()| Value::Nothing)?)
        },
    },
];

fn path(call: &Call, ctx: &Context) -> Outcome<PathBuf> {
    Ok(text_file::resolve(&call.get::<Arc<str>>("path", ctx)?, call.source.path.as_deref()))
}

fn use_module(call: &mut Call, ctx: &Context) -> Outcome<Value> {
    let module: Arc<str> = call.get("module", ctx)?;
    let members = call.interpreter.module(&module)?;
    let Some(wanted) = call.optional::<Arc<str>>("name", ctx)? else {
        members.into_iter().for_each(|(name, value)| drop(call.interpreter.set_global(&name, Some(value))));
        return Ok(Value::Nothing);
    };
    match members.into_iter().find(|member| *member.0.name() == *wanted) {
        Some((_, value)) => Ok(value),
        None => refuse!("the module {module} has no {wanted}"; "help(\"{module}\") lists what it has"),
    }
}
