//! Demands, traffic matrices, traces and modes.

use lightloom_core::{Gbps, Grid, Km, Mode, Network, PairWeight, Result, TraceRequest};
use lightloom_formats::{
    Options, Reading, load_demands, load_matrix, load_modes, load_scenario, load_trace, load_transmission,
};
use serde_json::json;

use crate::fixtures::*;
use crate::{assert_refused, assert_warns, network, with_file, workbook};

fn chain() -> Network {
    network("A,B,1\nB,C,1").unwrap().value
}

/// The demands as `id A-B 100, ...`.
pub fn demands_on(network: &Network, content: impl AsRef<[u8]>, options: &Options) -> Result<(String, Reading)> {
    let read = with_file(content, |file| load_demands(file, network, options))?;
    let shown =
        read.value.iter().map(|demand| format!("{} {}-{} {}", demand.id, demand.source, demand.target, demand.gbps));
    Ok((shown.collect::<Vec<_>>().join(", "), read.reading))
}

pub fn demands(content: impl AsRef<[u8]>) -> Result<(String, Reading)> {
    demands_on(&chain(), content, &Options::default())
}

#[test]
fn rates_take_their_unit_from_the_cell_or_the_header() {
    for text in [
        "id,source,target,gbps\nx,A,B,100\ny,B,C,70",
        "id,source,target,rate\nx,a,b,100G\ny, B ,C,0.07 Tb/s",
        "Demand;Ziel;Quelle;Bandbreite (Mbit/s)\nx;B;A;100000\ny;C;B;70 Gbps",
        "x,A,B,100GbE\ny,B,C,7e10 bit/s",
        r#"[{"id": "x", "src": "A", "dst": "B", "gbps": 100}, {"id": "y", "src": "B", "dst": "C", "gbps": 70}]"#,
    ] {
        let (shown, reading) = demands(text).unwrap();
        assert_eq!(
            (shown.as_str(), reading.warnings.iter().any(|warning| warning.contains("--scale"))),
            ("x A-B 100, y B-C 70", false)
        );
    }
}

#[test]
fn rates_without_a_unit_get_a_warning_and_can_be_scaled() {
    let text = "source,target,traffic\nA,B,2500";
    assert_warns(&demands(text).unwrap().1, "--scale");
    let mut options = Options::default();
    options.scale = Some(0.001);
    let (shown, reading) = demands_on(&chain(), text, &options).unwrap();
    assert_eq!((shown.as_str(), reading.warnings.len()), ("d1 A-B 2.5", 0));
    options.scale = Some(0.0);
    assert_refused(demands_on(&chain(), text, &options), &["scale is 0"]);
}

#[test]
fn made_ids_avoid_the_given_ones_and_a_hash_can_start_an_id() {
    assert_eq!(demands("id,source,target,gbps\n,A,B,1\nd1,B,C,2").unwrap().0, "d1_ A-B 1, d1 B-C 2");
    assert_eq!(demands(TABLES[5]).unwrap().0, "#1 A-B 100, #2 B-C 400");
    assert_warns(&demands("id,source,target,gbps\n1,A,B,1\n#2,B,C,2").unwrap().1, "skipped as comments: 3");
}

#[test]
fn a_faulty_demand_is_refused_with_its_row() {
    let cities = network("Berlin,Bremen,1\nBremen,Essen,1").unwrap().value;
    for (row, parts) in [
        ("b,Berlin,Bremmen,1", ["row 3", "did you mean `Bremen`"]),
        ("b,Berlin,berlin,1", ["row 3", "both `Berlin`"]),
        ("b,Berlin,Essen,0", ["row 3", "is 0"]),
        ("b,Berlin,Essen,fast", ["row 3", "`fast`"]),
        ("a,Berlin,Essen,1", ["rows 2 and 3", "`a` is used twice"]),
    ] {
        assert_refused(
            demands_on(&cities, format!("id,source,target,gbps\na,Essen,Berlin,1\n{row}"), &Options::default()),
            &parts,
        );
    }
    assert_refused(demands("source,target,km\nA,B,1"), &["no `gbps` column"]);
}

