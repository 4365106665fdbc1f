//! The flags that supply a fact about a project, in place of a guess.

use super::options::SimulationOptions;
use super::output::say;
use crate::datasheet::Frequency;
use crate::design::{Bits, Design, Origin, Pin, Role, Setting, SimulatorChoice, Stimulus};
use crate::error::{Error, Result, excerpt};
use crate::project::{self, Draft, Hints, Several};
use clap::ValueEnum;
use std::path::Path;

#[derive(clap::Args, Default)]
#[command(next_help_heading = "In place of a guess")]
pub(super) struct ProjectOptions {
    /// The top module or entity
    #[arg(long, value_name = "NAME")]
    top: Option<String>,
    /// Which end of the bus it is
    #[arg(long, value_enum)]
    role: Option<Role>,
    /// The frequency of every clock, such as 27MHz, or of one, such as clk=27MHz; may be repeated
    #[arg(long, value_name = "[PORT=]FREQUENCY")]
    clock: Vec<String>,
    /// A reset and the level that resets, such as KEY[0]=low; may be repeated
    #[arg(long, value_name = "PORT=low|high")]
    reset: Vec<String>,
    /// A pin, such as e=pmod[6] or db=d7,d6,d5,d4; may be repeated
    #[arg(long, value_name = "PIN=PORT")]
    pin: Vec<String>,
    /// A parameter or a generic of the top; may be repeated
    #[arg(long, value_name = "NAME=VALUE")]
    parameter: Vec<String>,
}

/// Where a design comes from.
pub(super) enum Found {
    File(Box<Design>),
    Guessed(Box<Draft>),
}

impl Found {
    pub(super) fn design(self) -> Result<Design> {
        match self {
            Self::File(design) => Ok(*design),
            Self::Guessed(draft) => draft.design(),
        }
    }
}

fn each<T>(
    flag: &str,
    texts: &[String],
    example: &str,
    read: impl Fn(&str, &str) -> Result<T>,
) -> Result<Vec<T>> {
    let read_one = |text: &String| {
        let no_sign =
            || Error::new(format!("`{}` has no `=`", excerpt(text))).help(format!("write {flag} {example}"));
        text.split_once('=').ok_or_else(no_sign).and_then(|(name, value)| read(name.trim(), value.trim()))
    };
    texts.iter().map(read_one).collect::<Result<_>>().map_err(|error| error.about(flag))
}

impl ProjectOptions {
    pub(super) fn hints(&self) -> Result<Hints> {
        let pins = [&Pin::BUS[..], &Pin::STROBES, &Pin::I2C].concat();
        Ok(Hints {
            top: self.top.clone(),
            role: self.role,
            clocks: self.clocks().map_err(|error| error.about("--clock"))?,
            resets: each("--reset", &self.reset, "rst_n=low", |port, level| {
                match level.to_lowercase().as_str() {
                    "low" | "0" => Ok((port.parse()?, true)),
                    "high" | "1" => Ok((port.parse()?, false)),
                    _ => Err(Error::unknown("reset level", level, ["low", "high"])),
                }
            })?,
            pins: each("--pin", &self.pin, "e=lcd_en", |name, ports| {
                let pin = pins.iter().find(|pin| pin.name().eq_ignore_ascii_case(name));
                let pin =
                    pin.ok_or_else(|| Error::unknown("pin", name, pins.iter().map(|pin| pin.name())))?;
                Ok((*pin, ports.split(',').map(str::parse).collect::<Result<_>>()?))
            })?,
            parameters: each("--parameter", &self.parameter, "WIDTH=8", |name, value| {
                Ok((name.to_owned(), value.to_owned()))
            })?,
            ..Hints::default()
        })
    }

    fn clocks(&self) -> Result<Vec<(Option<Bits>, Frequency)>> {
        let clock = |text: &String| match text.split_once('=') {
            Some((port, frequency)) => Ok((Some(port.parse()?), frequency.parse()?)),
            None => Ok((None, text.parse()?)),
        };
        self.clock.iter().map(clock).collect()
    }

