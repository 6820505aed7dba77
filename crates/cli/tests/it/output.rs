use crate::desk::{Desk, Run};

#[test]
fn a_closed_pipe_is_not_a_panic() {
    let desk = Desk::new();
    let commands = [
        ("list", 0),
        ("--help", 0),
        ("completions bash", 0),
        ("network jpn48 --format json", 0),
        ("simulate --policy sp-ff --requests 100 --warmup 0", 0),
        ("simulate --policy unknown", 2),
    ];
    for (words, status) in commands {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let ended = desk.command(words).stdout(writer.try_clone().unwrap()).stderr(writer).status().unwrap();
        assert_eq!(ended.code(), Some(status), "{words}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_behind_standard_output_is_an_error() {
    let run = Desk::new().shell("lightloom list > /dev/full");
    assert!(run.status == Some(2) && run.err.contains("cannot write"), "{run:?}");
}

#[test]
fn files_that_cannot_be_written_are_found_before_any_run() {
    let desk = Desk::new();
    let sweep = "simulate examples/scenario.toml --policy sp-ff --checkpoint runs";
    let too_long = format!("--out {}", "a".repeat(300));
    let cases = [
        ("--out missing/results.json", "create its folder"),
        ("--report missing/report.html", "create its folder"),
        ("--out examples", "name of a file"),
        ("--out new/", "name of a file"),
        ("--out results.xlsx", "--format table|json|csv"),
        ("--out both --report ./both", "same file"),
        ("--report -", "standard output"),
        (&too_long, "cannot write"),
        ("--out runs", "same file"),
        ("--format json --out examples/scenario.toml", "same file"),
    ];
    for (flags, remedy) in cases {
        desk.refuses(&format!("{sweep} {flags}"), &[remedy]);
        assert!(!desk.path("runs").exists(), "{flags}");
    }
}

#[test]
fn the_format_follows_the_extension_unless_it_is_given() {
    let desk = Desk::new();
    let cases =
        [("a.JSON", "", "json"), ("a.csv", "", "csv"), ("a.txt", "", "table"), ("b.csv", "--format json", "json")];
    for (file, flags, format) in cases {
        assert_eq!(desk.ok(&format!("list --out {file} {flags}")), "");
        assert_eq!(desk.read(file), desk.ok(&format!("list --format {format}")));
    }
}

#[test]
fn a_report_is_written_beside_the_result() {
    let desk = Desk::new();
    for command in ["simulate --requests 500", "plan --demands examples/demands.csv"] {
        let command = format!("{command} examples/scenario.toml --policy sp-ff");
        assert_eq!(desk.ok(&format!("{command} --report report.html")), desk.ok(&command));
        assert!(desk.read("report.html").contains("<svg"));
        std::fs::remove_file(desk.path("report.html")).unwrap();
    }
}

#[test]
fn names_in_tables_are_harmless_and_aligned() {
    let desk = Desk::new();
    let links =
        r#"[{source = "a\u001b[2J\n", target = "b\u202e", km = 7}, {source = "東京", target = "b\u202e", km = 9}]"#;
    desk.write("odd.toml", format!("[network]\nlinks = {links}\n"));
    let table = desk.ok("network odd.toml");
    let rows: Vec<&str> = table.lines().rev().take(2).collect();
    assert_eq!(rows, [r"   1  東京          b\u{202e}   9", r"   0  a\u{1b}[2J\n  b\u{202e}   7"]);
}

#[test]
fn a_plan_can_come_from_standard_input() {
    let desk = Desk::new();
    desk.ok("plan examples/scenario.toml --demands examples/demands.csv --policy sp-ff --out plan.json");
    for words in ["verify -", "plan --state -"] {
        let plan = std::fs::File::open(desk.path("plan.json")).unwrap();
        let run = Run::from(desk.command(words).stdin(plan).output().unwrap());
        assert!(run.out.contains("6 lightpaths") || run.out.contains("6 kept"), "{run:?}");
    }
}
