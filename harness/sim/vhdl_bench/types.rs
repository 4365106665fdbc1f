//! Follows a subtype through the sources' declarations, as far as a bench needs to know it.

use super::library::{Declaration, Kind, Library};
use super::tokens::{Token, after, before, begins, find, parts, text};
use std::collections::HashMap;

/// Each call of `VALUES` is by its whole name, so that the user's `use` clauses do not matter.
pub(super) const VALUES: &str = "work.lcdtb_values";
const DEEPEST: usize = 12;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Type {
    Logic,
    Bit,
    Boolean,
    /// With expressions for its two bounds.
    Integer([String; 2]),
    /// With its name.
    Enumeration(String),
    Array {
        name: String,
        dimensions: usize,
        element: Box<Type>,
        is_constrained: bool,
    },
    /// Each field's name, type, and the expression for its value by default.
    Record(Vec<(String, Type, String)>),
    Other,
}

impl Type {
    /// The element of a one-dimensional array of bits.
    pub(super) fn vector_of(&self) -> Option<&Self> {
        match self {
            Self::Array { dimensions: 1, element, .. } if matches!(**element, Self::Logic | Self::Bit) => {
                Some(element)
            }
            _ => None,
        }
    }

    pub(super) fn is_signed(&self) -> bool {
        matches!(self, Self::Array { name, .. } if name == "signed")
    }

    /// An expression that gives `value` as a vector.
    pub(super) fn to_bits(&self, value: &str) -> Option<String> {
        Some(match (self, self.vector_of()) {
            (_, Some(Self::Logic)) => format!("{VALUES}.bits({value})"),
            (_, Some(_)) => format!("{VALUES}.to_bits(bit_vector({value}))"),
            (Self::Logic | Self::Bit | Self::Boolean | Self::Integer(_), _) => {
                format!("{VALUES}.to_bits({value})")
            }
            (Self::Enumeration(name), _) => format!("{VALUES}.to_bits({name}'pos({value}))"),
            _ => return None,
        })
    }

    /// An expression with every `std_logic` at `level`, and every integer as near to zero as it can be.
    /// `None` if VHDL's own first value will do.
    pub(super) fn filled(&self, level: char) -> Option<String> {
        match self {
            Self::Logic => Some(format!("'{level}'")),
            Self::Integer([one, other]) => Some(format!("{VALUES}.nearest(0, {one}, {other})")),
            Self::Array { dimensions, element, is_constrained: true, .. } => {
                Some((0..*dimensions).fold(element.filled(level)?, |inner, _| format!("(others => {inner})")))
            }
            Self::Record(fields) if fields.iter().any(|(_, field, _)| field.filled(level).is_some()) => {
                let value = |(name, field, first): &(String, Self, String)| {
                    format!("{name} => {}", field.filled(level).unwrap_or(first.clone()))
                };
                Some(format!("({})", fields.iter().map(value).collect::<Vec<String>>().join(", ")))
            }
            _ => None,
        }
    }

    /// VHDL's own first value, for a type that `filled` leaves alone.
    fn first(&self, mark: &str) -> String {
        match self {
            Self::Bit => "'0'".to_owned(),
            Self::Enumeration(name) if mark.is_empty() => format!("{name}'left"),
            Self::Array { element, .. } => format!("(others => {})", element.first("")),
            _ => format!("{mark}'left"),
        }
    }
}

/// A type's file, whether it is in a package, and the tokens from its `type` or `subtype` on.
type Declared<'a> = (usize, bool, &'a [Token]);

pub(super) struct Types<'a> {
    declared: HashMap<&'a str, Vec<Declared<'a>>>,
}

impl<'a> Types<'a> {
    pub(super) fn of(library: &'a Library) -> Self {
        let mut declared: HashMap<&str, Vec<_>> = HashMap::new();
        for unit in &library.units {
            let body = library.body(unit);
            for rest in (0..body.len()).map(|start| &body[start..]) {
                if begins(rest, &["type", "_", "is"]) || begins(rest, &["subtype", "_", "is"]) {
                    declared.entry(&rest[1].text).or_default().push((
                        unit.file,
                        unit.kind == Kind::Package,
                        rest,
                    ));
                }
            }
        }
        Self { declared }
    }

