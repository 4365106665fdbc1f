//! The two named pipes to one process. Its answers and all that it prints come through the same one, in order.

use super::protocol::{Answer, Command};
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::{CWD, Mode, OFlags, mkfifoat};
use std::collections::VecDeque;
use std::fs::{File, OpenOptions};
use std::io::{self, Read, Write};
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;
use std::time::{Duration, Instant};

/// Of what a process prints, this many of the first lines are kept, and as many of the last.
const LINES_KEPT: usize = 2_000;
const LONGEST_LINE: usize = 1 << 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Silence {
    Ended,
    TimedOut,
}

pub(super) struct Pipes {
    /// `None` once it is closed, which tells the simulator to end.
    commands: Option<File>,
    answers: File,
    unsent: Vec<u8>,
    unread: Vec<u8>,
    pub(super) printed: VecDeque<String>,
}

/// Makes a named pipe, and opens it without waiting for a writer.
pub(super) fn pipe_to_read(path: &Path) -> io::Result<File> {
    mkfifoat(CWD, path, Mode::RUSR | Mode::WUSR)?;
    let file = OpenOptions::new().read(true).custom_flags(OFlags::NONBLOCK.bits() as i32).open(path)?;
    rustix::fs::fcntl_setfl(&file, OFlags::empty())?;
    Ok(file)
}

impl Pipes {
    pub(super) fn create(commands: &Path, answers: &Path) -> io::Result<Self> {
        mkfifoat(CWD, commands, Mode::RUSR | Mode::WUSR)?;
        // As a reader too, so that opening does not wait, and writing to a dead process raises no signal.
        let commands = Some(OpenOptions::new().read(true).write(true).open(commands)?);
        let answers = pipe_to_read(answers)?;
        Ok(Self { commands, answers, unsent: Vec::new(), unread: Vec::new(), printed: VecDeque::new() })
    }

    /// It is sent by the next `flush`. No caller queues enough to fill a pipe.
    pub(super) fn queue(&mut self, command: Command) {
        command.write(&mut self.unsent);
    }

    pub(super) fn flush(&mut self) {
        // A failure shows as the lack of an answer.
        let _ = self.commands.as_ref().map(|mut commands| commands.write_all(&self.unsent));
        self.unsent.clear();
    }

    pub(super) fn close(&mut self) {
        self.commands = None;
    }

    pub(super) fn answer(&mut self, patience: Duration) -> Result<Answer, Silence> {
        let deadline = Instant::now() + patience;
        loop {
            while let Some(end) = self.unread.iter().position(|byte| *byte == b'\n') {
                if let Some(answer) = self.take_line(end + 1) {
                    return Ok(answer);
                }
            }
            if self.unread.len() > LONGEST_LINE {
                self.take_line(LONGEST_LINE / 2);
            }
            if let Err(silence) = self.read_more(deadline) {
                self.take_line(self.unread.len());
                return Err(silence);
            }
        }
    }

    fn take_line(&mut self, length: usize) -> Option<Answer> {
        let line = String::from_utf8_lossy(&self.unread[..length]);
        let (printed, answer) =
            Answer::parse(&line).map_or((&*line, None), |(text, answer)| (text, Some(answer)));
        if !printed.trim().is_empty() {
            if self.printed.len() == 2 * LINES_KEPT {
                self.printed.drain(LINES_KEPT..LINES_KEPT * 3 / 2);
            }
            self.printed.push_back(printed.trim_end().to_owned());
        }
        self.unread.drain(..length);
        answer
    }

    fn read_more(&mut self, deadline: Instant) -> Result<(), Silence> {
        let left = deadline.checked_duration_since(Instant::now()).ok_or(Silence::TimedOut)?;
        let timeout = Timespec { tv_sec: left.as_secs() as i64, tv_nsec: left.subsec_nanos().into() };
        // Until a pipe has had a writer, this waits and does not report its end.
        if poll(&mut [PollFd::new(&self.answers, PollFlags::IN)], Some(&timeout)) != Ok(1) {
            return Ok(());
        }
        let mut bytes = [0; 1024];
        match self.answers.read(&mut bytes) {
            Ok(count @ 1..) => self.unread.extend_from_slice(&bytes[..count]),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            _ => return Err(Silence::Ended),
        }
        Ok(())
    }
}
