//! How the time to read demands grows with their number.

use std::time::Instant;

use lightloom_core::Network;
use lightloom_formats::{Options, load_demands};

type Row = (String, usize, usize, usize);

fn rows(count: usize) -> impl Iterator<Item = Row> {
    (0..count).map(|n| (format!("r{n}"), 1 + n % 14, 1 + (n + 1 + n / 14 % 13) % 14, 100 + n % 4 * 100))
}

fn csv(count: usize) -> Vec<u8> {
    let lines = rows(count).map(|(id, source, target, gbps)| format!("{id},{source},{target},{gbps}\n"));
    format!("id,source,target,gbps\n{}", lines.collect::<String>()).into()
}

fn xlsx(count: usize) -> Vec<u8> {
    let mut book = rust_xlsxwriter::Workbook::new();
    let sheet = book.add_worksheet().write_row(0, 0, ["id", "source", "target", "gbps"]).unwrap();
    for ((id, source, target, gbps), row) in rows(count).zip(1..) {
        sheet.write(row, 0, id).unwrap().write_row(row, 1, [source, target, gbps].map(|n| n as u32)).unwrap();
    }
    book.save_to_buffer().unwrap()
}

fn sndlib(count: usize) -> Vec<u8> {
    let nodes: String = (1..=14).map(|node| format!("{node}\n")).collect();
    let lines =
        rows(count).map(|(id, source, target, gbps)| format!("{id} ( {source} {target} ) 1 {gbps} UNLIMITED\n"));
    format!("NODES (\n{nodes})\nDEMANDS (\n{})\n", lines.collect::<String>()).into()
}

fn gnpy(count: usize) -> Vec<u8> {
    let request = |(id, source, target, gbps): Row| {
        let constraints = format!(r#""path-constraints": {{"te-bandwidth": {{"path_bandwidth": {gbps}e9}}}}"#);
        format!(r#"{{"request-id": "{id}", "source": "trx {source}", "destination": "trx {target}", {constraints}}}"#)
    };
    format!(r#"{{"path-request": [{}]}}"#, rows(count).map(request).collect::<Vec<_>>().join(",\n")).into()
}

/// The best of five readings.
fn milliseconds(make: fn(usize) -> Vec<u8>, count: usize) -> f64 {
    let (file, network) = (tempfile::NamedTempFile::new().unwrap(), Network::builtin("nsfnet").unwrap());
    std::fs::write(&file, make(count)).unwrap();
    let time = |_| {
        let start = Instant::now();
        assert_eq!(load_demands(&file, &network, &Options::default()).unwrap().value.len(), count);
        start.elapsed().as_secs_f64() * 1e3
    };
    (0..5).map(time).fold(f64::INFINITY, f64::min)
}

fn main() {
    println!("| Format | 10,000 demands | 100,000 demands | Ratio |\n|---|---:|---:|---:|");
    for (name, make) in [("CSV", csv as fn(_) -> _), ("xlsx", xlsx), ("SNDlib native", sndlib), ("GNPy JSON", gnpy)] {
        let [few, many] = [10_000, 100_000].map(|count| milliseconds(make, count));
        println!("| {name} | {few:.1} ms | {many:.1} ms | {:.1} |", many / few);
    }
}
