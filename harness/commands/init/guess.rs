//! Guesses what each port is for, from its name, direction and width.

use super::names::{Name, declared_frequency};
use crate::datasheet::Frequency;
use crate::design::{Design, Pin, Role};
use crate::sim::Direction::{self, Inout, Input, Output};
use crate::sim::Port;
use std::collections::BTreeMap;

const RS: [&str; 8] = ["rs", "regsel", "registerselect", "regselect", "dc", "cd", "a0", "di"];
const RW: [&str; 8] = ["rw", "rnw", "rwn", "readwrite", "rdwr", "rwb", "wr", "w"];
const E: [&str; 7] = ["e", "en", "enable", "ena", "e1", "en1", "strobe"];
const DATA: [&str; 11] = ["db", "data", "d", "dat", "databus", "databits", "bus", "dq", "din", "dout", "q"];
const DATA_ENABLE: [&str; 7] = ["oe", "oen", "oeb", "drive", "dir", "en", "t"];

pub(super) struct Guess {
    pub(super) role: Role,
    /// Each with where its frequency came from.
    pub(super) clocks: Vec<(String, Frequency, String)>,
    /// Each with whether it is active low.
    pub(super) resets: Vec<(String, bool)>,
    /// Pin expressions, high bit first.
    pub(super) pins: BTreeMap<Pin, Vec<String>>,
    /// The ports that are none of these.
    pub(super) rest: Vec<Port>,
}

impl Guess {
    /// `code` is the sources' text.
    pub(super) fn of(ports: &[Port], role: Option<Role>, code: &str) -> Self {
        let as_role = |role: Role| {
            let mut guess = Self {
                role,
                clocks: Vec::new(),
                resets: Vec::new(),
                pins: BTreeMap::new(),
                rest: ports.to_vec(),
            };
            guess.find_clocks_and_resets(code);
            guess.find_bus();
            guess
        };
        let roles =
            [Role::Controller, Role::Host].into_iter().filter(|one| role.is_none_or(|role| role == *one));
        // A host may take an `rs` and a byte from its user, so pins that are named for the display decide.
        let named_for_display = |guess: &Self| {
            guess.pins.values().filter(|parts| Name::new(&parts[0]).is_of_the_display()).count()
        };
        let best = roles
            .map(as_role)
            .min_by_key(|guess| (guess.missing().len(), usize::MAX - named_for_display(guess)));
        best.unwrap_or_else(|| as_role(Role::Controller))
    }

    /// The pins that every design needs, and that were not found.
    pub(super) fn missing(&self) -> Vec<Pin> {
        let has =
            |pin: &Pin| self.pins.contains_key(pin) || *pin == Pin::Db && self.pins.contains_key(&Pin::DbIn);
        [Pin::E, Pin::Rs, Pin::Db].into_iter().filter(|pin| !has(pin)).collect()
    }

    fn find_clocks_and_resets(&mut self, code: &str) {
        let is_input_bit = |port: &Port| port.direction == Input && port.width() == 1;
        let is_clock = |name: Name| {
            (name.contains_any(&["clk", "clock"]) || name.has_any(&["osc", "xtal"]))
                && !name.contains_any(&["en", "sel", "rst", "lock_"])
        };
        for port in
            self.rest.extract_if(.., |port| is_input_bit(port) && is_clock(Name::new(&port.name))).take(4)
        {
            let declared = declared_frequency(code).filter(|_| self.clocks.is_empty());
            let (frequency, source) = match (Name::new(&port.name).frequency(), declared) {
                (Some(frequency), _) => (frequency, "from its name".to_owned()),
                (None, Some((parameter, frequency))) => (frequency, format!("from {parameter}")),
                (None, None) => (
                    Design::BUNDLED_CLOCK,
                    "a default: nothing in the sources gives it, so check it".to_owned(),
                ),
            };
            self.clocks.push((port.name, frequency, source));
        }
        let is_reset = |name: Name| {
            name.contains_any(&["reset"])
                || name.has_any(&["rst", "rstn", "rstb", "nrst", "arst", "arstn", "srst", "clrn", "por"])
        };
        for port in self.rest.extract_if(.., |port| is_input_bit(port) && is_reset(Name::new(&port.name))) {
            let is_low = resets_when_low(&port.name, code).unwrap_or(Name::new(&port.name).is_active_low());
            self.resets.push((port.name, is_low));
        }
    }

    /// Removes the port that fits best.
    fn take(&mut self, spellings: &[&str], wanted: impl Fn(&Port) -> bool) -> Option<Port> {
        let fits = self.rest.iter().enumerate().filter(|(_, port)| wanted(port));
        let (_, index) =
            fits.filter_map(|(index, port)| Some((Name::new(&port.name).fit(spellings)?, index))).min()?;
        Some(self.rest.remove(index))
    }

