//! Random trees that the parser can build. They grow from right to left, so that what follows a
//! node is known when the node is chosen, and no choice leads to a dead end.

use mltg_runtime::tables::Terminal;

use super::dice::Dice;
use super::trees::{Context, Label, Mask, NodeId, Spot, Text, Trees, Walker, Way};

/// With room to fill, a choice that can grow gains so much on one that cannot: an alternative or a
/// pass of the root, and a pass further in.
const MOST_WEIGHT: u32 = 12;
const MOST_INNER_WEIGHT: u32 = 1;

pub struct Grower {
    /// For each spot, the most tokens that can come before it in its rule, or `u32::MAX`.
    longest: Vec<u32>,
}

/// A node that has been written from its end back to `spot`.
struct Goal {
    spot: Spot,
    /// The contexts that it may be for what stands before it.
    allowed: Mask,
    /// The most tokens that the sentence may have once the node is whole.
    limit: u32,
    is_root: bool,
}

/// An edge back from a spot, with the fewest tokens on it and before it.
struct Choice {
    label: Label,
    from: Spot,
    own: u32,
    before: u32,
    weight: u32,
}

/// The contexts in which `way` can stand if it has to be one of `allowed` itself.
fn fits(way: Way, allowed: Mask) -> Mask {
    way.right & way.left.map_or(allowed, |left| (allowed >> left & 1) * Mask::MAX)
}

impl Grower {
    pub fn new(trees: &Trees) -> Self {
        let (machine, count) = (&trees.machine, trees.machine.edges.len());
        let (mut users, mut waiting) = (vec![Vec::new(); count], vec![0; count]);
        for (spot, edges) in machine.back_edges.iter().enumerate() {
            for &(label, from) in edges {
                let exit = if let Label::Child(node) = label {
                    Some(machine.node(node).exit)
                } else {
                    None
                };
                for needed in exit.into_iter().chain([from]) {
                    users[needed.index()].push(spot);
                    waiting[spot] += 1;
                }
            }
        }
        // A spot on or after a loop never stops waiting.
        let mut grower = Self { longest: vec![u32::MAX; count] };
        let mut ready: Vec<usize> = (0..count).filter(|&spot| waiting[spot] == 0).collect();
        while let Some(spot) = ready.pop() {
            let lengths = machine.back_edges[spot]
                .iter()
                .map(|&(label, from)| grower.longest_over(trees, label, from));
            grower.longest[spot] = lengths.max().unwrap_or(0);
            for &user in &users[spot] {
                waiting[user] -= 1;
                ready.extend((waiting[user] == 0).then_some(user));
            }
        }
        grower
    }

    fn longest_over(&self, trees: &Trees, label: Label, from: Spot) -> u32 {
        self.longest[from.index()].saturating_add(match label {
            Label::Token(_) => 1,
            Label::Child(node) => self.longest[trees.machine.node(node).exit.index()],
            Label::Turn(_) | Label::Guard(_) => 0,
        })
    }

    /// Each copy of the start symbol with the number of tokens in its shortest sentence.
    pub fn roots(trees: &Trees, start: usize) -> Vec<(NodeId, u32)> {
        let machine = &trees.machine;
        let shortest = |node: NodeId| {
            trees.shortest[node.index()]
                .iter()
                .find(|it| it.0.right >> machine.contexts.end & 1 == 1)
        };
        let roots = machine.roots.iter().filter(|root| root.0 == start);
        roots.filter_map(|&(_, node)| Some((node, shortest(node)?.1.length))).collect()
    }

    /// A sentence of `root` with at most `size` tokens. There is one unless the shortest is longer.
    pub fn grow(
        &self,
        trees: &Trees,
        root: NodeId,
        size: u32,
        dice: &mut Dice<'_>,
    ) -> Option<Vec<Terminal>> {
        let (machine, mut tokens) = (&trees.machine, Vec::new());
        let mut right = machine.contexts.end;
        let mut goals = vec![Goal {
            spot: machine.node(root).exit,
            allowed: Mask::MAX,
            limit: size,
            is_root: true,
        }];
        while let Some(goal) = goals.last_mut() {
            if machine.back_edges[goal.spot.index()].is_empty() {
                goals.pop();
                continue;
            }
            let room = goal.limit - tokens.len() as u32;
            let Choice { label, from, own, before, .. } =
                self.choose(trees, goal, right, room, dice)?;
            goal.spot = from;
            match label {
                Label::Token(token) => {
                    tokens.push(token);
                    let ways = &machine.contexts.tokens[token.index()];
                    right = ways.iter().find(|way| way.right >> right & 1 == 1)?.left?;
                }
                Label::Child(node) => {
                    // What stands before keeps a share of the spare room, if it can use one.
                    let spare = room - own - before;
                    let most = dice.below(spare as usize + 1);
                    let kept = (spare - dice.below(most + 1) as u32)
                        .min(self.longest[from.index()] - before);
                    let prefixes = trees.prefixes[from.index()]
                        .iter()
                        .filter(|it| it.1.length <= before + kept);
                    let allowed =
                        prefixes.fold(0, |allowed, it| allowed | fits(it.0, goal.allowed));
                    let limit = goal.limit - before - kept;
                    goals.push(Goal {
                        spot: machine.node(node).exit,
                        allowed,
                        limit,
                        is_root: false,
                    });
                }
                Label::Turn(_) | Label::Guard(_) => {}
            }
        }
        tokens.reverse();
        Some(tokens)
    }

    fn choose(
        &self,
        trees: &Trees,
        goal: &Goal,
        right: Context,
        room: u32,
        dice: &mut Dice<'_>,
    ) -> Option<Choice> {
        let is_inner = !goal.is_root && trees.machine.ending_at(goal.spot).is_none();
        let most_weight = if is_inner { MOST_INNER_WEIGHT } else { MOST_WEIGHT };
        let mut choices = Vec::new();
        for &(label, from) in &trees.machine.back_edges[goal.spot.index()] {
            let mut best: Option<(u32, u32)> = None;
            Walker::<Text>::over(&trees.machine, &trees.shortest, label, |way, text| {
                let (context, mut prefixes) =
                    (way.left.unwrap_or(right), trees.prefixes[from.index()].iter());
                if way.right >> right & 1 == 1
                    && let Some((_, prefix)) =
                        prefixes.find(|it| fits(it.0, goal.allowed) >> context & 1 == 1)
                    && let total = text.length.saturating_add(prefix.length)
                    && best.map_or(total <= room, |(own, before)| total < own + before)
                {
                    best = Some((text.length, prefix.length));
                }
            });
            if let Some((own, before)) = best {
                let growth = self.longest_over(trees, label, from).min(room) - own - before;
                choices.push(Choice {
                    label,
                    from,
                    own,
                    before,
                    weight: 1 + growth.min(most_weight),
                });
            }
        }
        let total: usize = choices.iter().map(|it| it.weight as usize).sum();
        let mut lot = if choices.len() > 1 { dice.below(total) } else { 0 };
        choices
            .into_iter()
            .find(|it| lot.checked_sub(it.weight as usize).map(|rest| lot = rest).is_none())
    }
}
