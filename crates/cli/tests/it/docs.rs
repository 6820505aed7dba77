//! The transcripts in the manual. `tests/test_manual.py` runs its other shell examples.

use std::fs;

use crate::desk::{Desk, repository};

/// Set this variable to write the present output into the page, in place of comparing it.
pub const UPDATE: &str = "UPDATE_DOCS";

/// The pieces of a page between its fences: prose at even places, and at odd ones a language, a line end and code.
fn pieces(page: &str) -> impl Iterator<Item = (bool, &str)> {
    page.split("```").enumerate().map(|(place, piece)| (place % 2 == 1, piece))
}

#[test]
fn the_page_on_commands_shows_what_they_print() {
    replay("docs/commands.md");
}

#[test]
fn the_page_on_protection_shows_what_its_commands_print() {
    replay("docs/protection.md");
}

fn replay(page: &str) {
    let (desk, path) = (Desk::new(), repository().join(page));
    let page = fs::read_to_string(&path).unwrap();
    let transcript = |command: &str| {
        let run = desk.shell(command);
        assert!(run.status == Some(0) || run.err.starts_with("error: "), "`{command}`: {run:?}");
        format!("$ {command}\n{}{}", run.err, run.out)
    };
    let replayed = |(is_code, piece): (bool, &str)| match piece.strip_prefix("console\n").filter(|_| is_code) {
        Some(code) => {
            let commands = code.lines().filter_map(|line| line.strip_prefix("$ "));
            format!("console\n{}", commands.map(transcript).collect::<String>())
        }
        None => piece.to_owned(),
    };
    let present: Vec<String> = pieces(&page).map(replayed).collect();
    if std::env::var_os(UPDATE).is_some() {
        return fs::write(path, present.join("```")).unwrap();
    }
    assert!(page.contains("```console\n$ "));
    for ((_, shown), present) in pieces(&page).zip(present) {
        assert!(shown == present, "the page shows\n{shown}\nbut now it is\n{present}\nSet {UPDATE}=1 to update it.");
    }
}
