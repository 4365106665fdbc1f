//! The cxx bridge to `cpp/simulator.h`, and all of the crate's unsafe code.
//!
//! The types keep the order that `simulator.h` asks for: an `Instance` is handed out only once it
//! is powered on or restored, and does not run again after a fault.
#![allow(unsafe_code)]

use super::compiler::Library;
use crate::bus::Pins;
use crate::datasheet::{Frequency, Time};
use crate::design::{Design, MOST_CLOCKS};
use crate::error::{Error, Result};
use crate::sim::backend::{Cause, Fault, PowerOn, SavedState, Simulation};
use crate::sim::signals::{Inputs, PanelPins, Recurrence, Watch};
use crate::sim::wrapper::words;
use cxx::UniquePtr;
use ffi::{FaultKind, Simulator};
use std::ffi::{CStr, CString};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::pin::Pin;
use std::sync::Arc;

#[cxx::bridge(namespace = "lcdtb")]
mod ffi {
    #[repr(u8)]
    enum FaultKind {
        Stopped,
        MissingMemoryFile,
    }

    #[repr(u8)]
    enum Recurrence {
        Unknown,
        AtMark,
        Rests,
    }

    unsafe extern "C++" {
        include!("simulator.h");

        type FaultKind;
        type Recurrence;
        type Simulator;

        fn lcdtb_create() -> *mut Simulator;
        fn lcdtb_create_traced() -> *mut Simulator;

        unsafe fn configure(self: Pin<&mut Simulator>, clocks_hz: *const u64, count: usize, shortcuts: bool);
        unsafe fn add_folder(self: Pin<&mut Simulator>, folder: *const c_char);
        unsafe fn set_rom(self: Pin<&mut Simulator>, image: *const u8, size: usize);
        unsafe fn power_on(self: Pin<&mut Simulator>, seed: u32, has_reset: bool, inputs: u64) -> bool;
        unsafe fn restore(self: Pin<&mut Simulator>, state: *const u8, size: usize) -> bool;
        unsafe fn apply(self: Pin<&mut Simulator>, inputs: u64) -> bool;
        unsafe fn run_until(
            self: Pin<&mut Simulator>,
            until: i64,
            watch_bus: bool,
            watch_panel: bool,
        ) -> bool;
        unsafe fn bus(self: &Simulator) -> u32;
        unsafe fn panel(self: &Simulator) -> u64;
        unsafe fn probed(self: &Simulator) -> i64;
        unsafe fn save(self: Pin<&mut Simulator>) -> usize;
        unsafe fn trace(self: Pin<&mut Simulator>, path: *const c_char, from: i64, to: i64) -> bool;
        unsafe fn mark(self: Pin<&mut Simulator>, keep: bool);
        unsafe fn recurrence(self: Pin<&mut Simulator>) -> Recurrence;
        fn now(self: &Simulator) -> i64;
        fn saved(self: &Simulator) -> *const u8;
        fn fault_kind(self: &Simulator) -> FaultKind;
        fn fault_text(self: &Simulator) -> *const c_char;
    }

    impl UniquePtr<Simulator> {}
}

// SAFETY: a simulator shares nothing with its thread; each of its methods sets Verilator's
// thread-local context afresh.
unsafe impl Send for Simulator {}

/// Makes simulators of one design.
#[derive(Clone, Copy)]
pub(super) struct Factory(EntryPoint);

#[derive(Clone, Copy)]
enum EntryPoint {
    Bundled { traced: bool },
    Loaded(unsafe extern "C" fn() -> *mut Simulator),
}

impl Factory {
    pub(super) fn bundled(traced: bool) -> Self {
        Self(EntryPoint::Bundled { traced })
    }

    pub(super) fn load(library: &Library, traced: bool) -> Result<Self> {
        use libloading::os::unix::{self, RTLD_LOCAL, RTLD_NOW};
        let name: &[u8] = if traced { b"lcdtb_create_traced" } else { b"lcdtb_create" };
        // SAFETY: a `Library` was compiled with this program's `simulator.h`, so the symbol has this type.
        // It is never closed, since Verilator leaves destructors with each thread that used it.
        let create = unsafe {
            unix::Library::open(Some(library.path()), RTLD_NOW | RTLD_LOCAL)
                .and_then(|library| Box::leak(Box::new(library)).get(name).map(|symbol| *symbol))
        };
        let create = create.map_err(|error| Error::new(format!("cannot load the built design: {error}")))?;
        Ok(Self(EntryPoint::Loaded(create)))
    }

    fn create(self) -> UniquePtr<Simulator> {
        // SAFETY: each entry point returns a new object, whose virtual destructor frees it.
        unsafe {
            UniquePtr::from_raw(match self.0 {
                EntryPoint::Bundled { traced: false } => ffi::lcdtb_create(),
                EntryPoint::Bundled { traced: true } => ffi::lcdtb_create_traced(),
                EntryPoint::Loaded(create) => create(),
            })
        }
    }
}

/// What every simulation of one build is given before it starts.
pub(super) struct Setup {
    factory: Factory,
    clocks_hz: Vec<u64>,
    shortcuts: bool,
    has_reset: bool,
    folders: Vec<CString>,
}

impl Setup {
    pub(super) fn new(factory: Factory, design: &Design, has_reset: bool) -> Result<Self> {
        let clocks_hz: Vec<u64> = design.clocks.iter().copied().map(Frequency::as_hz).collect();
        if clocks_hz.len() > MOST_CLOCKS {
            return Err(Error::new(format!(
                "the design has {} clocks; the limit is {MOST_CLOCKS}",
                clocks_hz.len()
            )));
        }
        let folders = design.rtl.iter().flat_map(|rtl| rtl.search_folders());
        let folders = folders.filter_map(|folder| c_path(&folder)).collect();
        Ok(Self { factory, clocks_hz, shortcuts: design.shortcuts, has_reset, folders })
    }