#[test]
fn matrices_go_by_name_or_by_position() {
    assert_eq!(
        demands("Mb/s,C,A,B,Total\nA,5000,,,5000\nB,,1000,,1000\nC,,,,0\nTotal,5000,1000,0,6000").unwrap().0,
        "d1 A-C 5, d2 B-A 1"
    );
    let (shown, reading) = demands("0 0 5\n1 0 0\n0 0 0").unwrap();
    assert_eq!(shown, "d1 A-C 5, d2 B-A 1");
    assert_warns(&reading, "by their order");
    assert_refused(demands("0 1\n1 0"), &["2 rows", "3 nodes"]);
    assert_refused(demands(",A,B\nA,0,-4\nB,1,0"), &["row 2, column 3", "-4"]);
}

#[test]
fn other_tools_demands_are_converted_and_what_is_left_is_reported() {
    let sheets = workbook(&GNPY_SHEETS);
    let cases: [(&[u8], &str, &[&str]); 5] = [
        (SNDLIB.as_bytes(), "D1 A-B 2.5, D2 B-A 0.5", &["admissible paths are not honoured, for demands: D1"]),
        (SNDLIB_XML.as_bytes(), "D1 A-B 34", &["--scale"]),
        (NET2PLAN_LAYERS.as_bytes(), "8 A-B 70", &["1 routes are not honoured"]),
        (GNPY_SERVICES.as_bytes(), "r1 A-B 300, 2 B-C 100", &[]),
        (&sheets, "0 A-B 100, 1 B-C 200", &[]),
    ];
    for (content, wanted, warnings) in cases {
        let (shown, reading) = demands(content).unwrap();
        assert_eq!((shown.as_str(), reading.warnings.len()), (wanted, warnings.len()), "{reading:?}");
        warnings.iter().for_each(|warning| assert_warns(&reading, warning));
    }
    let on = |text, own| demands_on(&network(own).unwrap().value, text, &Options::default()).unwrap().0;
    assert_eq!(on(NODE_LINK, NODE_LINK), "d1 A-2 40, d2 B-2 2.5");
    assert_eq!(on(NET2PLAN_FIRST, NET2PLAN_LAYERS), "d1 B-A 7.5");
}

#[test]
fn a_traffic_matrix_sums_the_demands_of_each_pair() {
    let matrix = |text| with_file(text, |file| load_matrix(file, &chain()));
    let wanted = [PairWeight::new("A", "B", 3.0), PairWeight::new("B", "A", 1.0)];
    assert_eq!(matrix("source,target,weight\nA,B,1\nB,A,1\na,b,2\nA,C,0").unwrap().value, wanted);
    assert_refused(matrix("source,target,weight\nA,B,0"), &["no traffic"]);
}

#[test]
fn a_trace_is_sorted_and_may_give_departures() {
    let trace = |text: &str| with_file(text, |file| load_trace(file, &chain(), &Options::default()));
    let wanted =
        [TraceRequest::new(1.0, 8.0, "B", "C", Gbps(40.0)), TraceRequest::new(2.0, 1.5, "A", "B", Gbps(100.0))];
    assert_eq!(trace(TABLES[6]).unwrap().value, wanted);
    assert_refused(trace(&TABLES[6].replace("3.5", "1.5")), &["row 2", "stays for -0.5"]);
    assert_eq!(trace("arrival (s),holding (min),source,target,gbps\n1,2,A,B,1").unwrap().value[0].holding, 120.0);
    assert_refused(trace("arrival (s),holding (ticks),source,target,gbps\n1,1,A,B,1"), &["`s`", "`ticks`"]);
}

