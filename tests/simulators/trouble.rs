//! Simulators that stop, hang, crash or are missing, and design files that name them wrongly.

use crate::common::{Run, Scratch};
use crate::{HOST, host, poller};
use rstest::rstest;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

/// The polling host, which does this at 2 ms.
fn misbehaving(ending: &str, statement: &str) -> Scratch {
    let scratch = poller(ending);
    match ending {
        "v" => scratch.edit("poller.v", "endmodule", &format!("initial begin #2000000; {statement} end\nendmodule")).append("lcdtb.toml", "simulator = 'icarus'\n"),
        _ => scratch.edit(
            "poller.vhd",
            "end architecture",
            &format!("process variable n : natural := 0; begin wait for 2 ms; {statement} wait; end process;\nend architecture"),
        ),
    };
    scratch
}

/// Those whose working folder is in this test's own cache.
fn processes(scratch: &Scratch) -> Vec<String> {
    let is_ours = |process: &std::fs::DirEntry| {
        process.path().join("cwd").read_link().is_ok_and(|cwd| cwd.starts_with(scratch.path("cache")))
    };
    std::fs::read_dir("/proc")
        .unwrap()
        .flatten()
        .filter(is_ours)
        .map(|process| process.file_name().into_string().unwrap())
        .collect()
}

fn wait_until(what: &str, is_so: impl Fn() -> bool) {
    let began = Instant::now();
    while !is_so() {
        assert!(began.elapsed() < Duration::from_secs(60), "never: {what}");
        std::thread::sleep(Duration::from_millis(20));
    }
}

fn with_own_cache(scratch: &Scratch) -> Command {
    let mut command = scratch.command(&[&HOST[..], &["--internals", "none"]].concat());
    command.env("LCDTB_CACHE", scratch.path("cache"));
    command
}

#[rstest]
#[case("v", "$display(\"all done\"); $finish;", "ended the simulation. Its last output: all done")]
#[case("v", "$error(\"bad state\");", "reported an error at poller.v:33: bad state")]
#[case("v", "forever step = step;", "The design hangs")]
#[case("vhd", "report \"bad state\" severity failure;", "(report failure): bad state")]
#[case("vhd", "std.env.finish;", "ended the simulation")]
#[case("vhd", "n := n - 1;", "bound check failure at poller.vhd:44")]
#[case("vhd", "loop n := 1; end loop;", "The design hangs")]
#[case("vhd", "loop wait for 0 ns; end loop;", "The design hangs")]
fn a_design_that_stops_or_hangs_fails_with_the_cause(
    #[case] ending: &str,
    #[case] statement: &str,
    #[case] cause: &str,
) {
    let scratch = misbehaving(ending, statement);
    Run::of(with_own_cache(&scratch).env("LCDTB_SIMULATOR_TIMEOUT", "3")).exits(1).says(cause);
    wait_until("the simulators end", || processes(&scratch).is_empty());
}

#[rstest]
#[case("v", "$finish;")]
#[case("vhd", "std.env.stop;")]
fn a_stop_has_its_time(#[case] ending: &str, #[case] statement: &str) {
    let report = host(&misbehaving(ending, statement), 1, &[]);
    // The design's own time includes 16 clocks of reset.
    assert_eq!(report["simulated_ns"].as_f64().unwrap().floor(), 1_946_666.0);
}

#[rstest]
fn no_process_outlives_a_signal(
    #[values(("v", "$fclose($fopen(\"FLAG\")); forever step = step;"), ("vhd", "std.textio.file_open(flag, \"FLAG\", write_mode); loop n := 1; end loop;"))]
    design: (&str, &str),
    #[values("INT", "KILL", "crash")] signal: &str,
) {
    let flag = tempfile::tempdir().unwrap();
    let flag = flag.path().join("hanging");
    let scratch = misbehaving(design.0, &design.1.replace("FLAG", flag.to_str().unwrap()));
    if design.0 == "vhd" {
        scratch.edit("poller.vhd", "variable n", "file flag : std.textio.text; variable n");
    }
    // A background job would pass on that it ignores SIGINT.
    let mut command = Command::new("env");
    command
        .args(["--default-signal=INT", env!("CARGO_BIN_EXE_lcdtb")])
        .args(with_own_cache(&scratch).get_args());
    command.current_dir(scratch.path("")).env("LCDTB_CACHE", scratch.path("cache"));
    let program = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    wait_until("the design hangs", || Path::exists(&flag));
    let simulators = processes(&scratch);
    assert!(!simulators.is_empty());
    let (name, targets) =
        if signal == "crash" { ("KILL", simulators) } else { (signal, vec![program.id().to_string()]) };
    Run::of(Command::new("kill").args(["-s", name]).args(targets)).exits(0);
    let output = program.wait_with_output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stdout).contains("crashed"), signal == "crash");
    wait_until("the simulators end", || processes(&scratch).is_empty());
}

