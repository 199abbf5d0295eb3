//! Values as text.

mod json;
mod nix;
mod xml;

/// The digits of a finite number's magnitude in scientific notation, and its exponent.
fn digits_and_exponent(scientific: &str) -> (String, i32) {
    let (mantissa, exponent) = scientific.split_once('e').unwrap_or((scientific, "0"));
    let digits: String = mantissa.chars().filter(char::is_ascii_digit).collect();
    let significant = digits.trim_end_matches('0').len().max(1);
    (digits[..significant].to_owned(), exponent.parse().unwrap_or(0))
}

/// Lays a number out as C does: plainly if its exponent is from -4 up to `plain_below`.
fn lay_out(scientific: &str, plain_below: i32) -> String {
    let sign = if scientific.starts_with('-') { "-" } else { "" };
    let (digits, exponent) = digits_and_exponent(scientific);
    let with_point = |whole: usize| match digits.split_at_checked(whole) {
        Some((whole, fraction)) if !fraction.is_empty() => format!("{whole}.{fraction}"),
        _ => format!("{digits:0<whole$}"),
    };
    match exponent {
        -4..0 => format!("{sign}0.{}{digits}", "0".repeat((-exponent - 1) as usize)),
        0.. if exponent < plain_below => format!("{sign}{}", with_point(exponent as usize + 1)),
        _ => format!("{sign}{}e{exponent:+03}", with_point(1)),
    }
}

/// A float as Nix prints it, with six significant digits.
fn short_float(number: f64) -> String {
    if number.is_finite() {
        lay_out(&format!("{number:.5e}"), 6)
    } else {
        number.to_string().to_lowercase()
    }
}
