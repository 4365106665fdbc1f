//! Damages good input at random. The result must be samples in order, or an error.

use super::formats::{CHANGES, CHUNKS, VCD, VOLTS, i2c, session};
use super::*;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg32;
use rstest::rstest;

const FRAGMENTS: [&str; 16] = [
    "\n",
    " ",
    ",",
    ";",
    "\"",
    "-",
    "#",
    "$end",
    "[",
    "]",
    ":",
    "~",
    "µ",
    "1e308",
    "99999999999999999999",
    "2147483647",
];

fn damaged(good: &[u8], random: &mut Pcg32) -> Vec<u8> {
    let mut bytes = good.to_vec();
    for _ in 0..random.random_range(1..4) {
        let start = random.random_range(0..=bytes.len());
        let end = (start + random.random_range(0..4)).min(bytes.len());
        let patch = match random.random_range(0..4) {
            0 => Vec::new(),
            1 => (start..end).map(|_| random.random()).collect(),
            2 => good[random.random_range(0..good.len())..].iter().take(12).copied().collect(),
            _ => FRAGMENTS[random.random_range(0..FRAGMENTS.len())].into(),
        };
        bytes.splice(start..end, patch);
    }
    bytes
}

/// Counts how many of the attempts were read, and requires some of each outcome.
fn attempt_many(mut attempt: impl FnMut(&mut Pcg32) -> Result<Recording>) {
    const ATTEMPTS: u64 = 1000;
    let mut was_read = |seed: &u64| {
        let samples = attempt(&mut Pcg32::seed_from_u64(*seed)).and_then(Iterator::collect::<Result<Vec<_>>>);
        samples
            .inspect(|samples| assert!(samples.is_sorted_by(|a, b| a.time < b.time), "seed {seed}"))
            .is_ok()
    };
    let read = (0..ATTEMPTS).filter(&mut was_read).count() as u64;
    assert!((1..ATTEMPTS).contains(&read), "{read} were read");
}

#[rstest]
#[case::vcd(VCD.into())]
#[case::changes(CHANGES.into())]
#[case::volts(VOLTS.into())]
#[case::session(session(&CHUNKS))]
#[case::backpack(i2c(&[&[0x4E, 0xF6], &[0x4F, 0x86]]).into())]
fn damaged_files_never_panic(#[case] good: Vec<u8>) {
    attempt_many(|random| open(damaged(&good, random), ""));
}

#[test]
fn damaged_pin_flags_never_panic() {
    let flags = b"e=~tb.e rs=rs db=/tb/db[7:6],db[5],db(4) rw=none";
    attempt_many(|random| open(VCD, &String::from_utf8_lossy(&damaged(flags, random))));
}

/// Every kind of value on nets that are tapped, inverted, wider than their tap, or not tapped at all.
fn busy_dump(random: &mut Pcg32) -> String {
    let nets = [("!", 1, "e"), ("rs", 1, "rs"), ("#$%", 12, "port"), ("long", 3, "rw"), ("b", 70, "other")];
    let mut dump = "$timescale 1 ns $end\n".to_owned();
    dump.extend(nets.map(|(code, width, name)| format!("$var wire {width} {code} {name} $end\n")));
    dump += "$enddefinitions $end\n";
    let mut now = 0;
    for _ in 0..200 {
        let (code, width, _) = nets[random.random_range(0..nets.len())];
        let (count, alphabet) = (random.random_range(1..=width), ["01", "01xzHL"][random.random_range(0..2)]);
        let digits: String = (0..count)
            .map(|_| char::from(alphabet.as_bytes()[random.random_range(0..alphabet.len())]))
            .collect();
        now += random.random_range(0..2);
        dump += &match random.random_range(0..40) {
            0 => ["$dumpoff\n", "$dumpon\n", "$dumpon\n"][now % 3].to_owned(),
            1..12 => format!("#{now}\n"),
            12..26 => format!("{}{code}\n", &digits[..1]),
            _ => format!("b{digits} {code}\n"),
        };
    }
    dump
}

/// An indented line is never taken by the fast path.
#[rstest]
fn the_fast_path_reads_a_dump_as_the_slow_path_does(#[values("\n", "\r\n")] line_end: &str) {
    let mut read_whole = 0;
    for seed in 0..600 {
        let random = &mut Pcg32::seed_from_u64(seed);
        let good = busy_dump(random).replace('\n', line_end).into_bytes();
        let plain = if seed % 3 == 0 { good } else { damaged(&good, random) };
        let indented = plain.split(|byte| *byte == b'\n').collect::<Vec<_>>().join(&b"\n "[..]);
        let [short, long] = [plain, indented].map(|dump| {
            let mut recording = open(dump, "e=~e db=~port[9:2] rw=rw[1]")?;
            Ok((samples(&mut recording)?, recording.end(), recording.notes().to_vec()))
        });
        read_whole += usize::from(Result::is_ok(&short));
        assert_eq!(short, long as Result<_>, "seed {seed}");
    }
    assert!((200..600).contains(&read_whole), "{read_whole} were read");
}
