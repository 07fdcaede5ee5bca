//! A concurrent buffer pool assembled from the primitives.
