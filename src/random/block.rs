//! Generators that make their outputs a block at a time.

/// An array built on the heap, never passing through the stack.
pub(super) fn boxed<T, const N: usize>(next: impl FnMut() -> T) -> Box<[T; N]> {
    let items: Box<[T]> = std::iter::repeat_with(next).take(N).collect();
    items.try_into().unwrap_or_else(|_| unreachable!("N items were taken"))
}
