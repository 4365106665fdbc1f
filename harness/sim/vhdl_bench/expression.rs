//! Parses a design file's Verilog expression, so that it can be written again in VHDL.

use crate::error::{Error, Result, excerpt};

/// From the weakest binding to the strongest.
const BINARY: [&[&str]; 10] = [
    &["||"],
    &["&&"],
    &["|"],
    &["^"],
    &["&"],
    &["==", "!="],
    &["<=", ">=", "<", ">"],
    &["<<", ">>"],
    &["+", "-"],
    &["*", "/", "%"],
];
const MOST_TOKENS: usize = 400;
const WIDEST: usize = 4096;

#[derive(Clone)]
pub(super) enum Node {
    /// Its digits, high bit first: 0, 1, X or Z.
    Number(String),
    Name(String, Vec<Selector>),
    Unary(String, Box<Node>),
    Binary(String, Box<[Node; 2]>),
    Choice(Box<[Node; 3]>),
    /// With how often to repeat it.
    Join(Vec<Node>, usize),
}

#[derive(Clone)]
pub(super) enum Selector {
    Field(String),
    Index(Node),
    /// Its low bit and its width.
    Slice(Node, usize),
}

pub(super) fn parse(text: &str) -> Result<Node> {
    let mut parser = Parser { tokens: split(text), place: 0 };
    let node = (parser.tokens.len() <= MOST_TOKENS).then(|| parser.choice()).flatten();
    node.filter(|_| parser.place == parser.tokens.len()).ok_or_else(|| {
        Error::new(format!("cannot use `{}` with a VHDL design", excerpt(text))).help(
            "write it as in Verilog, with numbers, ports, `dut.name`, [ ], { }, ? : and the usual operators, \
             such as \"dut.ram[addr]\"",
        )
    })
}

fn split(text: &str) -> Vec<&str> {
    let (mut tokens, mut rest) = (Vec::new(), text.trim());
    while let Some(first) = rest.chars().next() {
        let is_word = |c: char| c.is_ascii_alphanumeric() || "_'".contains(c);
        let is_pair = |pair: &&&str| pair.len() == 2 && rest.starts_with(**pair);
        let pair = BINARY.iter().copied().flatten().chain(&["+:", "-:"]).find(is_pair);
        let length = match pair {
            _ if first == '"' => rest[1..].find('"').map_or(1, |end| end + 2),
            _ if is_word(first) => rest.find(|c| !is_word(c)).unwrap_or(rest.len()),
            Some(_) => 2,
            None => first.len_utf8(),
        };
        tokens.push(&rest[..length]);
        rest = rest[length..].trim_start();
    }
    tokens
}

/// A string is a number too, with eight bits for each character.
fn number(text: &str) -> Option<Node> {
    if let Some(string) = text.strip_prefix('"') {
        let bytes =
            string.strip_suffix('"').filter(|string| !string.is_empty() && !string.contains('\\'))?.bytes();
        return Some(Node::Number(bytes.map(|byte| format!("{byte:08b}")).collect()));
    }
    let text = text.replace('_', "").to_ascii_uppercase();
    let (size, value) = text.split_once('\'').unwrap_or(("", ""));
    let (base, digits) = if text.contains('\'') { value.split_at_checked(1)? } else { ("D", text.as_str()) };
    let bits = match ["B", "", "O", "H"].iter().position(|letter| *letter == base) {
        _ if base == "D" => format!("{:b}", digits.parse::<u128>().ok()?),
        Some(index) if !digits.is_empty() => {
            let width = index + 1;
            let digit = |digit: char| match digit {
                'X' | 'Z' => Some(digit.to_string().repeat(width)),
                _ => digit.to_digit(1 << width).map(|value| format!("{value:0width$b}")),
            };
            digits.chars().map(digit).collect::<Option<String>>()?
        }
        _ => return None,
    };
    let width = if size.is_empty() { bits.len().max(32) } else { size.parse().ok()? };
    let padding = if bits.starts_with(['X', 'Z']) { &bits[..1] } else { "0" };
    (1..=WIDEST)
        .contains(&width)
        .then(|| Node::Number((padding.repeat(width) + &bits)[bits.len()..].to_owned()))
}

