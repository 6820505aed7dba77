use crate::desk::Desk;

#[test]
fn a_bad_demand_is_refused_with_its_file_row_value_and_remedy() {
    let desk = Desk::new();
    let cases = [
        ("b,Paris,Berlni,100", ["Berlni", "did you mean `Berlin`"]),
        ("b,Paris,Berlin,-100", ["-100", "above 0"]),
        ("b,Paris,Berlin,0", ["is 0", "above 0"]),
        ("b,Paris,Berlin,NaN", ["NaN", "; "]),
        ("first,Paris,Berlin,100", ["2 and 3: the id `first`", "own"]),
        ("b,Paris,Paris,100", ["`Paris`", "two different nodes"]),
    ];
    for (row, [value, remedy]) in cases {
        desk.write("bad.csv", format!("id,source,target,gbps\nfirst,Lyon,Munich,100\n{row}\n"));
        desk.refuses("plan examples/scenario.toml --demands bad.csv", &["bad.csv, row", " 3", value, remedy]);
    }
}

#[test]
fn a_bad_length_is_refused_with_its_file_row_and_value() {
    let desk = Desk::new();
    for km in ["-7", "NaN", "far"] {
        desk.write("bad.csv", format!("source,target,km\na,b,10\nb,c,{km}\n"));
        desk.refuses("network bad.csv", &["bad.csv", "row 3", km]);
    }
}

#[test]
fn an_unknown_name_is_refused_with_the_nearest() {
    let desk = Desk::new();
    desk.write("typo.toml", "network = \"nsfnet\"\n[grid]\nslot = 80\n");
    desk.refuses("simulate typo.toml", &["typo.toml", "line 3", "`slot`", "`slots`"]);
    desk.refuses("simulate zhou-nfsnet", &["`zhou-nfsnet`", "did you mean `zhou-nsfnet`"]);
    desk.refuses("simulate --network nsfent", &["did you mean `nsfnet`"]);
    desk.refuses("simulate --policy sp-ff,kspff", &["--policy", "did you mean `ksp-ff`"]);
    desk.refuses("simulate --policy ksp-ff:oder=km", &["`oder`", "did you mean `order`"]);
    desk.refuses("simulate --direction seperate", &["did you mean `separate`"]);
    desk.refuses("simulate --request 5", &["--requests"]);
    desk.refuses("plan --down 99", &["--down", "`99`"]);
    desk.refuses("plan --demands missing.csv", &["missing.csv", "no such file"]);
}

#[test]
fn a_negative_or_nan_flag_is_a_bad_value_and_not_an_unknown_flag() {
    let desk = Desk::new();
    let flags = [
        ("simulate", "load requests warmup replications max-replications precision seed threads slots guard scale"),
        ("capacity", "blocking default-km"),
        ("plan --down 0", "deadline seed"),
    ];
    for (command, flags) in flags {
        for (flag, value) in flags.split(' ').flat_map(|flag| [(flag, "-3"), (flag, "NaN")]) {
            desk.refuses(&format!("{command} --{flag} {value}"), &[&format!("'{value}' for '--{flag}"), "give "]);
        }
    }
    desk.refuses("simulate --load 100,-5", &["'-5'", "above 0"]);
    desk.refuses("simulate --gbps -10:100", &["gbps", "-10", "above 0"]);
}

#[test]
fn zero_is_refused_where_it_makes_no_sense() {
    let desk = Desk::new();
    for flag in ["load", "requests", "replications", "precision", "slots", "gbps", "scale", "default-km"] {
        desk.refuses(&format!("simulate --{flag} 0"), &[flag, "give "]);
    }
    desk.refuses("simulate --load 100:200:0", &["above 0"]);
    desk.refuses("simulate --load 200:100:10", &["lower load first"]);
}

#[test]
fn limits_are_checked_before_anything_is_built() {
    let desk = Desk::new();
    // Listing these loads would take all memory.
    desk.refuses("simulate --load 1:1000000:0.000001", &["--load", "limit is 10000"]);
    desk.refuses("simulate --load 1:1e300:1e-300", &["--load", "limit is 10000"]);
    desk.refuses("simulate --load 1:6000:1 --policy sp-ff,ksp-ff", &["12000 points", "limit is 10000"]);
    desk.refuses("simulate --slots 4097", &["4097", "4096"]);
    desk.refuses("simulate --policy ksp-ff:k=1000000000", &["1000000000", "from 1 to"]);
    desk.refuses("simulate --policy ga:population=1000000000", &["1000000000", "population"]);
}

#[test]
fn an_error_shows_control_characters_as_escapes() {
    let desk = Desk::new();
    desk.write("odd.toml", "network = \"nsfnet\"\n[simulation]\npolicies = [\"\\u001b[2Jga\"]\n");
    let run = desk.run("simulate odd.toml");
    assert_eq!(run.status, Some(2));
    assert!(run.err.contains("\\u{1b}[2Jga") && !run.err.contains('\u{1b}'), "{}", run.err);
}
