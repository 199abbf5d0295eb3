//! The project's targets, each held against the readings.

use crate::measure::{Cost, Results};
use crate::plan::Tool::*;
use crate::plan::*;
use crate::report::{figure, time};

/// How a measure must compare with its bound.
#[derive(Clone, Copy)]
enum Rule {
    /// The other job takes at least so many times as long.
    Faster(f64, Job),
    /// The job takes at most so many times the other's time.
    Time(f64, Job),
    /// The job takes at most so many times the other's memory.
    Memory(f64, Job),
    /// The job takes under so many seconds.
    Under(f64),
    /// The job takes under so many megabytes.
    Within(f64),
    /// The job takes under so many seconds more than the other.
    Adds(f64, Job),
}

/// A line of a table of targets.
pub(crate) struct Line {
    pub job: Job,
    pub target: String,
    pub measured: String,
    pub is_met: bool,
}

/// The targets whose jobs were run.
pub(crate) fn targets(results: &Results) -> Vec<Line> {
    use Rule::*;
    let by = |tool, work| Job { work, tool };
    let targets = [
        (by(Plugin, MULTIPLY), Faster(150.0, by(NixEffects, MULTIPLY))),
        (by(Plugin, MULTIPLY), Faster(2.0, by(CoqVm, MULTIPLY))),
        (by(Plugin, NUMERALS), Faster(20.0, by(Coq, NUMERALS))),
        (by(Plugin, TREES), Under(0.5)),
        (by(Plugin, LEMMAS), Under(0.5)),
        (by(Plugin, LIST), Faster(15.0, by(NixEffects, LIST))),
        (by(Plugin, PACKAGES), Time(0.8, by(Nix, PACKAGES))),
        (by(Plugin, PACKAGES), Memory(1.25, by(Nix, PACKAGES))),
        (by(Plugin, PACKAGES), Faster(2.0, by(Korora, PACKAGES))),
        (by(Plugin, BY_CALL), Time(1.5, by(Plugin, PACKAGES))),
        (by(Plugin, ALL_WRONG), Time(3.0, by(Plugin, PACKAGES))),
        (by(Plugin, NOTHING), Adds(0.002, by(Nix, NOTHING))),
        (by(Embedded, PACKAGES), Time(1.0, by(Plugin, PACKAGES))),
        (by(Embedded, PACKAGES), Memory(1.5, by(Plugin, PACKAGES))),
        (by(Embedded, MODULES), Time(1.0, by(Nix, MODULES))),
        (by(Plugin, BACKOFF), Faster(5.0, by(Nix, BACKOFF))),
        (by(Embedded, BACKOFF), Faster(5.0, by(Nix, BACKOFF))),
        (by(Plugin, JITTER), Faster(5.0, by(Nix, JITTER))),
        (by(Embedded, JITTER), Faster(5.0, by(Nix, JITTER))),
        (by(Plugin, ENVIRONMENTS), Under(1.0)),
        (by(Embedded, COREPKGS[0]), Time(0.4, by(Plugin, COREPKGS[0]))),
        (by(Embedded, COREPKGS[1]), Within(3000.0)),
        (by(Embedded, COREPKGS[1]), Faster(1.6, by(OneThread, COREPKGS[1]))),
        // How full each evaluator is when the other peaks is a matter of chance.
        (by(Embedded, COREPKGS[2]), Memory(1.1, by(Embedded, COREPKGS[1]))),
        (by(Embedded, HOME_MANAGER), Time(0.6, by(NewNix, HOME_MANAGER))),
        (by(Embedded, CURL), Time(0.6, by(NewNix, CURL))),
        (by(Embedded, EDITS[1]), Under(0.05)),
        (by(Embedded, EDITS[1]), Memory(1.1, by(Embedded, EDITS[0]))),
        (by(Embedded, ONE_CLAIM), Under(0.01)),
        (by(Embedded, LINT), Under(2.0)),
        (by(Embedded, LINT), Faster(50.0, by(Tix, LINT))),
    ];
    targets.into_iter().filter_map(|(job, rule)| hold(job, rule, results)).collect()
}