    fn bind(&mut self, pin: Pin, spellings: &[&str], wanted: impl Fn(&Port) -> bool) {
        let port = self.take(spellings, wanted);
        self.pins.extend(port.map(|port| (pin, vec![spelled(&port.name)])));
    }

    fn find_bus(&mut self) {
        let (towards_display, back) = if self.role == Role::Host { (Output, Input) } else { (Input, Output) };
        let is_bit = move |port: &Port| port.direction == towards_display && port.width() == 1;
        self.bind(Pin::Rs, &RS, is_bit);
        self.bind(Pin::Rw, &RW, is_bit);
        self.bind(Pin::E, &E, |port| {
            is_bit(port) && !Name::new(&port.name).has_any(&["db", "data", "dot", "clk", "2"])
        });
        if self.role == Role::Host {
            self.bind(Pin::E2, &["e2", "en2", "enable2"], is_bit);
        }
        let Some((main, width, direction)) =
            self.take_data(Inout).or_else(|| self.take_data(towards_display))
        else {
            return;
        };
        let stem = Name::new(&main[0]);
        let is_host = self.role == Role::Host;
        // A host's other byte-wide input is more often its user's than the display's.
        let is_partner = |port: &Port| {
            let name = Name::new(&port.name);
            port.direction == back
                && port.width() == width
                && (!is_host
                    || name.stem() == stem.stem() && (name.is_of_the_display() || name.has_any(&["db"])))
        };
        let partner = (direction != Inout && self.pins.contains_key(&Pin::Rw))
            .then(|| self.take(&DATA, is_partner))
            .flatten();
        match partner {
            None => drop(self.pins.insert(Pin::Db, main)),
            Some(partner) => {
                let [main_pin, partner_pin] =
                    if is_host { [Pin::DbOut, Pin::DbIn] } else { [Pin::DbIn, Pin::DbOut] };
                self.pins.extend([(main_pin, main), (partner_pin, vec![spelled(&partner.name)])]);
                let is_enable = |port: &Port| {
                    let name = Name::new(&port.name);
                    port.direction == Output
                        && [1, width].contains(&port.width())
                        && (name.has_any(&DATA) || name.contains_any(&["oe"]))
                };
                if let Some(enable) = self.take(&DATA_ENABLE, is_enable) {
                    let name = Name::new(&enable.name);
                    let sign = if name.is_active_low() || name.has_any(&["t"]) { "~" } else { "" };
                    self.pins.insert(Pin::DbOe, vec![format!("{sign}{}", spelled(&enable.name))]);
                }
            }
        }
        if !is_host {
            self.find_panel();
        }
    }

    /// A vector, or else four or eight numbered scalars.
    fn take_data(&mut self, direction: Direction) -> Option<(Vec<String>, usize, Direction)> {
        let numbered =
            self.rest.iter().filter(|port| port.direction == direction && port.width() == 1).filter_map(
                |port| {
                    let name = Name::new(&port.name);
                    let (bit, stem) = name.numbered()?;
                    stem.last()
                        .is_some_and(|word| DATA.contains(word) || *word == "lcd")
                        .then(|| (bit, port.name.clone()))
                },
            );
        let scalars: BTreeMap<u8, String> = numbered.collect();
        if [4, 8].contains(&scalars.len()) {
            self.rest.retain(|port| !scalars.values().any(|name| *name == port.name));
            return Some((
                scalars.values().rev().map(|name| spelled(name)).collect(),
                scalars.len(),
                direction,
            ));
        }
        let port = self.take(&DATA, |port| port.direction == direction && [4, 8].contains(&port.width()))?;
        Some((vec![spelled(&port.name)], port.width(), direction))
    }

    fn find_panel(&mut self) {
        let is_lines =
            |most: usize| move |port: &Port| port.direction == Output && (8..=most).contains(&port.width());
        let has = |words: &[&str], most: usize| {
            self.rest.iter().any(|port| is_lines(most)(port) && Name::new(&port.name).has_any(words))
        };
        if has(&["com", "common"], 16) && has(&["seg", "segment"], 40) {
            self.bind(Pin::Com, &["com", "common"], is_lines(16));
            self.bind(Pin::Seg, &["seg", "segment"], is_lines(40));
            for pin in [Pin::Cl1, Pin::Cl2, Pin::M, Pin::D] {
                self.bind(pin, &[pin.name()], |port| port.direction == Output && port.width() == 1);
            }
        }
    }
}

