//! The constructors of groups.

use super::group_arguments::VariableList;
use crate::arith::Domain;
use crate::context::Context;
use crate::failure::refuse;
use crate::group::{Coefficients, Element, Family, Group, Kind, Permutation, PermutationGroup, check_variable_count};
use crate::lang::arguments::OneOrMany;
use crate::lang::builtin::{Builtin, Call};
use crate::lang::{Outcome, Value};
use crate::poly::Symbol;

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        name: "symmetric",
        parameters: "n, vars?, over?",
        summary: "The group of all permutations of n variables.",
        details: "Here and for the other families, n is a number, which means x1 to xn, or a list of symbols. \
            over is QQ (default), GF(p), ZZ or Zmod(m).",
        example: "order(symmetric(20)) #=> 2432902008176640000\norbit(symmetric([a, b, c]), a*b) #=> a*b + a*c + b*c",
        run: |call, ctx| family(call, Family::Symmetric, ctx),
    },
    Builtin {
        name: "alternating",
        parameters: "n, vars?, over?",
        summary: "The group of the even permutations of n variables.",
        details: "",
        example: "degrees(invariants(alternating(4))) #=> [1, 2, 3, 4, 6]",
        run: |call, ctx| family(call, Family::Alternating, ctx),
    },
    Builtin {
        name: "cyclic",
        parameters: "n, vars?, over?",
        summary: "The group of the rotations of n variables.",
        details: "",
        example: "cyclic(4).generators #=> [(1,2,3,4)]",
        run: |call, ctx| family(call, Family::Cyclic, ctx),
    },
    Builtin {
        name: "dihedral",
        parameters: "n, vars?, over?",
        summary: "The group of the rotations and reflections of n variables, of order 2n from n = 3 on.",
        details: "",
        example: "order(dihedral(5)) #=> 10",
        run: |call, ctx| family(call, Family::Dihedral, ctx),
    },
    Builtin {
        name: "group",
        parameters: "generators, vars?, over?",
        summary: "The group that some permutations generate.",
        details: "A permutation p sends the i-th variable to the p(i)-th. vars is a list of symbols or their number; \
            by default the variables are x1 to the last that moves. The group has the fields vars, over and generators.",
        example: "G = group([(1,2)(3,4)], vars = [a, b, c, d])\norbit(G, a*c) #=> a*c + b*d",
        run: generated,
    },
    Builtin {
        name: "permutation",
        parameters: "images",
        summary: "The permutation that sends i to images[i].",
        details: "i^p is the image of a point, p*q applies p first, and p^q is the conjugate.",
        example: "permutation([2, 3, 1]) #=> (1,2,3)",
        run: |call, ctx| {
            let images: Vec<u32> = call.get("images", ctx)?;
            let mut sorted = images.clone();
            sorted.sort_unstable();
            if !sorted.into_iter().eq(1..=images.len() as u32) {
                refuse!("the images must be the numbers 1 to {}, each once", images.len());
            }
            Ok(Permutation::from_images(images.iter().map(|image| image - 1).collect()).into())
        },
    },
];

/// The argument `vars`, checked against the number of variables that are needed.
pub fn variables(call: &Call, needed: usize, may_be_more: bool, ctx: &Context) -> Outcome<Vec<Symbol>> {
    check_variable_count(needed)?;
    let variables =
        call.optional::<VariableList>("vars", ctx)?.map_or_else(|| Symbol::numbered("x", needed), |listed| listed.0);
    if variables.len() < needed || (variables.len() > needed && !may_be_more) {
        refuse!("the group acts on {needed} variables, but vars gives {}", variables.len());
    }
    if variables.is_empty() {
        refuse!("a group needs at least one variable"; "give their number or names with vars = ...");
    }
    Ok(variables)
}

fn permutation_group(call: &Call, variables: Vec<Symbol>, group: PermutationGroup, ctx: &Context) -> Outcome<Value> {
    let over = call.optional("over", ctx)?.unwrap_or(Coefficients::Domain(Domain::QQ));
    Ok(Group::new(variables, over, Kind::Permutations(group)).into())
}

fn family(call: &Call, family: Family, ctx: &Context) -> Outcome<Value> {
    let VariableList(named) = call.get("n", ctx)?;
    let listed = variables(call, named.len(), false, ctx)?;
    let group = PermutationGroup::of_family(family, named.len());
    permutation_group(call, if call.optional::<Value>("vars", ctx)?.is_some() { listed } else { named }, group, ctx)
}

fn generated(call: &mut Call, ctx: &Context) -> Outcome<Value> {
    let OneOrMany(generators) = call.get::<OneOrMany<Element>>("generators", ctx)?;
    let as_permutation = |g: &Element| if let Element::Permutation(p) = g { Some(p.clone()) } else { None };
    let Some(permutations) = generators.iter().map(as_permutation).collect::<Option<Vec<Permutation>>>() else {
        refuse!("the generators must be permutations")
    };
    let variables = variables(call, permutations.iter().map(Permutation::degree).max().unwrap_or(0), true, ctx)?;
    let group = PermutationGroup::new(variables.len(), permutations);
    permutation_group(call, variables, group, ctx)
}
