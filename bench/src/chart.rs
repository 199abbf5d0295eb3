//! The comparison as an SVG chart: a dot for each tool, on a logarithmic axis of time.

use crate::measure::Results;
use crate::plan::{COMPARED, Job, NOTHING, Tool, title};
use crate::report::time;

/// The axis starts at a millisecond, and has a tick at each power of ten.
const TICKS: [&str; 6] = ["1 ms", "10 ms", "100 ms", "1 s", "10 s", "100 s"];
const LEFT: f64 = 280.0;
const DECADE: f64 = 96.0;
const LINE: f64 = 17.0;

fn text(x: f64, y: f64, attributes: &str, text: &str) -> String {
    format!("<text x='{x:.0}' y='{:.0}' {attributes}>{text}</text>\n", y + 4.0)
}

pub(crate) fn draw(results: &Results) -> String {
    let (mut marks, mut y) = (String::new(), 62.0);
    let has_peer = |row: &&(_, &[Tool])| row.0 != NOTHING && row.1.iter().any(|it| !it.is_ours());
    for &(work, tools) in COMPARED.iter().filter(has_peer) {
        marks += &text(16.0, y, "font-weight='bold'", &title(work));
        for &tool in tools {
            marks += &text(LEFT - 10.0, y, "text-anchor='end'", tool.name());
            let colour = if tool.is_ours() { "#0b62c4" } else { "#767676" };
            match results[&Job { work, tool }] {
                Ok(cost) => {
                    let x = LEFT + DECADE * (cost.seconds * 1e3).log10().max(0.0);
                    marks += &format!("<path d='M{LEFT} {y}H{x:.0}' stroke='{colour}'/>\n");
                    marks += &format!("<circle cx='{x:.0}' cy='{y}' r='4.5' fill='{colour}'/>\n");
                    marks += &text(x + 10.0, y, "", &time(cost.seconds));
                }
                Err(failure) => marks += &text(LEFT + 6.0, y, "font-style='italic'", failure),
            }
            y += LINE;
        }
        y += LINE * 0.7;
        y = y.round();
    }
    let mut axis =
        text(16.0, 18.0, "font-size='14'", "Wall time of the whole process; less is better");
    for (index, tick) in TICKS.iter().enumerate() {
        let x = LEFT + DECADE * index as f64;
        axis += &format!("<path d='M{x} 50V{}' stroke='#e2e2e2'/>\n", y - LINE);
        axis += &text(x, 40.0, "text-anchor='middle'", tick);
    }
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='830' height='{y}' viewBox='0 0 830 {y}' \
         font-family='sans-serif' font-size='12' fill='#222'>\n\
         <rect width='100%' height='100%' fill='#fff'/>\n{axis}{marks}</svg>\n"
    )
}
