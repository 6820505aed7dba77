//! The report of the reproduction.

use std::iter::once;

use lightloom_report::parts::Column::Text;
use lightloom_report::parts::{Figure, Page, plain, scenario_facts};

use super::claims::{CLAIMS, Claim};
use super::design::{DEFAULTS, Effort, READINGS};
use super::study::Study;
use super::timeline::HOLDING_TIMES;
use super::verdict::{Finding, Verdict};

pub(super) const QUICK: &str = "Quick runs take small samples, so their verdicts can differ from a full run's.";
const PAPER: &str = "X. Zhou, W. Lu, L. Gong and Z. Zhu, “Dynamic RMSA in Elastic Optical Networks with an Adaptive \
                     Genetic Algorithm” (2012).";
const NAMES: &str = "The paper's SP-FFSA is sp-ff here, its KSP-BLSA is ksp-blsa, and its ES-RMSA is exhaustive. F_s is \
                     the highest slot in use, and F_eta the worst fragmentation of any link. Loads are in Erlang.";
const OPEN_POINTS: &str = "By default, ga breaks every tie in fitness by fragmentation and then by spectrum in use; with \
                           ranking=published it breaks only the last, as the paper does. With fallback=true, ksp-blsa \
                           tries its other routes when its choice is full. The paper gives no holding time: the fewer \
                           periods it lasts, the larger the batches.";

/// A verdict behind a sign that the eye finds in a table.
fn marked(verdict: Verdict) -> String {
    let sign = match verdict {
        Verdict::Holds => '●',
        Verdict::HoldsInPart => '◐',
        Verdict::DoesNotHold => '○',
    };
    format!("{sign} {verdict}").replace(' ', "\u{a0}")
}

pub(super) fn html(study: &Study, effort: &Effort, quick: bool, findings: &[Finding], figures: &[Figure]) -> String {
    let mut page = Page::new("The 2012 paper, reproduced", PAPER);
    if quick {
        page.warning(QUICK);
    }
    study.sweeps.iter().flat_map(|(_, sweep)| &sweep.warnings).for_each(|warning| page.warning(warning));

    page.heading("Verdicts");
    page.paragraph("A claim holds if its rule is met in every case, and in part if it is met in some.");
    let columns: Vec<_> = once("Claim").chain(READINGS.map(|reading| reading.name)).map(Text).collect();
    let row = |claim: &Claim| {
        once(claim.statement.to_owned()).chain(claim.among(findings).map(|f| marked(f.verdict))).collect()
    };
    page.table(&columns, CLAIMS.iter().map(row));
    page.paragraph(&format!("{OPEN_POINTS} The default is {} periods.", DEFAULTS.holding));

    page.heading("Figures");
    page.paragraph(NAMES);
    page.figures(figures);

    for claim in &CLAIMS {
        page.heading(claim.statement);
        page.paragraph(claim.rule);
        let own = claim.among(findings);
        let facts: Vec<_> = own
            .map(|finding| (finding.reading, format!("{}: {}", marked(finding.verdict), finding.measured)))
            .collect();
        page.facts(&facts);
    }

    for (topology, sweep) in &study.sweeps {
        page.heading(&format!("Settings on {}", topology.name()));
        page.facts(&scenario_facts(&sweep.scenario));
    }
    page.heading("Runs");
    let requests = plain(effort.requests as f64, 0);
    page.facts(&[
        ("Figure 3", format!("{} searches in a row, after the default warm-up", effort.searches)),
        ("Figures 4 and 5", format!("{} runs of {HOLDING_TIMES} mean holding times, with no warm-up", effort.runs)),
        ("Figure 6", format!("{requests} requests at each load, after the default warm-up; intervals by batch means")),
        ("Seed", study.sweeps.first().map_or(String::new(), |(_, sweep)| sweep.scenario.simulation.seed.to_string())),
    ]);
    page.finish(lightloom_core::VERSION)
}