/// From how the sources test it. A plain `if (rst_n)` says nothing, since it may open the branch that runs.
fn resets_when_low(name: &str, code: &str) -> Option<bool> {
    let (code, name) = (code.split_whitespace().collect::<String>().to_lowercase(), name.to_lowercase());
    let has = |forms: &[&str]| forms.iter().any(|form| code.contains(&form.replace('#', &name)));
    let is_low =
        has(&["negedge#)", "if(!#)", "if(~#)", "if(#==0)", "if(#==1'b0)", "if#='0'then", "if(#='0')"]);
    let is_high = has(&["posedge#)", "if(#==1)", "if(#==1'b1)", "if#='1'then", "if(#='1')"]);
    let is_plain = has(&["if(#)"]);
    (is_low != is_high && !is_plain || is_high && !is_low).then_some(is_low)
}

/// As a pin expression must have it.
pub(super) fn spelled(name: &str) -> String {
    let is_plain = name.chars().all(|c| c.is_ascii_alphanumeric() || "_$".contains(c));
    if is_plain { name.to_owned() } else { format!("\\{name}") }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rstest::rstest;

    /// Ports are written `>input`, `<output` and `=inout`, with `:width`.
    fn guessed(ports: &str, code: &str) -> String {
        let port = |word: &str| {
            let (name, width) = word[1..].split_once(':').unwrap_or((&word[1..], "1"));
            let direction = [Input, Output, Inout][">< =".replace(' ', "").find(&word[..1]).unwrap()];
            Port { name: name.into(), direction, range: [width.parse::<i32>().unwrap() - 1, 0] }
        };
        let guess = Guess::of(&ports.split(' ').map(port).collect::<Vec<_>>(), None, code);
        let clocks = guess.clocks.iter().map(|(name, frequency, _)| format!("{name}@{frequency}"));
        let resets = guess.resets.iter().map(|(name, low)| format!("{}{name}", if *low { "~" } else { "" }));
        let pins = guess.pins.iter().map(|(pin, parts)| format!("{}={}", pin.name(), parts.join(",")));
        [format!("{:?}", guess.role)]
            .into_iter()
            .chain(clocks)
            .chain(resets)
            .chain(pins)
            .collect::<Vec<_>>()
            .join(" ")
    }

    #[rstest]
    #[case(
        ">CLOCK_50 >iRST_N <LCD_EN <LCD_RS <LCD_RW <LCD_ON =LCD_DATA:8",
        "",
        "Host CLOCK_50@50 MHz ~iRST_N e=LCD_EN rs=LCD_RS rw=LCD_RW db=LCD_DATA"
    )]
    #[case(
        ">clk >reset >enable >rs >data_in:8 <lcd_e <lcd_rs <lcd_rw <lcd_data:8 <busy",
        "parameter CLK_FREQ_MHZ = 27;",
        "Host clk@27 MHz reset e=lcd_e rs=lcd_rs rw=lcd_rw db=lcd_data"
    )]
    #[case(
        ">clk <e <rs <d4 <d5 <d6 <d7",
        "generic (clk_hz : integer := 12_000_000)",
        "Host clk@12 MHz e=e rs=rs db=d7,d6,d5,d4"
    )]
    #[case(">E >RS >RnW =DB:8", "", "Controller e=E rs=RS rw=RnW db=DB")]
    #[case(
        ">clk_i >rst_ni >dot_en_i >e_i >rs_i >rw_i >db_i:8 <db_o:8 <db_oe_o",
        "",
        "Controller clk_i@50 MHz ~rst_ni e=e_i rs=rs_i rw=rw_i db_in=db_i db_out=db_o db_oe=db_oe_o"
    )]
    #[case(
        ">clk_1khz >rst >lcdEn >lcdRs >lcdRw >din:4 <dout:4 <oe_n",
        "always @(negedge rst)",
        "Controller clk_1khz@1 kHz ~rst e=lcdEn rs=lcdRs rw=lcdRw db_in=din db_out=dout db_oe=~oe_n"
    )]
    #[case(
        ">clk >RST <sf_e <e <rs <lcd_4 <lcd_5 <lcd_6 <lcd_7",
        "if (~RST) a <= 0;",
        "Host clk@50 MHz ~RST e=e rs=rs db=lcd_7,lcd_6,lcd_5,lcd_4"
    )]
    #[case(">io_in:8 <io_out:8", "", "Controller")]
    fn usual_names_are_known(#[case] ports: &str, #[case] code: &str, #[case] expected: &str) {
        assert_eq!(guessed(ports, code), expected);
    }
}
