//! Compiles the C++ drivers.

pub fn build() {}