/// A job at a larger size. Its time and memory should grow no more than the work does.
pub(crate) struct Growth {
    pub job: Job,
    pub work: f64,
    /// How many times the smaller job's time and memory it takes.
    pub measured: Result<[f64; 2], &'static str>,
}

/// The growth of each pair of jobs that was run.
pub(crate) fn scaling(results: &Results) -> Vec<Growth> {
    let pairs = SCALED.iter().flat_map(|&(small, size, work, tools)| {
        tools.iter().filter_map(move |&tool| {
            let job = Job { work: (small.0, size), tool };
            let (small, large) = (*results.get(&Job { work: small, tool })?, *results.get(&job)?);
            let ratios = |small: Cost, large: Cost| {
                [large.seconds / small.seconds, large.megabytes / small.megabytes]
            };
            Some(Growth { job, work, measured: small.and_then(|small| Ok(ratios(small, large?))) })
        })
    });
    pairs.collect()
}

fn hold(job: Job, rule: Rule, results: &Results) -> Option<Line> {
    let name = |other: Job| match other.work == job.work {
        true if other.tool == Plugin => "the plugin".into(),
        true => other.tool.name().into(),
        false => format!("`{}`", title(other.work)),
    };
    let (target, other) = match rule {
        Rule::Faster(by, other) => (format!("{by}× as fast as {}", name(other)), other),
        Rule::Time(by, other) => (format!("at most {by}× the time of {}", name(other)), other),
        Rule::Memory(by, other) => (format!("at most {by}× the memory of {}", name(other)), other),
        Rule::Under(bound) => (format!("under {}", time(bound)), job),
        Rule::Within(bound) => (format!("under {bound} MB"), job),
        Rule::Adds(bound, other) => {
            (format!("adds under {} to {}", time(bound), name(other)), other)
        }
    };
    let (measured, is_met) = match (*results.get(&job)?, *results.get(&other)?) {
        (Ok(own), Ok(other)) => compare(rule, own, other),
        (Err(failure), _) => (failure.into(), false),
        (_, Err(failure)) => (format!("{}: {failure}", name(other)), false),
    };
    Some(Line { job, target, measured, is_met })
}

fn compare(rule: Rule, own: Cost, other: Cost) -> (String, bool) {
    let times = |ratio: f64| format!("{}×", figure(ratio));
    let (slower, larger) = (own.seconds / other.seconds, own.megabytes / other.megabytes);
    let more = own.seconds - other.seconds;
    match rule {
        Rule::Faster(by, _) => (times(slower.recip()), slower.recip() >= by),
        Rule::Time(by, _) => (times(slower), slower <= by),
        Rule::Memory(by, _) => (times(larger), larger <= by),
        Rule::Under(bound) => (time(own.seconds), own.seconds < bound),
        Rule::Within(bound) => (format!("{:.0} MB", own.megabytes), own.megabytes < bound),
        Rule::Adds(bound, _) => (time(more), more < bound),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_target_is_met_only_by_right_verdicts_within_its_bound() {
        let cost = |seconds| Ok(Cost { seconds, megabytes: 1.0 });
        let lines = |own, peer| -> Vec<_> {
            let readings = [(Plugin, own), (CoqVm, peer)];
            let results = readings.map(|(tool, it)| (Job { work: MULTIPLY, tool }, it)).into();
            targets(&results).into_iter().map(|line| (line.measured, line.is_met)).collect()
        };
        assert_eq!(lines(cost(1.0), cost(2.5)), [("2.50×".into(), true)]);
        assert_eq!(lines(cost(1.0), cost(1.9)), [("1.90×".into(), false)]);
        assert_eq!(lines(Err("not accepted"), cost(9.0)), [("not accepted".into(), false)]);
        assert_eq!(lines(cost(1.0), Err("failed")), [("Coq's VM: failed".into(), false)]);
    }
}
