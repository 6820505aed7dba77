//! The room that text takes. An SVG cannot measure its own labels, so the layout does it here.

/// The widths of ASCII from the space on, in hundredths of an em, rounded up. Arial, Helvetica and Liberation Sans agree.
#[rustfmt::skip]
const ASCII_WIDTHS: [u8; 95] = [
    28, 28, 36, 56, 56, 89, 67, 23, 34, 34, 39, 59, 28, 34, 28, 28, 56, 56, 56, 56, 56, 56, 56, 56, 56, 56, 28, 28, 59, 59, 59, 56,
    102, 67, 67, 73, 73, 67, 62, 78, 73, 28, 50, 67, 56, 84, 73, 78, 67, 78, 73, 67, 62, 73, 67, 95, 67, 67, 62, 28, 28, 28, 47, 56,
    34, 56, 56, 50, 56, 56, 28, 56, 56, 23, 23, 50, 23, 84, 56, 56, 56, 56, 34, 50, 28, 56, 50, 73, 50, 50, 50, 34, 26, 34, 59,
];

/// Hinting and substitute fonts run a little wider than the table.
const SLACK: f64 = 1.05;

fn ems(character: char) -> f64 {
    match character {
        ' '..='~' => f64::from(ASCII_WIDTHS[character as usize - 32]) / 100.0,
        '\u{a0}'..='\u{52f}' if character.is_uppercase() => 0.9,
        '\u{a0}'..='\u{52f}' | '–' => 0.7,
        '\u{1f000}'.. => 1.4,
        _ => 1.05,
    }
}

/// The width of `text` at a font `size`, erring on the wide side.
pub(crate) fn width(text: &str, size: f64) -> f64 {
    text.chars().map(ems).sum::<f64>() * size * SLACK
}

/// How many bytes of `text` fit in `room`; at least one character, so that wrapping ends.
fn fitting(text: &str, size: f64, room: f64) -> usize {
    let mut used = 0.0;
    let overflow = text.char_indices().find(|&(at, character)| {
        used += ems(character) * size * SLACK;
        at > 0 && used > room
    });
    overflow.map_or(text.len(), |(at, _)| at)
}

/// `text`, ended with an ellipsis if it is wider than `room`.
pub(crate) fn shortened(text: &str, size: f64, room: f64) -> String {
    if width(text, size) <= room {
        return text.to_owned();
    }
    format!("{}…", &text[..fitting(text, size, room - width("…", size))])
}

/// All of `text` in lines no wider than `room`, broken between words or a policy's options where that is possible.
pub(crate) fn wrapped(mut text: &str, size: f64, room: f64) -> Vec<String> {
    let mut lines = Vec::new();
    while !text.is_empty() {
        let mut end = fitting(text, size, room);
        if end < text.len() {
            end = text[..end].rfind([' ', ':']).map_or(end, |at| at + 1);
        }
        lines.push(text[..end].trim_end().to_owned());
        text = &text[end..];
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wrapping_loses_nothing_and_fits() {
        let policy = "ga:population=200:routes=mixed:東京都千代田区大手町一丁目東京都千代田区";
        let lines = wrapped(policy, 13.0, 120.0);
        assert_eq!(lines.concat(), policy);
        assert_eq!(lines[0], "ga:population=200:");
        assert!(lines.iter().all(|line| width(line, 13.0) <= 120.0));
    }

    #[test]
    fn only_text_that_is_too_wide_is_shortened() {
        assert_eq!(shortened("Köln", 12.0, 60.0), "Köln");
        let short = shortened("Frankfurt am Main", 12.0, 60.0);
        assert!(short.ends_with('…') && width(&short, 12.0) <= 60.0, "{short}");
    }
}