    pub(super) fn power_on(self: &Arc<Self>, conditions: &PowerOn) -> Result<Box<dyn Simulation>, Fault> {
        // Verilator's seed is a positive `int`, and close seeds give it similar sequences.
        let seed =
            conditions.seed.map_or(0, |seed| (seed.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 33) as u32 | 1);
        // SAFETY: the simulator is configured and has not started. It copies the image.
        self.start(|mut simulator| unsafe {
            if let Some(image) = conditions.rom.map(|rom| rom.image()) {
                simulator.as_mut().set_rom(image.as_ptr(), image.len());
            }
            simulator.power_on(seed, self.has_reset, words::inputs(&conditions.inputs))
        })
    }

    /// `begin` powers on or restores.
    fn start(
        self: &Arc<Self>,
        begin: impl FnOnce(Pin<&mut Simulator>) -> bool,
    ) -> Result<Box<dyn Simulation>, Fault> {
        let mut simulator = self.factory.create();
        // SAFETY: the simulator is new, and copies what it is given. `new` has checked the number of
        // clocks, and a `Frequency` is always in range.
        unsafe {
            simulator.pin_mut().configure(self.clocks_hz.as_ptr(), self.clocks_hz.len(), self.shortcuts);
            self.folders.iter().for_each(|folder| simulator.pin_mut().add_folder(folder.as_ptr()));
        }
        let mut instance = Instance { simulator, setup: self.clone(), fault: None };
        instance.call(begin)?;
        Ok(Box::new(instance))
    }
}

fn c_path(path: &Path) -> Option<CString> {
    CString::new(path.as_os_str().as_bytes()).ok()
}

struct Instance {
    simulator: UniquePtr<Simulator>,
    setup: Arc<Setup>,
    fault: Option<Fault>,
}

impl Instance {
    /// Calls a method that returns false on a fault, unless there has been one already.
    fn call(&mut self, method: impl FnOnce(Pin<&mut Simulator>) -> bool) -> Result<(), Fault> {
        if self.fault.is_none() && !method(self.simulator.pin_mut()) {
            // SAFETY: the text is a C string that lasts until the simulator's next call.
            let text = unsafe { CStr::from_ptr(self.simulator.fault_text()) }.to_string_lossy();
            let text = text.split_whitespace().collect::<Vec<&str>>().join(" ");
            let cause = match self.simulator.fault_kind() {
                FaultKind::MissingMemoryFile => Cause::MissingMemoryFile(text),
                _ => Cause::Stopped(text),
            };
            self.fault = Some(Fault { time: self.now(), cause });
        }
        self.fault.clone().map_or(Ok(()), Err)
    }
}

// SAFETY, throughout: the simulator has started, and `call` keeps it from running after a fault.
impl Simulation for Instance {
    fn now(&self) -> Time {
        Time::ps(self.simulator.now())
    }

    fn run_until(&mut self, until: Time, watch: Watch) -> Result<(), Fault> {
        self.call(|simulator| unsafe { simulator.run_until(until.as_ps(), watch.bus, watch.panel) })
    }

    fn apply(&mut self, inputs: &Inputs) -> Result<(), Fault> {
        self.call(|simulator| unsafe { simulator.apply(words::inputs(inputs)) })
    }

    fn pins(&self) -> Pins {
        words::pins(unsafe { self.simulator.bus() })
    }

    fn shared_data(&self) -> Option<u8> {
        words::shared_data(unsafe { self.simulator.bus() })
    }

    fn panel(&self) -> PanelPins {
        words::panel(unsafe { self.simulator.panel() })
    }

    fn answer(&self) -> i64 {
        unsafe { self.simulator.probed() }
    }

    fn save(&mut self) -> Option<Box<dyn SavedState>> {
        let bytes = match &self.fault {
            Some(fault) => Err(fault.clone()),
            None => match unsafe { self.simulator.pin_mut().save() } {
                0 => return None,
                size => Ok(unsafe { std::slice::from_raw_parts(self.simulator.saved(), size) }.to_vec()),
            },
        };
        Some(Box::new(Saved { setup: self.setup.clone(), bytes }))
    }

    fn mark(&mut self, keep: bool) {
        if self.fault.is_none() {
            unsafe { self.simulator.pin_mut().mark(keep) }
        }
    }

    fn recurrence(&mut self) -> Recurrence {
        match self.fault.is_none().then(|| unsafe { self.simulator.pin_mut().recurrence() }) {
            Some(ffi::Recurrence::AtMark) => Recurrence::AtMark,
            Some(ffi::Recurrence::Rests) => Recurrence::Rests,
            _ => Recurrence::Unknown,
        }
    }

    fn trace(&mut self, path: &Path, [from, to]: [Time; 2]) -> bool {
        let Some(path) = c_path(path).filter(|_| self.fault.is_none()) else { return false };
        unsafe { self.simulator.pin_mut().trace(path.as_ptr(), from.as_ps(), to.as_ps()) }
    }
}

struct Saved {
    setup: Arc<Setup>,
    bytes: Result<Vec<u8>, Fault>,
}

impl SavedState for Saved {
    fn restore(&self) -> Result<Box<dyn Simulation>, Fault> {
        let bytes = self.bytes.as_ref().map_err(Fault::clone)?;
        // SAFETY: a simulator with this same set-up saved the bytes.
        self.setup.start(|simulator| unsafe { simulator.restore(bytes.as_ptr(), bytes.len()) })
    }
}
