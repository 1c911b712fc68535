//! `--stats`: where the time went, by stage, by pass and by function. It is no part of the evidence.

use std::fmt::Write;
use std::time::{Duration, Instant};

use airtight_engine::Analysis;
use airtight_ir::Program;
use airtight_reports::wording::visible;

/// The functions that are listed.
const COSTLIEST: usize = 20;

/// The elapsed time of each stage of a run.
pub struct Stopwatch {
    last: Instant,
    stages: Vec<(&'static str, Duration)>,
}

impl Stopwatch {
    pub fn start() -> Self {
        Self { last: Instant::now(), stages: Vec::new() }
    }

    /// Ends a stage and begins the next.
    pub fn lap(&mut self, stage: &'static str) {
        self.stages.push((stage, std::mem::replace(&mut self.last, Instant::now()).elapsed()));
    }
}

pub fn render(stopwatch: &Stopwatch, program: &Program, analysis: &Analysis) -> String {
    let mut text = String::from("   seconds  stage\n");
    for (stage, time) in &stopwatch.stages {
        _ = writeln!(text, "{:10.2}  {stage}", time.as_secs_f64());
    }
    text += "\n     steps  open checks  pass\n";
    for pass in &analysis.passes {
        _ = writeln!(text, "{:10}  {:11}  {}", pass.work, pass.open, pass.plan);
        for limit in pass.limits.iter().take(COSTLIEST) {
            _ = writeln!(text, "{:25}{}", "", visible(limit));
        }
    }
    let mut costs: Vec<_> = analysis.costs.iter().filter(|(_, cost)| cost.work > 0).collect();
    costs.sort_by_key(|(_, cost)| std::cmp::Reverse(cost.work));
    let all = costs.iter().map(|(_, cost)| cost.work).sum::<u64>().max(1);
    text += "\n     steps  share  calls analysed  calls from the cache  function\n";
    for (function, cost) in costs.iter().take(COSTLIEST) {
        let (share, function) = (100.0 * cost.work as f64 / all as f64, &program.functions[*function]);
        let name = format!("{} ({})", function.name, program.files[function.position.file].path.display());
        let name = visible(&name);
        _ = writeln!(text, "{:10}  {share:4.0}%  {:14}  {:20}  {name}", cost.work, cost.analyses, cost.reused);
    }
    if let Some(rest) = costs.get(COSTLIEST..).filter(|rest| !rest.is_empty()) {
        let work: u64 = rest.iter().map(|(_, cost)| cost.work).sum();
        let (analyses, reused) =
            rest.iter().fold((0, 0), |sum, (_, cost)| (sum.0 + cost.analyses, sum.1 + cost.reused));
        let share = 100.0 * work as f64 / all as f64;
        _ = writeln!(text, "{work:10}  {share:4.0}%  {analyses:14}  {reused:20}  ({} more)", rest.len());
    }
    text + "\n"
}
