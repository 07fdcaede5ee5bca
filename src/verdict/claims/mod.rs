//! The thesis's claims, each put to a run.

mod claim;
mod conclusions;
mod judge;
mod list;
#[cfg(test)]
pub(crate) mod tests;

pub(crate) use conclusions::{CONCLUSIONS, Conclusion};
pub(crate) use judge::{Check, Code, Finding, Judge, Outcome};
pub(crate) use list::TOPICS;
