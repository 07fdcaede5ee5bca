//! Page traces replayed through eviction policies.
