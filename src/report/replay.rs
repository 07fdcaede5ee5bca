//! The page of hit-ratio curves.
