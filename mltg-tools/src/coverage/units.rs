//! What is counted by itself: a rule, or a rule in one of the places where it is used.

use std::collections::HashMap;

use mltg_grammar::grammar::InstanceId;

use super::model::{Model, PointId};

mltg_runtime::index_type! {
    UnitId(u32);
}

pub struct Unit {
    pub rule: InstanceId,
    /// For a rule that is counted by place, the use through which its group was entered. There is
    /// none if a start symbol entered it.
    pub place: Option<PointId>,
    /// `Expr`, or `Expr@Index` and `Expr@Index#2` for the places in `Index`.
    pub name: String,
}

pub struct Units {
    /// Those of one rule stand together.
    pub all: Vec<Unit>,
    /// For each rule, the group of rules with which it is counted by place.
    groups: Vec<Option<usize>>,
    numbers: HashMap<(InstanceId, Option<PointId>), UnitId>,
}

impl Units {
    pub fn new(model: &Model, starts: &[InstanceId], separate: &[Vec<InstanceId>]) -> Self {
        let mut groups = vec![None; model.rules.len()];
        for (group, rules) in separate.iter().enumerate() {
            rules.iter().for_each(|rule| groups[rule.index()] = Some(group));
        }
        let group = |rule: InstanceId| groups[rule.index()];
        let mut entries: Vec<_> = starts.iter().map(|&rule| (rule, None, String::new())).collect();
        entries.extend(
            model
                .rule_ids()
                .filter(|&rule| group(rule).is_none())
                .map(|rule| (rule, None, String::new())),
        );
        for user in model.rule_ids() {
            let mut counts = vec![0; separate.len()];
            for (point, used) in model.uses(user) {
                let Some(entered) = group(used).filter(|_| group(used) != group(user)) else {
                    continue;
                };
                counts[entered] += 1;
                let number = if counts[entered] > 1 {
                    format!("#{}", counts[entered])
                } else {
                    String::new()
                };
                entries.push((used, Some(point), format!("@{}{number}", model.rule(user).name)));
            }
        }
        let (mut all, mut numbers) = (Vec::new(), HashMap::new());
        for (first, place, suffix) in entries {
            let mut open = vec![first];
            while let Some(rule) = open.pop() {
                if numbers.insert((rule, place), UnitId(0)).is_none() {
                    all.push(Unit {
                        rule,
                        place,
                        name: format!("{}{suffix}", model.rule(rule).name),
                    });
                    let used =
                        group(rule).iter().flat_map(|_| model.uses(rule)).collect::<Vec<_>>();
                    open.extend(used.iter().map(|it| it.1).filter(|&it| group(it) == group(rule)));
                }
            }
        }
        all.sort_by_key(|unit| (model.rule(unit.rule).span.start, unit.rule));
        for (index, unit) in all.iter().enumerate() {
            numbers.insert((unit.rule, unit.place), UnitId::new(index));
        }
        Self { all, groups, numbers }
    }

    pub fn get(&self, id: UnitId) -> &Unit {
        &self.all[id.index()]
    }

    pub fn ids(&self) -> impl Iterator<Item = UnitId> + use<> {
        (0..self.all.len()).map(UnitId::new)
    }

    pub fn group(&self, rule: InstanceId) -> Option<usize> {
        self.groups[rule.index()]
    }

    pub fn has_places(&self) -> bool {
        self.groups.iter().any(Option::is_some)
    }

    /// `place` is ignored for a rule that is not counted by place.
    pub fn at(&self, rule: InstanceId, place: Option<PointId>) -> UnitId {
        self.numbers[&(rule, place.filter(|_| self.group(rule).is_some()))]
    }

    /// The unit of `rule` where `parent` uses it, at `point`.
    pub fn below(&self, parent: UnitId, point: PointId, rule: InstanceId) -> UnitId {
        let parent = self.get(parent);
        let stays = self.group(parent.rule) == self.group(rule);
        self.at(rule, if stays { parent.place } else { Some(point) })
    }
}