#[test]
fn timestamps_become_seconds_after_the_first_arrival() {
    let trace = |text: &str| with_file(text, |file| load_trace(file, &chain(), &Options::default()));
    let wanted =
        [TraceRequest::new(0.0, 300.0, "A", "B", Gbps(100.0)), TraceRequest::new(30.0, 600.0, "B", "C", Gbps(40.0))];
    assert_eq!(trace(LAYOUTS[3]).unwrap().value, wanted);
    let dated = |end: &str| trace(&format!("arrival,departure,source,target,gbps\n01/02/2026 08:00,{end} 08:00,A,B,1"));
    assert_eq!(dated("13/02/2026").unwrap().value[0].holding, 12.0 * 86_400.0);
    assert_refused(dated("02/02/2026"), &["the day or the month"]);
    let named = trace("arrival,departure,source,target,gbps\n2 Mar 2026 08:00,2 March 2026 09:00,A,B,1");
    assert_eq!(named.unwrap().value[0].holding, 3_600.0);
    let serial = trace("arrival,holding,source,target,gbps\n46083.33,600,A,B,1").unwrap();
    assert_warns(&serial.reading, "a spreadsheet's dates");
}

#[test]
fn a_pivot_table_need_not_be_square() {
    let (shown, reading) = demands(LAYOUTS[0]).unwrap();
    assert_eq!((shown.as_str(), reading.warnings), ("d1 A-B 100, d2 A-C 200, d3 B-C 400", Vec::new()));
    assert_refused(demands(LAYOUTS[0].replace("\nB,", "\nMars,")), &["unknown node `Mars`"]);
    let list = "id,source,target,gbps\nx,A,B,1\ny,A,B,2\nz,A,B,3\nc,A,B,4";
    assert_eq!(demands(list).unwrap().0, "x A-B 1, y A-B 2, z A-B 3, c A-B 4");
    assert_refused(demands(LAYOUTS[0].replace("200", "tbd")), &["row 3, column 3", "`tbd`"]);
}

#[test]
fn modes_have_a_cost_and_a_reach_in_each_band_that_is_lit() {
    let two_bands = "network = 'nsfnet'\n[grid]\nslots = 20\n\
        bands = [{ name = 'L', first_slot = 0, last_slot = 9 }, { name = 'C', first_slot = 10, last_slot = 19 }]";
    let scenario = with_file(two_bands, |file| load_scenario(file, &Options::default())).unwrap().value;
    let read =
        |text| json!(with_file(text, |file| load_transmission(file, &scenario, &Options::default())).unwrap().value);
    let bpsk = json!({"name": "40G BPSK", "gbps": 40, "slots": 4, "reach_km": 5000, "band_reach_km": {"L": 3000}});
    assert_eq!(read(RATE_TABLE)["modes"][2], bpsk);
    let wanted = json!([
        {"name": "QPSK", "bits": 2, "reach_km": 2000, "band_reach_km": {"L": 1500}},
        {"name": "DP-16QAM", "bits": 4, "reach_km": 500},
    ]);
    assert_eq!(read(LAYOUTS[4])["modulations"], wanted);
    assert_eq!(read("name,gbps,slots,reach_km,Price\nZR,400,6,120,$2.5")["modes"][0]["cost"], 2.5);
}

#[test]
fn modes_come_from_rate_tables_and_from_lists() {
    let modes = |text| with_file(text, |file| load_modes(file, &Grid::default())).unwrap();
    let mode = |name, gbps, slots, km: Option<f64>| Mode::new(name, Gbps(gbps), slots, km.map(Km));
    let read = modes(RATE_TABLE);
    let wanted = [("100G QPSK", 100.0, 4, 2000.0), ("100G 16QAM", 100.0, 2, 500.0), ("40G BPSK", 40.0, 4, 5000.0)];
    assert_eq!(read.value, wanted.map(|(name, gbps, slots, km)| mode(name, gbps, slots, Some(km))));
    assert_warns(&read.reading, "and these were not: L");
    assert_eq!(modes("name,gbps,slots,reach_km\nx,1,2,3\nTotal,1,2,3").value.len(), 1);
    assert_eq!(modes(TABLES[7]).value, [mode("slow", 100.0, 3, Some(2000.0)), mode("fast", 400.0, 6, None)]);
}

#[test]
fn the_built_in_modes_keep_their_width_on_a_finer_grid() {
    let mut fine = Grid::default();
    fine.slot_ghz = 6.25;
    let modes = load_modes("coherent-cost239", &fine).unwrap().value;
    assert_eq!([&modes[0], modes.last().unwrap()].map(|mode| (mode.gbps.0, mode.slots)), [(100.0, 6), (800.0, 16)]);
}