/// With only these programs on the path.
fn with_only(scratch: &Scratch, programs: &[&str]) -> Run {
    std::fs::create_dir_all(scratch.path("bin")).unwrap();
    for program in programs {
        let path = std::env::var_os("PATH").unwrap();
        let found =
            std::env::split_paths(&path).map(|folder| folder.join(program)).find(|file| file.exists());
        symlink(found.unwrap(), scratch.path("bin").join(program)).unwrap();
    }
    Run::of(with_own_cache(scratch).env("PATH", scratch.path("bin")))
}

#[test]
fn a_missing_simulator_is_named_with_its_package() {
    with_only(&poller("vhd"), &[]).refuses("cannot run ghdl").refuses("apt-get install ghdl");
    let scratch = poller("v");
    with_only(scratch.append("lcdtb.toml", "simulator = 'icarus'\n"), &[])
        .refuses("apt-get install iverilog");
    with_only(&scratch, &["iverilog"]).refuses("cannot run vvp");
}

#[test]
fn without_a_c_compiler_the_plain_link_serves() {
    Run::of(with_own_cache(&poller("vhd")).env("CC", "no-such-compiler"))
        .exits(0)
        .says("│OK ")
        .says("cannot run no-such-compiler");
}

#[test]
fn ghdls_own_crash_is_summarised() {
    let scratch = poller("vhd");
    let dump = "******************** GHDL Bug occurred ****\nPlease report this bug\nraised CONSTRAINT_ERROR : trans.adb:1\nCall stack traceback locations:\n0x5581";
    scratch.write("bin/ghdl", format!("#!/bin/sh\necho '{dump}'\nexit 2\n"));
    std::fs::set_permissions(scratch.path("bin/ghdl"), PermissionsExt::from_mode(0o755)).unwrap();
    let run = with_only(&scratch, &[]);
    assert!(!run.refuses("GHDL itself failed (CONSTRAINT_ERROR").stderr.contains("traceback"));
}

#[rstest]
#[case("v", "'icarsu'", "lcdtb.toml:11: unknown simulator `icarsu`")]
#[case("v", "'ghdl'", "GHDL cannot simulate this design, which has Verilog sources")]
#[case("vhd", "'icarus'", "Icarus cannot simulate this design, which has VHDL sources")]
#[case("v", "{ name = 'x' }", "lcdtb.toml:11: missing field `run`")]
#[case("v", "{ name = 'x', run = [] }", "must not be empty")]
#[case("v", "{ name = 'x', run = ['true'] }", "is given the sources")]
#[case("v", "{ name = 'x', run = ['true', '-f{verilog}'] }", "an argument of its own")]
#[case("v", "{ name = 'x', run = ['no-such-program', '{verilog}'] }", "cannot run no-such-program")]
#[case("v", "{ name = 'x', run = ['true', '{verilog}'] }", "the simulation did not start. x ended")]
#[case(
    "v",
    "{ name = 'x', build = [['false', '{verilog}']], run = ['true'] }",
    "the command `false {verilog}` in [simulator] failed"
)]
#[case("vhd", "{ name = 'x', run = ['true', '{vhdl}'] }", "did not run the bench")]
fn a_wrong_simulator_is_refused(#[case] ending: &str, #[case] value: &str, #[case] message: &str) {
    poller(ending).append("lcdtb.toml", &format!("simulator = {value}\n")).lcdtb(&HOST).refuses(message);
}

#[rstest]
#[case("poller.v", "step + 1", "nothing + 1", "poller.v:18: error: Unable to bind")]
#[case(
    "poller.v",
    "endmodule",
    "reg [7:0] m [0:1]; initial $readmemh(\"gone.hex\", m); endmodule",
    "$readmem cannot read `gone.hex`"
)]
#[case("lcdtb.toml", "4'h4", "nothing", "lcdtb.toml:8: error")]
#[case("lcdtb.toml", "FAULT", "FALUT", "parameter FALUT not found")]
fn icarus_refuses_at_the_users_line(
    #[case] file: &str,
    #[case] from: &str,
    #[case] to: &str,
    #[case] message: &str,
) {
    poller("v")
        .edit(file, from, to)
        .append("lcdtb.toml", "simulator = 'icarus'\n")
        .lcdtb(&HOST)
        .refuses(message);
}
