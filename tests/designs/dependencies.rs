//! Whatever can change a build makes lcdtb build again, however it reaches the tools.
//!
//! Each design here writes one letter, which comes from the file or the setting under test.

use crate::HOST;
use crate::common::{Run, Scratch, rows};
use rstest::rstest;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

const ARGUMENTS: [&str; 10] =
    ["host", "lcdtb.toml", "--for", "10ms", "--powered-for", "1s", "--internals", "none", "--format", "json"];

/// `body` drives `letter`. The designs differ in little else, so most share one C++ build for each letter.
fn host(body: &str, keys: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write(
        "top.v",
        format!(
            "module top(input clk, output e, rs, output [7:0] db);
               reg [4:0] count = 0; wire [7:0] letter;
               always @(posedge clk) if (count < 16) count <= count + 1;
               assign {{e, rs, db}} = {{count[2:0] == 4, count[3], count[3] ? letter : 8'h0C}};\n{body}\nendmodule\n"
        ),
    );
    scratch.write("lcdtb.toml", format!("{HOST}clocks = {{ clk = '10kHz' }}\n{keys}\n"));
    scratch
}

fn assignment(letter: char) -> String {
    format!("assign letter = \"{letter}\";\n")
}

fn module(letter: char) -> String {
    format!("module source(output [7:0] letter); {} endmodule\n", assignment(letter))
}

fn run(scratch: &Scratch, variables: &[(&str, &str)]) -> Run {
    Run::of(scratch.command(&ARGUMENTS).envs(variables.iter().copied()))
}

/// Runs twice, since the second run is the one that can take everything from the cache.
#[track_caller]
fn shows(scratch: &Scratch, variables: &[(&str, &str)], letter: &str) {
    for is_second in [false, true] {
        let run = run(scratch, variables);
        assert_eq!(rows(&serde_json::from_str(&run.exits(0).stdout).unwrap())[0], letter);
        assert!(!(is_second && run.stderr.contains("Building")), "an unedited design was built again");
    }
}

fn script(scratch: &Scratch, name: &str, body: &str) -> String {
    scratch.write(name, format!("#!/bin/sh\n{body}\n"));
    std::fs::set_permissions(scratch.path(name), std::fs::Permissions::from_mode(0o755)).unwrap();
    scratch.path(name).display().to_string()
}

fn installed(program: &str) -> String {
    let path = std::env::var_os("PATH").unwrap();
    let found = std::env::split_paths(&path).map(|folder| folder.join(program)).find(|file| file.is_file());
    found.unwrap_or_else(|| panic!("{program} is not installed")).display().to_string()
}

#[rstest]
#[case::in_a_subfolder("sub/letter.vh", "include_dirs = ['a', 'b']", "a/sub/letter.vh")]
#[case::with_any_ending("letter.toml", "include_dirs = ['a', 'b']", "a/letter.toml")]
#[case::with_an_added_ending("sub/letter", "include_dirs = ['a', 'b']", "a/sub/letter.sv")]
#[case::above_the_folder("../b/letter.txt", "include_dirs = ['c/d', 'a']", "c/b/letter.txt")]
#[case::by_incdir("letter.txt", "verilator_args = ['+incdir+a', '+incdir+b']", "a/letter.txt")]
#[case::by_flag("letter.txt", "verilator_args = ['-Ia', '-Ib']", "a/letter.txt")]
fn an_include_is_edited_or_hidden(#[case] name: &str, #[case] keys: &str, #[case] hiding: &str) {
    let (scratch, file) = (host(&format!("`include \"{name}\""), keys), format!("b/{name}"));
    scratch.write("a/.keep", "").write("b/.keep", "").write("c/d/.keep", "");
    shows(scratch.write(&file, assignment('A')), &[], "A");
    shows(scratch.write(&file, assignment('B')), &[], "B");
    shows(scratch.write(hiding, assignment('A')), &[], "A");
    std::fs::remove_file(scratch.path(hiding)).unwrap();
    shows(&scratch, &[], "B");
}

#[rstest]
#[case::on_the_include_path("include_dirs = ['a', 'b']", "a/source.sv")]
#[case::with_no_ending("include_dirs = ['a', 'b']", "a/source")]
#[case::in_a_library("verilator_args = ['-y', 'a', '-y', 'b']", "a/source.v")]
#[case::by_libext("verilator_args = ['-y', 'a', '-y', 'b', '+libext+.rtl+.v']", "a/source.rtl")]
fn a_module_is_hidden(#[case] keys: &str, #[case] hiding: &str) {
    let scratch = host("source source(letter);", keys);
    shows(scratch.write("a/.keep", "").write("b/source.v", module('A')), &[], "A");
    shows(scratch.write(hiding, module('B')), &[], "B");
}

#[rstest]
#[case::file("verilator_args = ['-f', 'list.f']")]
#[case::relative_file("verilator_args = ['-F', 'lists/relative.f']")]
#[case::nested_file("verilator_args = ['-f', 'lists/outer.f']")]
#[case::argument("verilator_args = ['$RTL/source.v']")]
#[case::library("verilator_args = ['-y', '${RTL}']")]
#[case::include_folder("include_dirs = ['$RTL']")]
fn a_variable_changes(#[case] keys: &str) {
    let scratch = host("source source(letter);", keys);
    scratch.write("list.f", "$(RTL)/source.v\n").write("lists/relative.f", "../$(RTL)/source.v\n");
    scratch.write("lists/outer.f", "-f list.f\n").write("$RTL/.keep", "");
    scratch.write("a/source.v", module('A')).write("b/source.v", module('B'));
    shows(&scratch, &[("RTL", "a")], "A");
    shows(&scratch, &[("RTL", "b")], "B");
}

#[test]
fn a_nested_file_of_arguments_is_edited() {
    let scratch = host("assign letter = `LETTER;", "verilator_args = ['-f', 'outer.f']");
    shows(scratch.write("outer.f", "-f inner.f\n").write("inner.f", "+define+LETTER=65\n"), &[], "A");
    shows(scratch.write("inner.f", "+define+LETTER=66\n"), &[], "B");
}

#[test]
fn a_header_of_embedded_cpp_is_edited() {
    let scratch = host("", "");
    let header = scratch.path("letter.h");
    let body =
        format!("assign letter = $c8(\"LETTER\");\n`systemc_imp_header\n#include {header:?}\n`verilog\n");
    scratch.edit("top.v", "endmodule", &(body + "endmodule"));
    for letter in ["A", "B"] {
        let run = run(scratch.write("letter.h", format!("#define LETTER '{letter}'\n")), &[]);
        assert_eq!(rows(&serde_json::from_str(&run.exits(0).stdout).unwrap())[0], letter);
    }
}

/// The script stands for an installation of Verilator. It logs each run, and defines the letter.
fn install_verilator(scratch: &Scratch, folder: &str, letter: char) -> String {
    let (real, log) = (installed("verilator"), scratch.path("log"));
    let body =
        format!("unset VERILATOR_ROOT\necho >> {log:?}\nexec {real:?} -DLETTER={} \"$@\"", letter as u8);
    for name in ["verilator", "verilator_bin"] {
        script(scratch, &format!("{folder}/bin/{name}"), &body);
    }
    scratch.path(folder).display().to_string()
}

#[test]
fn verilator_runs_only_if_it_or_the_design_has_changed() {
    let scratch =
        host("assign letter = `LETTER;", "verilator_args = ['-Wno-WIDTH', '--unroll-count', '100']");
    let (first, second) = (install_verilator(&scratch, "a", 'A'), install_verilator(&scratch, "b", 'B'));
    shows(&scratch, &[("VERILATOR_ROOT", &first)], "A");
    shows(scratch.write("log", ""), &[("VERILATOR_ROOT", &first)], "A");
    assert_eq!(scratch.read("log"), "");
    shows(&scratch, &[("VERILATOR_ROOT", &second)], "B");
    shows(&scratch, &[("VERILATOR_ROOT", &install_verilator(&scratch, "a", 'B'))], "B");
}

#[test]
fn the_compiler_is_upgraded() {
    let scratch = host(&assignment('A'), "");
    // Compiling Verilator's runtime afresh would be slow, so the upgrade is to a compiler that only fails.
    let real = installed("c++");
    let upgrade =
        "case $1 in --version) echo 'c++ 99.0' ;; *) echo 'the new compiler ran' >&2; exit 1 ;; esac";
    let folder = Path::new(&script(&scratch, "bin/c++", &format!("exec {real:?} \"$@\""))).with_file_name("");
    let path = format!("{}:{}", folder.display(), std::env::var("PATH").unwrap());
    shows(&scratch, &[("PATH", &path), ("CXX", "")], "A");
    script(&scratch, "bin/c++", upgrade);
    run(&scratch, &[("PATH", &path), ("CXX", "")]).refuses("the new compiler ran");
}

/// `declarations` must declare the constant `code`.
fn vhdl_host(context: &str, declarations: &str, keys: &str) -> Scratch {
    let scratch = host("source source(letter);", keys);
    scratch.edit("lcdtb.toml", "'top.v'", "'top.v', 'source.vhd'").write(
        "source.vhd",
        format!(
            "library ieee; use ieee.std_logic_1164.all, ieee.numeric_std.all; {context}
             entity source is port (letter : out std_logic_vector(7 downto 0)); end;
             architecture a of source is {declarations}
             begin letter <= std_logic_vector(to_unsigned(code, 8)); end;"
        ),
    );
    scratch
}

#[test]
fn a_file_that_vhdl_reads_is_edited() {
    let declarations = "impure function load return integer is
          file f : text open read_mode is \"code.txt\"; variable l : line; variable v : std_logic_vector(7 downto 0);
        begin readline(f, l); hread(l, v); return to_integer(unsigned(v)); end;
        constant code : integer := load;";
    let scratch = vhdl_host("use std.textio.all;", declarations, "");
    shows(scratch.write("code.txt", "41\n"), &[], "A");
    shows(scratch.write("code.txt", "42\n"), &[], "B");
}

#[test]
fn a_vhdl_library_is_edited() {
    let scratch = vhdl_host("library codes; use codes.letters.all;", "", "ghdl_args = ['-Plibrary']");
    for (code, letter) in [(65, "A"), (66, "B")] {
        scratch.write("library/p.vhd", format!("package letters is constant code : integer := {code}; end;"));
        let mut analyse = std::process::Command::new("ghdl");
        Run::of(
            analyse.args(["-a", "--std=08", "--work=codes", "p.vhd"]).current_dir(scratch.path("library")),
        )
        .exits(0);
        shows(&scratch, &[], letter);
    }
}

#[test]
fn ghdl_is_upgraded() {
    let scratch = vhdl_host("", "constant code : integer := 65;", "");
    let path = format!("{}:{}", scratch.path("bin").display(), std::env::var("PATH").unwrap());
    shows(&scratch, &[("PATH", &path)], "A");
    // This version translates the same source differently.
    let real = installed("ghdl");
    script(
        &scratch,
        "bin/ghdl",
        &format!("out=$({real:?} \"$@\") && echo \"$out\" | sed s/01000001/01000010/"),
    );
    shows(&scratch, &[("PATH", &path)], "B");
}
