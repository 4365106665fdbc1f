//! Reads a design file.

use super::backpack::{self, Backpack};
use super::{
    Assignment, Bits, Condition, Design, Expression, Feature, FeatureSet, FileKind, OneClock, Origin, Pin,
    Probe, Role, Rtl, Setting, Signal, SimulatorChoice, Stimulus, Waiver, sources, values,
};
use crate::datasheet::{Frequency, ModuleChoices, Profile, Requirement};
use crate::error::{Error, Result};
use crate::files::{TomlFile, note_input};
use crate::finding::FindingKind;
use serde::Deserialize;
use std::collections::BTreeMap;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::str::FromStr;
use toml::{Spanned, Value};

pub(crate) const MOST_CLOCKS: usize = 4;

type Table = BTreeMap<String, Spanned<Value>>;

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Keys {
    role: Role,
    top: String,
    sources: Vec<Spanned<String>>,
    stubs: Vec<String>,
    include_dirs: Vec<Spanned<String>>,
    verilator_args: Vec<String>,
    ghdl_args: Vec<String>,
    icarus_args: Vec<String>,
    simulator: Option<Spanned<Value>>,
    profile: Option<Spanned<String>>,
    size: Option<Spanned<String>>,
    rom: Option<Spanned<String>>,
    fosc: Option<Spanned<String>>,
    power_on: Option<Spanned<PowerOn>>,
    strobe_clock: Option<Spanned<String>>,
    read_latency: Option<Spanned<i64>>,
    require: Option<Spanned<Value>>,
    expect: Vec<String>,
    defines: Table,
    parameters: Table,
    clocks: Table,
    resets: Table,
    pins: Table,
    backpack: Table,
    tie: Table,
    supports: Table,
    probes: Table,
    panel: Table,
    waive: Table,
    stimulus: Vec<StimulusKeys>,
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
enum PowerOn {
    Random,
    Zeros,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct StimulusKeys {
    at: Spanned<String>,
    set: Table,
}

impl Design {
    /// Finds the sources, but runs no tool.
    pub(crate) fn load(path: &Path) -> Result<Self> {
        if FileKind::is_source(path) {
            let error = Error::new("this is a source file, not a design file").in_file(path);
            return Err(error.help(format!("`lcdtb init {}` writes a design file for it", path.display())));
        }
        let file = TomlFile::read(path)?;
        let folder = path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
        Reader { keys: file.parse()?, file, folder, has_lines: true }
            .design(path)
            .map_err(|error| error.in_file(path))
    }

    /// For a design file that is not saved. Its paths start in the current folder, and errors name the top's file.
    pub(crate) fn from_text(top_file: &Path, text: String) -> Result<Self> {
        let file = TomlFile::from_text("the guesses", text);
        Reader { keys: file.parse()?, file, folder: Path::new("."), has_lines: false }.design(top_file)
    }
}

struct Reader<'a> {
    file: TomlFile,
    keys: Keys,
    folder: &'a Path,
    /// Whether the user can look a line up.
    has_lines: bool,
}

impl Reader<'_> {
    fn design(&self, path: &Path) -> Result<Design> {
        let keys = &self.keys;
        let rtl = self.rtl()?;
        let profile =
            keys.profile.as_ref().map(|name| self.at(name, |name| Profile::load(name, self.folder)));
        let choices = ModuleChoices {
            profile: profile.transpose()?,
            size: self.parsed(&keys.size)?,
            rom: self.parsed(&keys.rom)?,
            fosc: self.parsed(&keys.fosc)?,
        };
        let clocks = self.each(&keys.clocks, |_, value, _| match value {
            Value::Integer(hz) => format!("{hz}Hz").parse(),
            _ => values::text(value)?.parse(),
        })?;
        if clocks.len() > MOST_CLOCKS {
            return Err(Error::new(format!(
                "[clocks] has {} entries; the limit is {MOST_CLOCKS}",
                clocks.len()
            )));
        }
        let host_only = [
            ("expect", keys.expect.is_empty()),
            ("stimulus", keys.stimulus.is_empty()),
            ("sda", !rtl.has_i2c()),
        ];
        let controller_only = [
            ("probes", keys.probes.is_empty()),
            ("panel", keys.panel.is_empty()),
            ("require", keys.require.is_none()),
            ("strobe_clock", keys.strobe_clock.is_none()),
        ];
        let strobes = Pin::STROBES.map(|pin| (pin.name(), !rtl.pins.contains_key(&pin)));
        let controller_only = [controller_only, strobes].concat();
        let (misplaced, owner) = if keys.role == Role::Host {
            (&controller_only[..], "controller")
        } else {
            (&host_only[..], "host")
        };
        if let Some((key, _)) = misplaced.iter().find(|(_, is_absent)| !is_absent) {
            return Err(Error::new(format!("`{key}` is only for a design with role = \"{owner}\"")));
        }
        let backpack =
            Backpack::of(self.each(&keys.backpack, |key, value, _| backpack::Entry::read(key, value))?)?;
        if !keys.backpack.is_empty() && !rtl.has_i2c() {
            return Err(Error::new("[backpack] needs `sda` and `scl` in [pins]"));
        }
        Ok(Design {
            conditions: self.conditions(path, &rtl, &clocks),
            unsupported: self.unsupported()?,
            ignored: FeatureSet::EMPTY,
            required: self.required()?,
            name: keys.top.clone(),
            path: Some(path.to_owned()),
            rtl: Some(rtl),
            role: keys.role,
            choices,
            clocks,
            waivers: self.each(&keys.waive, |name, value, _| waiver(name, value))?,
            expected_rows: keys.expect.clone(),
            shortcuts: true,
            is_being_edited: false,
            pin_sources: BTreeMap::new(),
            backpack,
            simulator: keys
                .simulator
                .as_ref()
                .map(|value| self.at(value, SimulatorChoice::read))
                .transpose()?,
        })
    }

    fn conditions(&self, path: &Path, rtl: &Rtl, clocks: &[Frequency]) -> Vec<Condition> {
        let stated = |setting: Setting, span: Range<usize>| {
            let place = format!("{}:{}", path.display(), self.file.line_of(&span));
            Condition::stated(setting, place, self.file.comment_after(&span))
        };
        let clocks = self.keys.clocks.iter().zip(clocks).map(|((port, value), frequency)| {
            stated(Setting::Clock { port: port.clone(), frequency: *frequency }, value.span())
        });
        let resets = self.keys.resets.iter().zip(&rtl.resets).map(|((port, value), signal)| {
            let port = port.trim_start_matches(['~', '!']).to_owned();
            stated(Setting::Reset { port, active_low: signal.parts[0].inverted }, value.span())
        });
        let setting = Setting::PowerOn { zeros: rtl.starts_at_zero };
        let power_on = match &self.keys.power_on {
            Some(value) => stated(setting, value.span()),
            None => Condition { setting, origin: Origin::Default },
        };
        clocks.chain(resets).chain([power_on]).collect()
    }

    fn unsupported(&self) -> Result<FeatureSet> {
        let entries = self.each(&self.keys.supports, |name, value, _| {
            let feature = choose("feature", &name.replace('-', "_"), Feature::ALL, Feature::name)?;
            Ok((!value.as_bool().ok_or_else(|| Error::new("expected true or false"))?).then_some(feature))
        })?;
        Ok(entries.into_iter().flatten().collect())
    }

    /// One name, or a list of them.
    fn required(&self) -> Result<Vec<Requirement>> {
        let Some(value) = &self.keys.require else { return Ok(Vec::new()) };
        self.at(value, |value| {
            let names = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
            let lists = names.iter().map(|name| Requirement::named(values::text(name)?));
            Ok(lists.collect::<Result<Vec<_>>>()?.concat())
        })
    }

    fn rtl(&self) -> Result<Rtl> {
        let keys = &self.keys;
        if let Some((key, _)) =
            [("top", keys.top.is_empty()), ("sources", keys.sources.is_empty())].iter().find(|key| key.1)
        {
            return Err(
                Error::new(format!("`{key}` is missing")).help("`lcdtb init SOURCE...` writes a design file")
            );
        }
        let mut rtl = Rtl {
            folder: self.folder.to_owned(),
            top: keys.top.clone(),
            sources: self.sources()?,
            stubs: keys.stubs.clone(),
            include_dirs: keys
                .include_dirs
                .iter()
                .map(|name| self.at(name, |name| self.subfolder(name)))
                .collect::<Result<_>>()?,
            verilator_args: keys.verilator_args.clone(),
            ghdl_args: keys.ghdl_args.clone(),
            icarus_args: keys.icarus_args.clone(),
            defines: self.each(&keys.defines, |name, value, _| match value.as_str() {
                Some(text) => Ok((name.to_owned(), text.to_owned())),
                None => Ok((name.to_owned(), values::expression(value)?)),
            })?,
            clocks: self
                .each(&keys.clocks, |port, _, line| Ok(Signal { parts: vec![port.parse()?], line }))?,
            resets: self.each(&keys.resets, reset)?,
            ties: self.assignments(&keys.tie)?,
            one_clock: self.one_clock()?,
            ..Rtl::default()
        };
        rtl.has_vhdl_top = rtl.declares_top_in_vhdl()?;
        let is_vhdl = rtl.has_vhdl_top;
        rtl.parameters = self.each(&keys.parameters, |name, value, _| {
            Ok((
                name.to_owned(),
                if is_vhdl { values::vhdl_generic(value) } else { values::verilog_parameter(value)? },
            ))
        })?;
        // VHDL starts an integer or a state at its first value, and designs depend on that.
        rtl.starts_at_zero =
            keys.power_on.as_ref().map_or(is_vhdl, |power_on| *power_on.get_ref() == PowerOn::Zeros);
        for (table, pins, kind) in [
            (&keys.pins, &[&Pin::BUS[..], &Pin::STROBES, &Pin::I2C].concat()[..], "pin"),
            (&keys.panel, &Pin::PANEL[..], "panel pin"),
        ] {
            rtl.pins.extend(self.each(table, |name, value, line| {
                Ok((choose(kind, name, pins, Pin::name)?, Signal { parts: values::parts(value)?, line }))
            })?);
        }
        rtl.probes.extend(self.each(&keys.probes, |name, value, line| {
            Ok((
                choose("probe", name, &Probe::ALL, Probe::name)?,
                Expression { text: values::expression(value)?, line },
            ))
        })?);
        for stimulus in &keys.stimulus {
            let time = self.at(&stimulus.at, |time| time.parse())?;
            rtl.add_stimuli(
                self.assignments(&stimulus.set)?.into_iter().map(|change| Stimulus { time, change }),
            );
        }
        Ok(rtl)
    }

    fn one_clock(&self) -> Result<Option<OneClock>> {
        let keys = &self.keys;
        let latency = |clocks: &i64| match u8::try_from(*clocks) {
            _ if keys.strobe_clock.is_none() => Err(Error::new("`read_latency` needs `strobe_clock`")),
            Ok(clocks @ ..=OneClock::LONGEST_LATENCY) => Ok(clocks),
            _ => Err(Error::new(format!("`read_latency` is 0 to {} clocks", OneClock::LONGEST_LATENCY))),
        };
        let read_latency = keys.read_latency.as_ref().map_or(Ok(0), |clocks| self.at(clocks, latency))?;
        let find = |name: &String| match keys.clocks.keys().position(|port| port.eq_ignore_ascii_case(name)) {
            Some(clock) => Ok(OneClock { clock, read_latency }),
            None if keys.clocks.is_empty() => Err(Error::new("`strobe_clock` needs a clock in [clocks]")),
            None => Err(Error::unknown("clock", name, keys.clocks.keys())),
        };
        keys.strobe_clock.as_ref().map(|name| self.at(name, find)).transpose()
    }

    fn sources(&self) -> Result<Vec<PathBuf>> {
        let mut files = Vec::new();
        for pattern in &self.keys.sources {
            for file in self.at(pattern, |pattern| sources::expand(pattern, self.folder))? {
                note_input(&self.folder.join(&file));
                if !files.contains(&file) {
                    files.push(file);
                }
            }
        }
        Ok(files)
    }

    fn subfolder(&self, name: &str) -> Result<PathBuf> {
        let path = PathBuf::from(name.replace('\\', "/"));
        if self.folder.join(&path).is_dir() {
            Ok(path)
        } else {
            Err(Error::new(format!("there is no folder `{name}`")))
        }
    }

    fn assignments(&self, table: &Table) -> Result<Vec<Assignment>> {
        self.each(table, |port, value, line| {
            let to = Signal { parts: vec![port.parse()?], line };
            Ok(Assignment { to, value: Expression { text: values::expression(value)?, line } })
        })
    }

    /// Gives an error of `read` the value's line.
    fn at<V, T>(&self, value: &Spanned<V>, read: impl FnOnce(&V) -> Result<T>) -> Result<T> {
        let place = |error| if self.has_lines { self.file.place(error, &value.span()) } else { error };
        read(value.get_ref()).map_err(place)
    }

    fn parsed<T: FromStr<Err = Error>>(&self, value: &Option<Spanned<String>>) -> Result<Option<T>> {
        value.as_ref().map(|value| self.at(value, |text| text.parse())).transpose()
    }

    fn each<T>(
        &self,
        table: &Table,
        read: impl Fn(&str, &Value, Option<u64>) -> Result<T>,
    ) -> Result<Vec<T>> {
        let line = |value: &Spanned<Value>| self.has_lines.then(|| self.file.line_of(&value.span()));
        table.iter().map(|(key, value)| self.at(value, |plain| read(key, plain, line(value)))).collect()
    }
}

fn choose<T: Copy>(kind: &str, name: &str, known: &[T], name_of: fn(T) -> &'static str) -> Result<T> {
    let found = known.iter().copied().find(|one| name_of(*one).eq_ignore_ascii_case(name));
    found.ok_or_else(|| Error::unknown(kind, name, known.iter().copied().map(name_of)))
}

fn reset(port: &str, level: &Value, line: Option<u64>) -> Result<Signal> {
    let level = choose("reset level", values::text(level)?, &["low", "high"], |level| level)?;
    let bits: Bits = port.parse()?;
    Ok(Signal { parts: vec![Bits { inverted: bits.inverted != (level == "low"), ..bits }], line })
}

fn waiver(name: &str, reason: &Value) -> Result<Waiver> {
    let kind = FindingKind::waivable(name)?;
    match reason.as_str().map(str::trim) {
        None | Some("") => Err(Error::new(format!("the waiver for `{kind}` needs a reason"))
            .help(format!("write {kind} = \"why this is acceptable\""))),
        Some(reason) => Ok(Waiver { kind, reason: reason.to_owned() }),
    }
}
