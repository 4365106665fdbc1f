use super::*;
use rstest::rstest;
use std::process::Command;

/// Calls `check` with every short vector of four levels, in both directions, and with long ones at the limits.
const BENCH: &str = "library ieee; use ieee.std_logic_1164.all; use work.lcdtb_@package@.vector;
entity bench is end;
architecture a of bench is
  @aliases@
  function image(value : vector) return string is
    variable text : string(1 to value'length);
    variable next_place : positive := 1;
  begin
    for place in value'range loop
      text(next_place) := std_ulogic'image(value(place))(2);
      next_place := next_place + 1;
    end loop;
    return text & integer'image(value'left) & integer'image(value'right);
  end;
  function image(value : boolean) return string is begin return boolean'image(value); end;
  function image(value : integer) return string is begin return integer'image(value); end;
  function short(width, code : natural) return vector is
    constant LEVELS : std_ulogic_vector(0 to 3) := \"01HX\";
    variable made : vector(width - 1 downto 0);
  begin
    for place in made'range loop made(place) := LEVELS(code / 4 ** place mod 4); end loop;
    return made;
  end;
  function long(width, ones : natural) return vector is
    variable made : vector(width - 1 downto 0) := (others => '0');
  begin
    made(ones - 1 downto 0) := (others => '1');
    return made;
  end;
  procedure check(l : vector) is
    type numbers is array (natural range <>) of integer;
    constant COUNTS : numbers := (@number@'low / 2, 0, 1, 2, 3, 5, 7, 8, 9, 2 ** 30 - 1, 2 ** 30, integer'high);
    procedure with_number(r : @number@) is begin @with_number@ end;
    procedure with_vector(r : vector) is begin @with_vector@ end;
    procedure with_bit(r : std_ulogic) is begin @with_bit@ end;
    alias arg : vector(l'range) is l;
  begin
    if l'length <= 31 then @alone@ end if;
    for index in COUNTS'range loop with_number(COUNTS(index)); end loop;
    for width in 1 to 3 loop
      for code in 0 to 4 ** width - 1 loop with_vector(short(width, code)); end loop;
    end loop;
    for ones in 29 to 32 loop with_vector(long(32, ones)); end loop;
    for level in std_ulogic loop with_bit(level); end loop;
  end;
begin
  process
    variable rising : vector(0 to 2);
    variable raised : vector(6 downto 4);
  begin
    for width in 1 to 3 loop
      for code in 0 to 4 ** width - 1 loop check(short(width, code)); end loop;
    end loop;
    for code in 0 to 63 loop
      rising := short(3, code); check(rising);
      raised := short(3, code); check(raised);
    end loop;
    for width in 29 to 33 loop
      for ones in 0 to width loop check(long(width, ones)); end loop;
    end loop;
    wait;
  end process;
end;";

/// What GHDL prints, if a function of `text` differs from IEEE's.
fn difference(package: &Package, text: &str, standard: &str) -> Option<String> {
    let checks = |right: Option<&str>| -> String {
        let is_wanted = |function: &Function| function.parameters.get(1).map(|(_, kind)| *kind) == right;
        let check = |Function { original, parameters, returns, .. }: Function| {
            let names = parameters.iter().map(|(name, _)| *name).collect::<Vec<_>>().join(", ");
            let [ours, theirs] = [String::new(), format!("ieee.{}.", package.name)]
                .map(|prefix| format!("image({returns}'({prefix}{original}({names})))"));
            format!("assert {ours} = {theirs} report image(l) & \" gives \" & {ours} severity failure;\n")
        };
        package.functions().into_iter().filter(is_wanted).map(check).collect()
    };
    let bench = BENCH
        .replace("@aliases@", &package.aliases(|_| false))
        .replace("@with_number@", &checks(Some(package.number)))
        .replace("@with_vector@", &checks(Some("vector")))
        .replace("@with_bit@", &checks(Some("std_ulogic")))
        .replace("@alone@", &checks(None))
        .replace("@package@", package.name)
        .replace("@number@", package.number);
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("all.vhd"), format!("{text}{bench}")).unwrap();
    let ghdl = |action: &str, arguments: &[&str]| {
        let mut command = Command::new("ghdl");
        command.current_dir(&folder).args([action, standard, "-fsynopsys", "-fexplicit", "-frelaxed"]);
        command.args(arguments).output().unwrap()
    };
    for built in [ghdl("-a", &["all.vhd"]), ghdl("-e", &["bench"])] {
        assert!(built.status.success(), "{}", String::from_utf8_lossy(&built.stderr));
    }
    let run = ghdl("-r", &["bench", "--ieee-asserts=disable"]);
    (!run.status.success()).then(|| String::from_utf8_lossy(&[run.stdout, run.stderr].concat()).into_owned())
}

#[rstest]
fn every_function_agrees_with_its_original(
    #[values(0, 1, 2)] package: usize,
    #[values("--std=93c", "--std=08")] standard: &str,
) {
    let package = &PACKAGES[package];
    assert_eq!(difference(package, &package.text(), standard), None);
}

#[rstest]
#[case("carry := carry + 1;", "null;")]
#[case("count < POWER(width)", "true")]
#[case("bits(place) /= '0' and bits(place) /= '1'", "false")]
#[case("r'length <= l'length and", "")]
fn a_fault_in_a_function_is_seen(#[case] from: &str, #[case] to: &str) {
    let package = &PACKAGES[1];
    let text = package.text().replace(from, to);
    assert!(difference(package, &text, "--std=08").unwrap().contains(" gives "));
}

#[rstest]
#[case("use ieee.numeric_std.all;", "", true)]
#[case("use IEEE.STD_LOGIC_UNSIGNED.ALL;", "", true)]
#[case("use ieee.numeric_std.unsigned;", "", false)]
#[case("use ieee.std_logic_unsigned.all, ieee.std_logic_signed.all;", "", false)]
#[case("use ieee.numeric_std.all;", "function \"+\"(l : unsigned; r : natural) return unsigned;", false)]
fn only_an_operator_that_is_ieees_is_hidden(
    #[case] clause: &str,
    #[case] declaration: &str,
    #[case] is_hidden: bool,
) {
    let mut library = Library::default();
    let source =
        format!("library ieee; {clause} entity e is end; architecture a of e is {declaration} begin end;");
    library.add("e.vhd".into(), source.into());
    let fast = FastArithmetic::of(&library, &[0]);
    assert_eq!(fast.aliases.iter().any(|alias| alias.text.contains("alias \"+\"")), is_hidden);
}