    /// The design file that `path` is or holds, or else the design that the project there amounts to.
    pub(super) fn find(
        &self,
        path: &Path,
        simulation: &SimulationOptions,
        stimuli: &[Stimulus],
    ) -> Result<Found> {
        let simulator = simulation.simulator.map(SimulatorChoice::Named);
        let hints = Hints {
            stimuli: stimuli.to_vec(),
            simulator,
            no_shortcuts: simulation.no_shortcuts,
            ..self.hints()?
        };
        let Some(file) = project::design_file(path) else {
            return project::work_out(&[path.to_owned()], &hints, Several::List)
                .map(|draft| Found::Guessed(draft.into()));
        };
        let mut design = Design::load(&file)?;
        if let Some([flag, _]) = self.flags().into_iter().find(|[flag, _]| flag != "--clock") {
            let error = Error::new(format!("{flag} is for a project with no design file, and this has one"));
            return Err(error
                .in_file(&file)
                .help("change that file, or name a source or a project file to leave it aside"));
        }
        // A frequency for one port overrules one for all.
        let (of_all, of_one): (Vec<_>, Vec<_>) =
            hints.clocks.into_iter().partition(|(port, _)| port.is_none());
        for (port, frequency) in of_all.into_iter().chain(of_one) {
            set_clock(&mut design, port, frequency).map_err(|error| error.about("--clock"))?;
        }
        Ok(Found::File(design.into()))
    }

    /// As `find`, with the simulation's flags applied, and the notes on the guesses printed.
    pub(super) fn design(
        &self,
        path: &Path,
        simulation: &SimulationOptions,
        stimuli: &[Stimulus],
    ) -> Result<Design> {
        let found = self.find(path, simulation, stimuli)?;
        if let Found::Guessed(draft) = &found {
            draft.notes.iter().for_each(|note| say(&format!("note: {note}")));
        }
        simulation.apply_to(found.design()?)
    }

    /// The design at `path`, or else the bundled core. `path_name` is how the command takes that path.
    pub(super) fn controller(
        &self,
        path: Option<&Path>,
        simulation: &SimulationOptions,
        path_name: &str,
    ) -> Result<Design> {
        match (path, self.flags().first()) {
            (Some(path), _) => self.design(path, simulation, &[]),
            (None, Some([flag, _])) => Err(Error::new(format!("{flag} needs {path_name}"))),
            (None, None) => simulation.apply_to(Design::bundled()),
        }
    }

    /// The flags that give `lcdtb run` the same design.
    pub(super) fn for_run(&self, path: Option<&Path>) -> Vec<String> {
        let named = path.map(|path| ["--design".to_owned(), path.display().to_string()]);
        named.into_iter().chain(self.flags()).flatten().collect()
    }

    /// As they were given.
    fn flags(&self) -> Vec<[String; 2]> {
        let role = self.role.and_then(|role| role.to_possible_value()).map(|role| role.get_name().to_owned());
        let lists = [
            ("--top", self.top.as_slice()),
            ("--role", role.as_slice()),
            ("--clock", &self.clock),
            ("--reset", &self.reset),
            ("--pin", &self.pin),
            ("--parameter", &self.parameter),
        ];
        lists
            .into_iter()
            .flat_map(|(flag, values)| values.iter().map(move |value| [flag.to_owned(), value.clone()]))
            .collect()
    }
}

fn set_clock(design: &mut Design, port: Option<Bits>, frequency: Frequency) -> Result<()> {
    let clocks =
        design.conditions.iter_mut().filter(|condition| matches!(condition.setting, Setting::Clock { .. }));
    let (mut names, mut is_set) = (Vec::new(), false);
    for (condition, rate) in clocks.zip(&mut design.clocks) {
        let Setting::Clock { port: name, frequency: stated } = &mut condition.setting else { continue };
        names.push(name.clone());
        if port.as_ref().is_none_or(|port| name.parse().as_ref() == Ok(port)) {
            (*stated, *rate, condition.origin) = (frequency, frequency, Origin::Stated("--clock".to_owned()));
            is_set = true;
        }
    }
    if is_set {
        return Ok(());
    }
    Err(port.map_or(Error::new("the design file has no clock"), |port| {
        Error::unknown("clock", &port.port, names)
    }))
}
