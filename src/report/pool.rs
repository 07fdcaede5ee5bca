//! The pool's part of the report.
