use std::fs;
use std::process::Child;
use std::thread::sleep;
use std::time::Duration;

use serde_json::Value;

use crate::desk::{Desk, Run};

const SHORT: &str = "simulate deeprmsa-nsfnet --policy sp-ff,ksp-ff:k=3 --load 250 --requests 500 --format json";
/// Its runs are short, and there are so many that it never ends.
const ENDLESS: &str = "simulate deeprmsa-nsfnet --policy sp-ff --load 200:299:1 --requests 200000 --replications 10000";

/// Ends its process, whatever becomes of the test.
struct Running(Option<Child>);

impl Running {
    /// Starts a sweep, and waits until its checkpoint holds two runs.
    fn start(desk: &Desk, sweep: &str) -> Self {
        let mut child = desk.command(&format!("{sweep} --threads 1 --checkpoint runs")).spawn().unwrap();
        while fs::read_to_string(desk.path("runs")).map_or(0, |text| text.matches('\n').count()) < 3 {
            assert_eq!(child.try_wait().unwrap(), None, "the sweep ended early");
            sleep(Duration::from_millis(2));
        }
        Self(Some(child))
    }

    fn interrupt(mut self, desk: &Desk, presses: usize) -> Run {
        let press = format!("kill -INT {};", self.0.as_ref().unwrap().id());
        desk.shell(&press.repeat(presses));
        self.0.take().unwrap().wait_with_output().unwrap().into()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        if let Some(child) = &mut self.0 {
            child.kill().unwrap();
            child.wait().unwrap();
        }
    }
}

#[test]
fn a_killed_sweep_resumes_and_ends_with_the_same_bytes() {
    let desk = Desk::new();
    let sweep = "simulate deeprmsa-nsfnet --policy ksp-ff:k=5,random-fit:k=2 --load 230,250 --requests 50000 \
                 --replications 10 --precision 0.01 --max-replications 15 --format json";
    drop(Running::start(&desk, sweep));
    let before = desk.read("runs");
    let resumed = desk.run(&format!("{sweep} --checkpoint runs"));
    assert!(resumed.err.contains("resuming") && !resumed.err.contains(" 0 to go"), "{}", resumed.err);
    assert_eq!(resumed.out, desk.ok(sweep));

    let runs = serde_json::from_str::<Value>(&resumed.out).unwrap()["results"].take();
    let runs: u64 = runs.as_array().unwrap().iter().map(|point| point["replications"].as_u64().unwrap()).sum();
    let after = desk.read("runs");
    let records = after.lines().skip(1).filter(|line| serde_json::from_str::<Value>(line).is_ok()).count();
    assert!(after.starts_with(&before), "the file is only appended to");
    assert_eq!(records as u64, runs, "no run is done twice");
}

#[test]
fn a_checkpoint_torn_anywhere_resumes_to_the_same_bytes() {
    let desk = Desk::new();
    let sweep = format!("{SHORT} --checkpoint runs");
    let expected = desk.ok(&sweep);
    let whole = desk.read("runs");
    let header = whole.find('\n').unwrap();
    let cuts = [0, 5, header / 2, header, header + 1, header + 40, whole.len() - 2, whole.len() - 1, whole.len()];
    let torn = cuts.map(|cut| whole[..cut].to_owned());
    // After a power cut, a file can end in zeros.
    for content in torn.into_iter().chain([whole[..header + 40].to_owned() + "\0\0\0\0"]) {
        desk.write("runs", &content);
        assert_eq!(desk.ok(&sweep), expected, "cut at {}", content.len());
        let again = desk.run(&sweep);
        assert!(again.out == expected && again.err.contains(" 0 to go"), "cut at {}: {}", content.len(), again.err);
    }
}

#[test]
fn other_settings_and_foreign_files_are_refused_and_left_untouched() {
    let desk = Desk::new();
    desk.ok(&format!("{SHORT} --checkpoint runs --out results.json"));
    desk.write("newer", desk.read("runs").replace("\"lightloom_checkpoint\":1", "\"lightloom_checkpoint\":2"));
    desk.write("note", "no line end");
    let cases = [
        ("runs", "--seed 2", "simulation.seed is 1 there and 2 here"),
        ("runs", "--slots 99", "grid.slots is 100 there and 99 here"),
        ("newer", "", "upgrade"),
        ("results.json", "", "not a checkpoint"),
        ("note", "", "not a checkpoint"),
    ];
    for (file, flags, reason) in cases {
        let before = desk.read(file);
        desk.refuses(&format!("{SHORT} {flags} --checkpoint {file}"), &[file, reason]);
        assert_eq!(desk.read(file), before);
    }
}

#[test]
fn a_checkpoint_of_another_release_resumes_with_a_warning_in_the_results() {
    let desk = Desk::new();
    let sweep = format!("{SHORT} --checkpoint runs");
    desk.ok(&sweep);
    desk.write("runs", desk.read("runs").replacen(env!("CARGO_PKG_VERSION"), "0.0.1", 1));
    assert!(desk.ok(&sweep).contains("begun by release 0.0.1"));
}

#[test]
fn a_checkpoint_in_use_is_refused() {
    let desk = Desk::new();
    let _running = Running::start(&desk, ENDLESS);
    desk.refuses(&format!("{SHORT} --checkpoint runs"), &["another run is using"]);
}

#[test]
fn ctrl_c_prints_what_has_finished_marked_as_partial() {
    let desk = Desk::new();
    let run = Running::start(&desk, &format!("{ENDLESS} --format json")).interrupt(&desk, 1);
    let results: Value = serde_json::from_str(&run.out).unwrap();
    assert_eq!((run.status, &results["partial"]), (Some(130), &Value::Bool(true)));
    let finished = results["results"].as_array().unwrap().iter().map(|point| point["replications"].as_u64().unwrap());
    assert_eq!(finished.sum::<u64>() as usize, desk.read("runs").lines().count() - 1);
    assert!(run.err.contains("the same command resumes"), "{}", run.err);
}

#[test]
fn a_signal_sent_twice_at_once_is_one_ctrl_c() {
    let desk = Desk::new();
    let run = Running::start(&desk, ENDLESS).interrupt(&desk, 2);
    assert!(run.status == Some(130) && run.out.starts_with("PARTIAL") && run.out.contains("sp-ff"), "{run:?}");
}
