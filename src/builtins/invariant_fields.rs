//! Fields of rational invariants, and rewriting in their generators.

use super::group_arguments::{function, group};
use super::invariant_rings::{STEMS, representation, taken};
use crate::context::Context;
use crate::failure::refuse;
use crate::invariants::rational::abelian::{self, MonomialField};
use crate::lang::builtin::{Builtin, Call};
use crate::lang::{Outcome, Value};
use crate::poly::Symbol;

pub const BUILTINS: &[Builtin] = &[Builtin {
    name: "rational_invariants",
    parameters: "G, section?",
    summary: "The field of rational invariants: a record R with generators, which represent(R, f) rewrites in.",
    details: "",
    example: "rational_invariants(diagonal_group([[1, 2]], [3])).generators #=> [x1^3, x1*x2]",
    run: rational_invariants,
}];

fn rational_invariants(call: &mut Call, ctx: &Context) -> Outcome<Value> {
    let group = group(call, ctx)?;
    let Some(diagonal) = group.diagonalize(ctx)? else { refuse!("the group must be abelian") };
    let field = MonomialField::of(&diagonal.group, ctx)?;
    Ok(Value::record([
        ("generators", field.generators(&diagonal, &group.variables, ctx)?.into()),
        ("coordinates", abelian::coordinate_forms(&diagonal, &group.variables).into()),
        ("rules", field.rules.into()),
        ("multiplier", diagonal.group.multiplier(ctx)?.into()),
        ("group", group.into()),
    ]))
}

pub fn represent(call: &mut Call, field: &Value, ctx: &Context) -> Outcome<Value> {
    use crate::lang::arguments::FromValue;
    let group = std::sync::Arc::<crate::group::Group>::from_value(&field.field("group")?, ctx)?;
    let (f, values) = (function(call, &group, "f", ctx)?, field.field("generators")?);
    call.blame("f", group.require_invariant(&f, ctx))?;
    let symbols = Symbol::fresh(
        STEMS,
        values.as_list().map_or(0, <[_]>::len),
        taken(call, &[f.symbols(), group.variables.clone()].concat()),
    );
    let Some(diagonal) = group.diagonalize(ctx)? else { refuse!("the group must be abelian") };
    Ok(representation(abelian::rewrite(&f, &diagonal, &group.variables, &symbols, ctx)?, symbols, values))
}