impl Node {
    fn constant(&self) -> Option<usize> {
        let Self::Number(bits) = self else { return None };
        usize::from_str_radix(bits, 2).ok().filter(|value| *value <= WIDEST)
    }
}

struct Parser<'a> {
    tokens: Vec<&'a str>,
    place: usize,
}

impl<'a> Parser<'a> {
    fn take_if(&mut self, is_wanted: impl Fn(&str) -> bool) -> Option<&'a str> {
        let token = self.tokens.get(self.place).copied().filter(|token| is_wanted(token))?;
        self.place += 1;
        Some(token)
    }

    fn take(&mut self, wanted: &[&str]) -> Option<&'a str> {
        self.take_if(|token| wanted.contains(&token))
    }

    fn name(&mut self) -> Option<String> {
        self.take_if(|token| token.starts_with(|first: char| first.is_ascii_alphabetic()))
            .map(str::to_ascii_lowercase)
    }

    fn choice(&mut self) -> Option<Node> {
        let condition = self.binary(0)?;
        if self.take(&["?"]).is_none() {
            return Some(condition);
        }
        let yes = self.choice()?;
        self.take(&[":"])?;
        Some(Node::Choice(Box::new([condition, yes, self.choice()?])))
    }

    fn binary(&mut self, weakest: usize) -> Option<Node> {
        let mut left = self.primary()?;
        let strength = |token: &&str| BINARY.iter().position(|operators| operators.contains(token));
        while let Some(level) =
            self.tokens.get(self.place).and_then(strength).filter(|level| *level >= weakest)
        {
            let operator = self.take(BINARY[level])?.to_owned();
            left = Node::Binary(operator, Box::new([left, self.binary(level + 1)?]));
        }
        Some(left)
    }

    fn primary(&mut self) -> Option<Node> {
        if let Some(operator) = self.take(&["~", "!", "-", "&", "|", "^"]) {
            Some(Node::Unary(operator.to_owned(), Box::new(self.primary()?)))
        } else if self.take(&["("]).is_some() {
            self.choice().filter(|_| self.take(&[")"]).is_some())
        } else if self.take(&["{"]).is_some() {
            self.join()
        } else if let Some(name) = self.name() {
            let mut selectors = Vec::new();
            while let Some(opening) = self.take(&[".", "["]) {
                selectors.push(if opening == "." {
                    Selector::Field(self.name()?)
                } else {
                    self.selection()?
                });
            }
            Some(Node::Name(name, selectors))
        } else {
            number(self.take_if(|_| true)?)
        }
    }

    fn join(&mut self) -> Option<Node> {
        let mut parts = vec![self.choice()?];
        let node = if self.take(&["{"]).is_some() {
            Node::Join(vec![self.join()?], parts[0].constant().filter(|count| (1..=64).contains(count))?)
        } else {
            while self.take(&[","]).is_some() {
                parts.push(self.choice()?);
            }
            Node::Join(parts, 1)
        };
        self.take(&["}"]).map(|_| node)
    }

    fn selection(&mut self) -> Option<Selector> {
        let first = self.choice()?;
        let selector = match self.take(&[":", "+:", "-:"]) {
            None => Selector::Index(first),
            Some(":") => {
                let low = self.choice()?;
                let width = first.constant()?.checked_sub(low.constant()?)? + 1;
                Selector::Slice(low, width)
            }
            Some(direction) => {
                let width = self.choice()?.constant().filter(|width| *width > 0)?;
                let below = number(&(if direction == "+:" { 0 } else { width - 1 }).to_string())?;
                Selector::Slice(Node::Binary("-".to_owned(), Box::new([first, below])), width)
            }
        };
        self.take(&["]"]).map(|_| selector)
    }
}
