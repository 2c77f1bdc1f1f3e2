//! The hook through which the debugger sees an evaluation.

use std::fmt::{self, Debug};

use super::{EquationId, NodeId};

pub trait Watch {
    /// Without it, no value is prepared for [`Self::value`].
    const IS_ON: bool;

    /// An equation is about to run. In a cycle it does so once a round.
    #[inline(always)]
    fn begin(&mut self, _equation: EquationId, _node: NodeId) {}

    /// The value of the equation that began last, unless that only passes values on.
    #[inline(always)]
    fn value(&mut self, _value: &dyn Debug) {}

    /// The check that began last does not hold.
    #[inline(always)]
    fn failed(&mut self) {}
}

pub struct Unwatched;

impl Watch for Unwatched {
    const IS_ON: bool = false;
}

/// `(&Show(&value)).__shown()` is the value if it has `Debug`, and else the name of its type: method
/// lookup finds [`ByDebug`] first where that applies.
pub struct Show<'a, T>(pub &'a T);

pub trait ByDebug {
    fn __shown(&self) -> &dyn Debug;
}

impl<T: Debug> ByDebug for Show<'_, T> {
    fn __shown(&self) -> &dyn Debug {
        self.0
    }
}

pub trait ByName {
    fn __shown(&self) -> &dyn Debug;
}

impl<T> ByName for &Show<'_, T> {
    fn __shown(&self) -> &dyn Debug {
        *self
    }
}

impl<T> Debug for Show<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = std::any::type_name::<T>().split('<').next().unwrap_or_default();
        write!(f, "<{} without Debug>", name.rsplit("::").next().unwrap_or(name))
    }
}
