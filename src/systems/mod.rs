//! Polynomial systems and differential equations, and what their symmetry saves.

pub mod approximate;
mod ball;
pub mod components;
mod roots;
pub mod scaling;
pub mod solve;
pub mod symmetry;
