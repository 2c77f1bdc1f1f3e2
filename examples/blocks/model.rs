// The values of the attributes, and the functions on them.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Type {
    Int,
    Bool,
    /// After an error. It fits everywhere, so that one mistake gives one message.
    Unknown,
}

pub fn mismatch(wanted: Type, found: Type) -> Option<String> {
    let fits = wanted == found || wanted == Type::Unknown || found == Type::Unknown;
    (!fits).then(|| format!("expected {wanted:?}, found {found:?}"))
}

#[derive(Clone, Debug)]
pub enum Declared<'a> {
    Variable(&'a str, Type),
    Function(&'a str, Vec<Type>, Type),
}

impl<'a> Declared<'a> {
    pub fn function(name: &'a str, parameters: &[Self], result: Type) -> Self {
        let ty = |(Self::Variable(_, ty) | Self::Function(_, _, ty)): &Self| *ty;
        Self::Function(name, parameters.iter().map(ty).collect(), result)
    }
}

/// Each name that an earlier declaration has too.
pub fn doubled<'a>(declared: &[Declared<'a>]) -> Vec<&'a str> {
    let mut seen = BTreeSet::new();
    let name = |(Declared::Variable(name, _) | Declared::Function(name, ..)): &Declared<'a>| *name;
    declared.iter().map(name).filter(|name| !seen.insert(*name)).collect()
}

pub fn has_main(declared: &[Declared<'_>]) -> bool {
    declared
        .iter()
        .any(|it| matches!(it, Declared::Function("main", parameters, _) if parameters.is_empty()))
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Variable<'a> {
    pub name: &'a str,
    /// Its place in the frame of its function.
    pub slot: usize,
    pub ty: Type,
}

/// Short, since the debugger shows sets of these.
impl fmt::Debug for Variable<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}@{}:{:?}", self.name, self.slot, self.ty)
    }
}

pub type Live<'a> = BTreeSet<Variable<'a>>;

pub fn without<'a>(live: &Live<'a>, variable: &Variable<'a>) -> Live<'a> {
    live.iter().filter(|it| *it != variable).copied().collect()
}

#[derive(Clone, Debug, Default)]
pub struct Scope<'a> {
    /// By slot, so an inner one comes after the one that it hides.
    variables: Vec<Variable<'a>>,
    functions: BTreeMap<&'a str, (Vec<Type>, Type)>,
}

impl<'a> Scope<'a> {
    pub fn with(&self, declared: &[Declared<'a>]) -> Self {
        let mut inner = self.clone();
        for declaration in declared {
            match *declaration {
                Declared::Variable(name, ty) => {
                    inner.variables.push(Variable { name, slot: inner.variables.len(), ty })
                }
                Declared::Function(name, ref parameters, result) => {
                    _ = inner.functions.insert(name, (parameters.clone(), result))
                }
            }
        }
        inner
    }

    pub fn variable(&self, name: &'a str) -> Variable<'a> {
        let found = self.variables.iter().rfind(|variable| variable.name == name);
        found.copied().unwrap_or(Variable { name, slot: 0, ty: Type::Unknown })
    }

    pub fn result_of(&self, function: &str) -> Type {
        self.functions.get(function).map_or(Type::Unknown, |(_, result)| *result)
    }

    pub fn refuse_call(&self, name: &str, arguments: &[Type]) -> Option<String> {
        let Some((parameters, _)) = self.functions.get(name) else {
            return Some(format!("there is no function `{name}`"));
        };
        let fits = parameters.len() == arguments.len()
            && parameters
                .iter()
                .zip(arguments)
                .all(|(&wanted, &found)| mismatch(wanted, found).is_none());
        (!fits).then(|| format!("`{name}` takes {parameters:?}, not {arguments:?}"))
    }

    /// Without the variables of the blocks inside this scope.
    pub fn outer_part(&self, mut live: Live<'a>) -> Live<'a> {
        live.retain(|variable| variable.slot < self.variables.len());
        live
    }

    /// Code that gives 0 to each variable that `outer` lacks.
    pub fn cleared_since(&self, outer: &Self) -> Vec<Op<'a>> {
        (outer.variables.len()..self.variables.len())
            .flat_map(|slot| [Op::Push(0), Op::Store(slot)])
            .collect()
    }
}

/// A jump counts from the next instruction.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Op<'a> {
    Push(i64),
    Load(usize),
    Store(usize),
    Binary(&'a str),
    Jump(isize),
    JumpIfFalse(isize),
    Print(Type),
    /// Marks where a function starts.
    Function(&'a str),
    /// With the number of arguments.
    Call(&'a str, usize),
    Return,
    Halt,
}

pub fn then<'a>(mut code: Vec<Op<'a>>, more: impl IntoIterator<Item = Op<'a>>) -> Vec<Op<'a>> {
    code.extend(more);
    code
}

pub fn choice<'a>(test: Vec<Op<'a>>, yes: Vec<Op<'a>>, no: Vec<Op<'a>>) -> Vec<Op<'a>> {
    let (to_no, to_end) = (Op::JumpIfFalse(yes.len() as isize + 1), Op::Jump(no.len() as isize));
    then(test, [to_no].into_iter().chain(yes).chain([to_end]).chain(no))
}

pub fn repetition<'a>(test: Vec<Op<'a>>, body: Vec<Op<'a>>) -> Vec<Op<'a>> {
    let (leave, again) = (
        Op::JumpIfFalse(body.len() as isize + 1),
        Op::Jump(-((test.len() + body.len() + 2) as isize)),
    );
    then(test, [leave].into_iter().chain(body).chain([again]))
}

pub fn short_circuit<'a>(operator: &str, left: Vec<Op<'a>>, right: Vec<Op<'a>>) -> Vec<Op<'a>> {
    match operator {
        "&&" => choice(left, right, vec![Op::Push(0)]),
        _ => choice(left, vec![Op::Push(1)], right),
    }
}
