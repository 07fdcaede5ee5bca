//! Play-off rounds to verdicts.
