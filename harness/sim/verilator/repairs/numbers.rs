//! Verilog's numbers.

const WIDEST: usize = 1 << 16;

/// A number that has a Z, with `level` for each Z and 0 for each X.
pub(super) fn number_with(number: &str, level: bool) -> Option<String> {
    let number = number.to_ascii_lowercase().replace(['_', ' '], "").replace('?', "z");
    let (size, rest) = number.split_once('\'').filter(|(_, rest)| rest.contains('z'))?;
    let (sign, rest) = rest.strip_prefix('s').map_or(("", rest), |rest| ("s", rest));
    let (base, digits) = if rest == "z" { ("b", rest) } else { rest.split_at(1) };
    if size.is_empty() && digits.chars().all(|digit| digit == 'z') {
        return Some(if level { "(~'b0)" } else { "'b0" }.to_owned());
    }
    let (width, fill) =
        (["b", "", "o"].iter().position(|it| *it == base).map_or(4, |it| it + 1), u32::from(level));
    let bits = digits.chars().flat_map(|digit| {
        let value = if digit == 'z' { 15 * fill } else { digit.to_digit(16).unwrap_or(0) };
        (0..width).rev().map(move |bit| if value >> bit & 1 == 1 { '1' } else { '0' })
    });
    let size = if size.is_empty() { 32 } else { size.parse().ok().filter(|size| *size <= WIDEST)? };
    let bits: String = bits.collect();
    let padding = if level && digits.starts_with('z') { "1" } else { "0" }.repeat(size);
    Some(format!("{size}'{sign}b{}", &(padding + &bits)[bits.len()..]))
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    #[rstest]
    #[case("8'hZ5", "8'b00000101", "8'b11110101")]
    #[case("6 'b z1", "6'b000001", "6'b111111")]
    #[case("6'b1?x", "6'b000100", "6'b000110")]
    #[case("4'so1z", "4'sb1000", "4'sb1111")]
    #[case("5'dz", "5'b00000", "5'b11111")]
    #[case("'z", "'b0", "(~'b0)")]
    fn each_z_is_replaced(#[case] number: &str, #[case] low: &str, #[case] high: &str) {
        assert_eq!([false, true].map(|level| super::number_with(number, level).unwrap()), [low, high]);
    }
}
