//! A set and a map in one sorted vector, for collections that stay small or are filled in order.
//! A B-tree is far more code for each type, and every user waits for that to compile.

use mltg_runtime::order::Order;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SortedSet<T>(Vec<T>);

impl<T> Default for SortedSet<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T: Ord> SortedSet<T> {
    pub fn new() -> Self {
        Self::default()
    }

    /// Whether it was new.
    pub fn insert(&mut self, item: T) -> bool {
        let Err(place) = self.0.binary_search(&item) else { return false };
        self.0.insert(place, item);
        true
    }

    /// Whether it was there.
    pub fn remove(&mut self, item: &T) -> bool {
        let Ok(place) = self.0.binary_search(item) else { return false };
        self.0.remove(place);
        true
    }

    pub fn pop_last(&mut self) -> Option<T> {
        self.0.pop()
    }

    pub fn retain(&mut self, keep: impl FnMut(&T) -> bool) {
        self.0.retain(keep);
    }

    /// The items that are in just one of the two sets.
    pub fn toggled(&self, other: &Self) -> Self
    where
        T: Copy,
    {
        let both = self.iter().chain(other).copied();
        both.filter(|item| self.contains(item) != other.contains(item)).collect()
    }

    pub fn contains(&self, item: &T) -> bool {
        self.0.binary_search(item).is_ok()
    }
}

impl<T> std::ops::Deref for SortedSet<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T: Ord> From<Vec<T>> for SortedSet<T> {
    fn from(mut items: Vec<T>) -> Self {
        items.order();
        items.dedup();
        Self(items)
    }
}

impl<T: Ord, const N: usize> From<[T; N]> for SortedSet<T> {
    fn from(items: [T; N]) -> Self {
        Vec::from(items).into()
    }
}

impl<T: Ord> FromIterator<T> for SortedSet<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let mut all = Vec::new();
        for item in items {
            all.push(item);
        }
        all.into()
    }
}

impl<T: Ord> Extend<T> for SortedSet<T> {
    fn extend<I: IntoIterator<Item = T>>(&mut self, items: I) {
        for item in items {
            self.insert(item);
        }
    }
}

impl<T> IntoIterator for SortedSet<T> {
    type Item = T;
    type IntoIter = std::vec::IntoIter<T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<'a, T> IntoIterator for &'a SortedSet<T> {
    type Item = &'a T;
    type IntoIter = std::slice::Iter<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter()
    }
}

#[derive(Clone, Debug)]
pub struct SortedMap<K, V> {
    keys: Vec<K>,
    values: Vec<V>,
}

impl<K, V> Default for SortedMap<K, V> {
    fn default() -> Self {
        Self { keys: Vec::new(), values: Vec::new() }
    }
}

impl<K: Ord, V> SortedMap<K, V> {
    pub fn new() -> Self {
        Self::default()
    }

    fn find(&self, key: &K) -> Result<usize, usize> {
        self.keys.binary_search(key)
    }

    pub fn is_empty(&self) -> bool {
        self.keys.is_empty()
    }

    pub fn contains_key(&self, key: &K) -> bool {
        self.find(key).is_ok()
    }

    pub fn get(&self, key: &K) -> Option<&V> {
        Some(&self.values[self.find(key).ok()?])
    }

    pub fn remove(&mut self, key: &K) {
        if let Ok(place) = self.find(key) {
            self.keys.remove(place);
            self.values.remove(place);
        }
    }

    /// The value at `key`, which is `first` if there was none.
    pub fn entry_or(&mut self, key: K, first: V) -> &mut V {
        let place = self.find(&key).unwrap_or_else(|place| {
            self.keys.insert(place, key);
            self.values.insert(place, first);
            place
        });
        &mut self.values[place]
    }

    pub fn insert(&mut self, key: K, value: V) {
        match self.find(&key) {
            Ok(place) => self.values[place] = value,
            Err(_) => _ = self.entry_or(key, value),
        }
    }

    pub fn keys(&self) -> std::slice::Iter<'_, K> {
        self.keys.iter()
    }

    pub fn values(&self) -> std::slice::Iter<'_, V> {
        self.values.iter()
    }

    pub fn into_values(self) -> std::vec::IntoIter<V> {
        self.values.into_iter()
    }

    pub fn iter(&self) -> impl Iterator<Item = (&K, &V)> {
        self.keys.iter().zip(&self.values)
    }
}

impl<K: Ord, V> std::ops::Index<&K> for SortedMap<K, V> {
    type Output = V;

    fn index(&self, key: &K) -> &V {
        self.get(key).expect("the key is in the map")
    }
}

impl<K, V> IntoIterator for SortedMap<K, V> {
    type Item = (K, V);
    type IntoIter = std::iter::Zip<std::vec::IntoIter<K>, std::vec::IntoIter<V>>;

    fn into_iter(self) -> Self::IntoIter {
        self.keys.into_iter().zip(self.values)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::{BTreeMap, BTreeSet};

    use super::*;

    #[test]
    fn agree_with_the_standard_collections() {
        let mut random = fastrand::Rng::with_seed(1);
        let first: Vec<u8> = (0..30).map(|_| random.u8(..40)).collect();
        let (mut set, mut tree) = (SortedSet::from(first.clone()), BTreeSet::from_iter(first));
        let (mut map, mut tree_map) = (SortedMap::new(), BTreeMap::new());
        for round in 0..500 {
            let [new, old] = [0; 2].map(|_| random.u8(..40));
            assert_eq!((set.insert(new), set.remove(&old)), (tree.insert(new), tree.remove(&old)));
            assert!(set.iter().eq(&tree));
            assert_eq!(map.entry_or(new, round), tree_map.entry(new).or_insert(round));
            map.insert(old, round);
            tree_map.insert(old, round);
            assert!(map.iter().eq(&tree_map));
        }
    }
}
