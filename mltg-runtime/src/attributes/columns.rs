//! The values of one attribute of one symbol, by the rank of their nodes.
//!
//! The three kinds have the same methods. `take` is for a value's last reader.

use std::rc::Rc;

#[cold]
fn missing() -> ! {
    unreachable!("an attribute was read before its equation ran, or after its last use")
}

/// For primitive numbers, which need no mark for "not yet".
pub struct Numbers<T>(Vec<T>);

impl<T: Copy + Default> Numbers<T> {
    pub fn new(count: usize) -> Self {
        Self(vec![T::default(); count])
    }

    #[inline(always)]
    pub fn get(&self, rank: usize) -> &T {
        &self.0[rank]
    }

    #[inline(always)]
    pub fn take(&mut self, rank: usize) -> T {
        self.0[rank]
    }

    #[inline(always)]
    pub fn cloned(&self, rank: usize) -> T {
        self.0[rank]
    }

    #[inline(always)]
    pub fn set(&mut self, rank: usize, value: T) {
        self.0[rank] = value;
    }

    /// Sets it, and says whether that is a change.
    pub fn update(&mut self, rank: usize, value: T) -> bool
    where
        T: PartialEq,
    {
        std::mem::replace(&mut self.0[rank], value) != value
    }
}

pub struct Owned<T>(Vec<Option<T>>);

impl<T> Owned<T> {
    pub fn new(count: usize) -> Self {
        Self(std::iter::repeat_with(|| None).take(count).collect())
    }

    #[inline(always)]
    pub fn get(&self, rank: usize) -> &T {
        self.0[rank].as_ref().unwrap_or_else(|| missing())
    }

    #[inline(always)]
    pub fn take(&mut self, rank: usize) -> T {
        self.0[rank].take().unwrap_or_else(|| missing())
    }

    #[inline(always)]
    pub fn cloned(&self, rank: usize) -> T
    where
        T: Clone,
    {
        self.get(rank).clone()
    }

    #[inline(always)]
    pub fn set(&mut self, rank: usize, value: T) {
        self.0[rank] = Some(value);
    }

    pub fn update(&mut self, rank: usize, value: T) -> bool
    where
        T: PartialEq,
    {
        self.0[rank].replace(value) != self.0[rank]
    }

    #[inline(always)]
    pub fn release(&mut self, rank: usize) {
        self.0[rank] = None;
    }
}

pub enum Cell<T> {
    Own(T),
    Counted(Rc<T>),
}

/// For an attribute whose value may be that of others too, because an equation only copies it.
pub struct Shared<T>(Owned<Cell<T>>);

impl<T> Shared<T> {
    pub fn new(count: usize) -> Self {
        Self(Owned::new(count))
    }

    #[inline(always)]
    pub fn get(&self, rank: usize) -> &T {
        match self.0.get(rank) {
            Cell::Own(value) => value,
            Cell::Counted(value) => value,
        }
    }

    /// It clones only if another attribute still has the value.
    #[inline]
    pub fn take(&mut self, rank: usize) -> T
    where
        T: Clone,
    {
        match self.0.take(rank) {
            Cell::Own(value) => value,
            Cell::Counted(value) => Rc::unwrap_or_clone(value),
        }
    }

    #[inline(always)]
    pub fn cloned(&self, rank: usize) -> T
    where
        T: Clone,
    {
        self.get(rank).clone()
    }

    #[inline(always)]
    pub fn set(&mut self, rank: usize, value: T) {
        self.0.set(rank, Cell::Own(value));
    }

    #[inline(always)]
    pub fn release(&mut self, rank: usize) {
        self.0.release(rank);
    }

    #[inline]
    pub fn share(&mut self, rank: usize) -> Cell<T> {
        if let Cell::Counted(value) = self.0.get(rank) {
            return Cell::Counted(Rc::clone(value));
        }
        let Cell::Own(value) = self.0.take(rank) else { missing() };
        let value = Rc::new(value);
        self.0.set(rank, Cell::Counted(Rc::clone(&value)));
        Cell::Counted(value)
    }

    #[inline(always)]
    pub fn take_cell(&mut self, rank: usize) -> Cell<T> {
        self.0.take(rank)
    }

    #[inline(always)]
    pub fn set_cell(&mut self, rank: usize, cell: Cell<T>) {
        self.0.set(rank, cell);
    }
}
