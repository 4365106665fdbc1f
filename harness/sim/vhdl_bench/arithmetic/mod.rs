//! Faster arithmetic on vectors. GHDL spends most of a counter's time in IEEE's operators, which work bit by bit.
//!
//! Each architecture that uses one of those packages gets aliases, which hide its commonest operators.

#[cfg(test)]
mod tests;

use super::copies::Insertion;
use super::library::{Kind, Library, Unit};
use super::tokens::{Token, begins};

struct Package {
    name: &'static str,
    vector: &'static str,
    number: &'static str,
    /// The function that gives a vector's value.
    conversion: &'static str,
    /// Under every standard, it can add a single bit to a vector.
    adds_a_bit: bool,
    /// These have the same operators for the same type.
    rivals: &'static [&'static str],
}

const PACKAGES: [Package; 3] = [
    Package {
        name: "numeric_std",
        vector: "ieee.numeric_std.unsigned",
        number: "natural",
        conversion: "to_integer",
        adds_a_bit: false,
        rivals: &[],
    },
    Package {
        name: "std_logic_unsigned",
        vector: "std_logic_vector",
        number: "integer",
        conversion: "conv_integer",
        adds_a_bit: true,
        rivals: &["std_logic_signed", "numeric_std_unsigned"],
    },
    Package {
        name: "std_logic_arith",
        vector: "ieee.std_logic_arith.unsigned",
        number: "integer",
        conversion: "conv_integer",
        adds_a_bit: true,
        rivals: &[],
    },
];

/// One function of such a package. It gives `result` if `condition` holds, and calls the original otherwise.
struct Function {
    /// With its quotes, for an operator.
    original: String,
    /// Each one's name and type.
    parameters: Vec<(&'static str, &'static str)>,
    returns: &'static str,
    /// The expression for the constant `n`.
    count: &'static str,
    condition: String,
    result: String,
}

impl Package {
    fn functions(&self) -> Vec<Function> {
        let mut functions = vec![Function {
            original: self.conversion.to_owned(),
            parameters: vec![("arg", "vector")],
            returns: self.number,
            count: "value(arg)",
            condition: "n /= NONE and arg'length <= WIDEST".to_owned(),
            result: "n".to_owned(),
        }];
        let mut add = |sign: &str, right, returns, count, condition: &str, result: String| {
            let (original, parameters) = (format!("\"{sign}\""), vec![("l", "vector"), ("r", right)]);
            let condition = condition.to_owned();
            functions.push(Function { original, parameters, returns, count, condition, result });
        };
        for sign in ["=", "/=", "<", "<=", ">", ">="] {
            let condition = "n /= NONE and fits(r, l'length)";
            add(sign, self.number, "boolean", "value(l)", condition, format!("n {sign} r"));
            add(sign, "vector", "boolean", "difference(l, r)", "n /= integer'low", format!("n {sign} 0"));
        }
        for (sign, full) in [("+", '1'), ("-", '0')] {
            let sum = || format!("added(l, n, '{full}')");
            add(sign, self.number, "vector", "r", "can_add(l, n)", sum());
            add(sign, "vector", "vector", "value(r)", "r'length <= l'length and can_add(l, n)", sum());
            if self.adds_a_bit {
                add(sign, "std_ulogic", "vector", "value((0 => r))", "can_add(l, n)", sum());
            }
        }
        functions
    }

    fn text(&self) -> String {
        let (mut declarations, mut bodies) = (String::new(), String::new());
        for (index, function) in self.functions().into_iter().enumerate() {
            let Function { original, parameters, returns, count, condition, result } = function;
            let declared: Vec<_> = parameters.iter().map(|(name, kind)| format!("{name} : {kind}")).collect();
            let names: Vec<_> = parameters.iter().map(|(name, _)| *name).collect();
            let head = format!("  function fast{index}({}) return {returns}", declared.join("; "));
            declarations += &format!("{head};\n");
            bodies += &format!(
                "{head} is\n    constant n : integer := {count};\n  begin\n    \
                 if {condition} then return {result}; end if;\n    \
                 return ieee.{}.{original}({});\n  end function;\n",
                self.name,
                names.join(", ")
            );
        }
        include_str!("lcdtb_arithmetic.vhd")
            .replace("@package@", self.name)
            .replace("@vector@", self.vector)
            .replace("@declarations@", &declarations)
            .replace("@bodies@", &bodies)
    }

    /// On one line. A name that the design declares itself is left alone.
    fn aliases(&self, is_declared: impl Fn(&str) -> bool) -> String {
        let own = format!("work.lcdtb_{}", self.name);
        let mark = |kind: &str| match kind {
            "vector" => format!("{own}.vector"),
            "std_ulogic" => "ieee.std_logic_1164.std_ulogic".to_owned(),
            _ => kind.to_owned(),
        };
        let alias = |(index, Function { original, parameters, returns, .. }): (usize, Function)| {
            let marks: Vec<_> = parameters.iter().map(|(_, kind)| mark(kind)).collect();
            format!(" alias {original} is {own}.fast{index}[{} return {}];", marks.join(", "), mark(returns))
        };
        self.functions()
            .into_iter()
            .enumerate()
            .filter(|(_, one)| !is_declared(&one.original))
            .map(alias)
            .collect()
    }

    fn is_used_by(&self, library: &Library, architecture: &Unit) -> bool {
        let units = [Some(architecture), library.unit(Kind::Entity, &architecture.name)];
        let has = |pattern: &[&str]| {
            units.iter().flatten().any(|unit| {
                let clauses = &library.files[unit.file].tokens[unit.context.clone()];
                clauses.windows(pattern.len()).any(|tokens| begins(tokens, pattern))
            })
        };
        has(&["ieee", ".", self.name, ".", "all"]) && !self.rivals.iter().any(|rival| has(&[rival]))
    }
}

#[derive(Default)]
pub(super) struct FastArithmetic {
    /// The name and the text of each package's file.
    pub(super) files: Vec<(String, String)>,
    pub(super) aliases: Vec<Insertion>,
}

impl FastArithmetic {
    /// `files` are those of the library that are compiled.
    pub(super) fn of(library: &Library, files: &[usize]) -> Self {
        let is_head = |two: &&[Token]| two[0] == *"function" || two[0] == *"alias";
        let heads = files.iter().flat_map(|file| library.files[*file].tokens.windows(2)).filter(is_head);
        let declared: Vec<&str> = heads.map(|two| two[1].text.as_str()).collect();
        let architectures =
            library.units.iter().filter(|unit| unit.kind == Kind::Architecture && files.contains(&unit.file));
        let mut fast = Self::default();
        for package in &PACKAGES {
            let text = package.aliases(|name| declared.contains(&name));
            let users = architectures.clone().filter(|unit| package.is_used_by(library, unit));
            let aliases: Vec<_> =
                users.filter_map(|unit| Insertion::declaration(library, unit, text.clone())).collect();
            if !aliases.is_empty() {
                fast.files.push((format!("lcdtb_{}.vhd", package.name), package.text()));
                fast.aliases.extend(aliases);
            }
        }
        fast
    }
}
