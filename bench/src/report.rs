//! The readings as Markdown.

use std::io;
use std::path::Path;

use crate::measure::{Reading, Results};
use crate::plan::{COMPARED, Job, REAL, Tool, Work, title};
use crate::targets::{self, Growth, Line};

/// The generated part of the page lies between these.
const MARKERS: [&str; 2] = ["<!-- bench/run writes from here -->\n", "<!-- to here -->"];

/// A number to three significant digits.
pub(crate) fn figure(number: f64) -> String {
    let decimals = [100.0, 10.0].iter().filter(|&&bound| number.abs() < bound).count();
    format!("{number:.decimals$}")
}

pub(crate) fn time(seconds: f64) -> String {
    if seconds < 1.0 {
        format!("{} ms", figure(seconds * 1e3))
    } else {
        format!("{} s", figure(seconds))
    }
}

pub(crate) fn cell(reading: &Reading) -> String {
    match reading {
        Ok(cost) => format!("{}, {:.0} MB", time(cost.seconds), cost.megabytes),
        Err(failure) => (*failure).into(),
    }
}

fn table(heading: &str, columns: &[&str], rows: impl Iterator<Item = Vec<String>>) -> String {
    let rows: String = rows.map(|cells| format!("| {} |\n", cells.join(" | "))).collect();
    if rows.is_empty() {
        return rows;
    }
    format!(
        "\n### {heading}\n\n| {} |\n{}|\n{rows}",
        columns.join(" | "),
        "|---".repeat(columns.len())
    )
}

fn work_of(job: Job) -> String {
    format!("`{}`, {}", title(job.work), job.tool.name())
}

fn target_row(Line { job, target, measured, is_met }: Line) -> Vec<String> {
    vec![work_of(job), target, measured, if is_met { "met" } else { "**missed**" }.into()]
}

/// `mark` follows a cost that has grown more than the work.
fn growth_row(
    Growth { job, work, measured }: Growth,
    results: &Results,
    mark: &str,
) -> Vec<String> {
    let ratio = |ratio: f64| {
        format!("{}×{}", figure(ratio), if job.tool.is_ours() && ratio > work { mark } else { "" })
    };
    let failed = |failure: &str| [(); 2].map(|()| format!("{failure}{mark}"));
    let [time, memory] = measured.map_or_else(failed, |ratios| ratios.map(ratio));
    vec![work_of(job), cell(&results[&job]), format!("{work}×"), time, memory]
}

/// One row of the comparison, with the fastest in bold.
fn comparison(readings: &[Option<&Reading>]) -> impl Iterator<Item = String> {
    let seconds = |reading: &Reading| reading.map_or(f64::INFINITY, |cost| cost.seconds);
    let least = readings.iter().copied().flatten().map(seconds).fold(f64::MAX, f64::min);
    readings.iter().copied().map(move |reading| match reading {
        Some(reading) if seconds(reading) == least => format!("**{}**", cell(reading)),
        reading => reading.map(cell).unwrap_or_default(),
    })
}

/// What the manual shows.
pub(crate) fn tables(results: &Results, versions: &str) -> String {
    readings(results, versions, "")
}

/// What a run prints: the same, held against the targets.
pub(crate) fn with_targets(results: &Results, versions: &str) -> String {
    let targets = targets::targets(results).into_iter().map(target_row);
    readings(results, versions, ", **missed**")
        + &table("Targets", &["Work", "Target", "Measured", ""], targets)
}

/// A table with a column for each tool that has a job in it.
fn side_by_side(heading: &str, rows: &[(Work, &[Tool])], results: &Results) -> String {
    let tools = Vec::from_iter(
        Tool::ALL.into_iter().filter(|tool| rows.iter().any(|row| row.1.contains(tool))),
    );
    let rows = rows.iter().filter_map(|&(work, _)| {
        let readings = Vec::from_iter(tools.iter().map(|&tool| results.get(&Job { work, tool })));
        let cells = std::iter::once(format!("`{}`", title(work))).chain(comparison(&readings));
        readings.iter().any(Option::is_some).then(|| cells.collect())
    });
    table(
        heading,
        &Vec::from_iter(["Work"].into_iter().chain(tools.iter().map(|tool| tool.name()))),
        rows,
    )
}

fn readings(results: &Results, versions: &str, mark: &str) -> String {
    let growths = targets::scaling(results).into_iter().map(|it| growth_row(it, results, mark));
    [
        format!("{versions}\n"),
        side_by_side("Real repositories", REAL, results),
        side_by_side("Time and peak memory", COMPARED, results),
        table("At ten times the size", &["Job", "Cost", "Work", "Time", "Memory"], growths),
    ]
    .concat()
}

/// Replaces the generated part of a page.
pub(crate) fn publish(page: &Path, tables: &str) -> io::Result<()> {
    let (text, [start, end]) = (std::fs::read_to_string(page)?, MARKERS);
    match (text.split_once(start), text.split_once(end)) {
        (Some((before, _)), Some((_, after))) => {
            std::fs::write(page, format!("{before}{start}\n{tables}\n{end}{after}"))
        }
        _ => Err(io::Error::other(format!("{} has lost its markers", page.display()))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::measure::Cost;
    use crate::plan::{self, NUMERALS};

    #[test]
    fn a_full_run_replaces_the_last_one_and_shows_losses() {
        let reading = |job: Job| match job.tool {
            Tool::NixEffects if job.work == NUMERALS => Err("stack overflow"),
            _ if job.work == ("telescope", 100_000) => Ok(Cost { seconds: 33.0, megabytes: 90.0 }),
            tool => {
                Ok(Cost { seconds: if tool == Tool::Korora { 0.25 } else { 3.0 }, megabytes: 9.0 })
            }
        };
        let results: Results =
            plan::groups().concat().into_iter().map(|job| (job, reading(job))).collect();
        let page = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&page, include_str!("../../docs/performance.md")).unwrap();
        for versions in ["An earlier run.", "A later run."] {
            publish(page.path(), &tables(&results, versions)).unwrap();
        }
        let text = std::fs::read_to_string(&page).unwrap();
        assert!(text.contains("A later run.") && !text.contains("An earlier run."));
        assert!(text.contains(
            "| `wideRecord 10000` | 3.00 s, 9 MB | 3.00 s, 9 MB |  | **250 ms, 9 MB** |"
        ));
        assert!(
            text.contains("| 33.0 s, 90 MB | 10× | 11.0× | 10.0× |") && !text.contains("missed")
        );
        let text = with_targets(&results, "");
        assert!(text.contains("| 2× as fast as korora | 0.08× | **missed** |"));
        assert!(text.contains("| 33.0 s, 90 MB | 10× | 11.0×, **missed** | 10.0× |"));
        assert!(crate::chart::draw(&results).contains(">stack overflow</text>"));
    }
}