    /// `subtype` is in `file`.
    pub(super) fn resolve(&self, file: usize, subtype: &[Token]) -> Type {
        self.follow(file, subtype, 0).unwrap_or(Type::Other)
    }

    fn follow(&self, file: usize, subtype: &[Token], depth: usize) -> Option<Type> {
        let name = before(subtype, &["(", "range"]);
        let (mark, constraint) = (name.last().filter(|_| depth < DEEPEST)?, &subtype[name.len()..]);
        let vector = |element: Type| Type::Array {
            name: mark.text.clone(),
            dimensions: 1,
            element: Box::new(element),
            is_constrained: false,
        };
        let candidates = self.declared.get(mark.text.as_str()).map_or(&[][..], Vec::as_slice).iter();
        let nearest = candidates
            .clone()
            .rfind(|(own, _, tokens)| *own == file && tokens[0].bytes.start < mark.bytes.start);
        let declared = nearest.or(candidates.clone().find(|(_, in_package, _)| *in_package));
        let mut found = match (declared.or(candidates.clone().next()), mark.text.as_str()) {
            (Some((file, _, tokens)), _) => self.define(*file, tokens, depth + 1)?,
            (_, "std_logic" | "std_ulogic" | "x01" | "x01z" | "ux01" | "ux01z") => Type::Logic,
            (
                _,
                "std_logic_vector" | "std_ulogic_vector" | "unsigned" | "signed" | "u_unsigned" | "u_signed",
            ) => vector(Type::Logic),
            (_, "bit") => Type::Bit,
            (_, "bit_vector") => vector(Type::Bit),
            (_, "boolean") => Type::Boolean,
            (_, "character") => Type::Enumeration(mark.text.clone()),
            (_, "string") => vector(Type::Enumeration("character".to_owned())),
            (_, "integer" | "natural" | "positive") => {
                Type::Integer(["low", "high"].map(|end| format!("{}'{end}", mark.text)))
            }
            _ => return None,
        };
        match (&mut found, constraint) {
            (Type::Array { is_constrained, .. }, [_, ..]) => *is_constrained = true,
            (Type::Integer(bounds), [_, range @ ..]) => {
                *bounds = match find(range, &["to", "downto"]) {
                    Some(middle) => [text(&range[..middle]), text(&range[middle + 1..])],
                    None => ["low", "high"].map(|end| format!("{}'{end}", text(before(range, &["'"])))),
                }
            }
            (Type::Integer(bounds), []) => {
                *bounds = ["low", "high"].map(|end| format!("{}'{end}", mark.text))
            }
            _ => {}
        }
        Some(found)
    }

    /// `tokens` begin at `type` or `subtype`.
    fn define(&self, file: usize, tokens: &[Token], depth: usize) -> Option<Type> {
        let (name, definition) = (tokens[1].text.clone(), before(&tokens[3..], &[";"]));
        match definition.first()?.text.as_str() {
            _ if tokens[0] == *"subtype" => self.follow(file, definition, depth),
            "(" => Some(Type::Enumeration(name)),
            "array" => {
                let indexes = before(definition.get(2..)?, &[")"]);
                let element = Box::new(self.follow(file, after(definition, "of"), depth)?);
                let is_constrained = !indexes.iter().any(|token| token == "<>");
                Some(Type::Array { name, dimensions: parts(indexes, ",").len(), element, is_constrained })
            }
            "record" => {
                let mut fields = Vec::new();
                for field in
                    parts(before(&tokens[4..], &["end"]), ";").into_iter().filter_map(Declaration::parse)
                {
                    let kind = self.follow(file, field.subtype, depth).unwrap_or(Type::Other);
                    let first = kind.first(&text(before(field.subtype, &["(", "range"])));
                    fields.extend(
                        field.names.iter().map(|name| (name.text.clone(), kind.clone(), first.clone())),
                    );
                }
                Some(Type::Record(fields))
            }
            _ => None,
        }
    }
}
