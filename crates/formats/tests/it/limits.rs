//! Files past a limit.

use lightloom_core::limits::{DEMANDS, LINKS, NODES};
use lightloom_formats::limits::{FILE_BYTES, NESTING, VALUES};
use lightloom_formats::{Options, load_demands, load_network};

use crate::{assert_links, assert_refused, network, with_file, workbook};

#[test]
fn a_file_is_refused_by_its_size_alone() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(FILE_BYTES as u64 + 1).unwrap();
    assert_refused(load_network(file.path(), &Options::default()), &["larger than 256 MiB"]);
}

#[test]
fn a_workbook_is_refused_for_what_it_unpacks_to_and_for_lying_about_it() {
    let claiming = |size: u32| {
        let mut book = workbook(&[("Links", "A,B,1")]);
        let entry = book.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap();
        book[entry + 24..entry + 28].copy_from_slice(&size.to_le_bytes());
        network(book)
    };
    assert_refused(claiming(1 << 30), &["unpacks to more than 256 MiB"]);
    assert_refused(claiming(10), &["cannot be read"]);
}

#[test]
fn a_far_cell_costs_nothing() {
    let mut book = rust_xlsxwriter::Workbook::new();
    let sheet = book.add_worksheet().write_row_matrix(0, 0, [["from", "to", "km"], ["A", "B", "1"]]).unwrap();
    sheet.write(1_048_575, 16_383, "x").unwrap();
    assert_links(book.save_to_buffer().unwrap(), "A-B 1");
}

#[test]
fn deep_nesting_is_refused_in_every_syntax() {
    let deep = |open: &str, close: &str| open.repeat(20_000) + "1" + &close.repeat(20_000);
    for text in [deep("{\"a\":", "}"), deep("graph [ ", " ]"), deep("<a>", "</a>")] {
        assert_refused(network(text), &[&format!("more than {NESTING} levels")]);
    }
    assert_refused(network(format!("a = {}", deep("[", "]"))), &["line 1", "recurs"]);
    assert_refused(network("<?xml version='1.0'?><!DOCTYPE a [<!ENTITY b 'c'>]><a>&b;</a>"), &["entity"]);
}

#[test]
fn too_many_values_nodes_links_or_demands_are_refused() {
    assert_refused(network(format!("{{\"links\": [{}0]}}", "0,".repeat(VALUES))), &[&format!("{VALUES} values")]);
    let chain = |nodes: usize| (1..nodes).map(|node| format!("{},{node},1\n", node - 1)).collect::<String>();
    assert_eq!(network(chain(NODES)).unwrap().value.nodes().len(), NODES);
    assert_refused(network(chain(NODES + 1)), &[&format!("{NODES} nodes")]);
    assert_refused(network("A,B,1\n".repeat(LINKS + 1)), &[&format!("limit is {LINKS}")]);
    let pair = network("A,B,1").unwrap().value;
    let demands = with_file("A,B,1\n".repeat(DEMANDS + 1), |file| load_demands(file, &pair, &Options::default()));
    assert_refused(demands, &[&format!("{DEMANDS} demands")]);
}

#[test]
fn the_counts_that_a_file_claims_allocate_nothing() {
    crate::assert_warns(
        &assert_links("4000000000 18446744073709551615\n1 2 5\n2 3 5", "1-2 5, 2-3 5"),
        "counts 4000000000",
    );
}
