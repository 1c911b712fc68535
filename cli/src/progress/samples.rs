//! Where the time goes, found by looking at the job now and then.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::sync::Arc;
use std::time::Duration;

use airtight_engine::Place;
use airtight_ir::{FunctionId, Id, Program};
use airtight_reports::wording::visible;

/// The rows of each table.
const SHOWN: usize = 8;

/// The names of a program's functions.
pub struct Names(Vec<Arc<str>>);

impl Names {
    pub fn of(program: &Program) -> Self {
        Self(program.functions.values().iter().map(|function| Arc::from(&*function.name)).collect())
    }

    /// The functions that contracts add have none.
    fn get(&self, function: Option<FunctionId>) -> Option<Arc<str>> {
        self.0.get(function?.index()).cloned()
    }
}

/// What the job was doing at one moment.
pub struct Sample {
    stage: String,
    function: Option<Arc<str>>,
    thread: Option<Arc<str>>,
}

impl Sample {
    pub fn of_stage(stage: &str) -> Self {
        Self { stage: stage.to_owned(), function: None, thread: None }
    }

    pub fn of_analysis(place: Place, names: &Names) -> Self {
        let stage = format!("analysing, pass {}", place.pass + 1);
        Self { stage, function: names.get(place.function), thread: names.get(place.thread) }
    }

    pub fn line(&self) -> String {
        let mut line = self.stage.clone();
        line.extend(self.function.iter().map(|function| format!(", in {function}")));
        line.extend(self.thread.iter().map(|thread| format!(", thread {thread}")));
        visible(&line).into_owned()
    }
}

/// The time that the samples so far stand for.
#[derive(Default)]
pub struct Samples {
    stages: BTreeMap<Arc<str>, Duration>,
    functions: BTreeMap<Arc<str>, Duration>,
    threads: BTreeMap<Arc<str>, Duration>,
}

impl Samples {
    pub fn add(&mut self, sample: &Sample, time: Duration) {
        let names = [Some(Arc::from(sample.stage.as_str())), sample.function.clone(), sample.thread.clone()];
        for (times, name) in [&mut self.stages, &mut self.functions, &mut self.threads].into_iter().zip(names) {
            name.into_iter().for_each(|name| *times.entry(name).or_default() += time);
        }
    }

    /// A table each of the stages, the functions and the threads that took longest.
    pub fn render(&self) -> String {
        let all = self.stages.values().sum::<Duration>().as_secs_f64().max(f64::MIN_POSITIVE);
        let tables = [("stage", &self.stages), ("function", &self.functions), ("thread", &self.threads)];
        let mut text = String::new();
        for (title, times) in tables.into_iter().filter(|(_, times)| !times.is_empty()) {
            let mut rows: Vec<_> = times.iter().collect();
            rows.sort_by_key(|(_, time)| std::cmp::Reverse(**time));
            _ = writeln!(text, "\n   seconds  share  {title}");
            for (name, time) in rows.into_iter().take(SHOWN) {
                let seconds = time.as_secs_f64();
                _ = writeln!(text, "{seconds:10.1}  {:4.0}%  {}", 100.0 * seconds / all, visible(name));
            }
        }
        text
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sample(function: u32) -> Sample {
        let names = Names(["main", "filter", "poll"].map(Arc::from).into());
        let mut place = airtight_engine::Monitor::default().place();
        (place.thread, place.function) = (Some(FunctionId(0)), Some(FunctionId(function)));
        Sample::of_analysis(place, &names)
    }

    #[test]
    fn a_line_names_the_function_and_the_thread_unless_a_contract_added_them() {
        assert_eq!(sample(1).line(), "analysing, pass 1, in filter, thread main");
        assert_eq!(sample(3).line(), "analysing, pass 1, thread main");
    }

    #[test]
    fn the_longest_come_first() {
        let mut samples = Samples::default();
        samples.add(&Sample::of_stage("reading"), Duration::from_secs(2));
        [1, 2, 2, 2].into_iter().for_each(|function| samples.add(&sample(function), Duration::from_secs(2)));
        let text = samples.render();
        assert!(text.contains("function\n       6.0    60%  poll\n       2.0    20%  filter\n"), "{text}");
        assert!(text.ends_with("thread\n       8.0    80%  main\n"), "{text}");
    }
}
