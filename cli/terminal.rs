//! Results go to standard output, and progress to standard error: as a bar on a terminal, and as lines elsewhere.

use favre_solver::{Error, Step};
use indicatif::{HumanDuration, ProgressBar, ProgressStyle};
use std::fmt::Display;
use std::io::{ErrorKind, Write, stderr, stdout};
use std::sync::OnceLock;

/// Why standard output could not be written. The command still writes its files, and then fails.
static OUTPUT_FAULT: OnceLock<String> = OnceLock::new();

pub fn print(text: impl Display) {
    record(writeln!(stdout(), "{}", text.to_string().trim_end()));
}

/// A reader that has gone away, as `head` does, is no fault.
pub fn record(written: std::io::Result<()>) {
    if let Some(error) = written.err().filter(|error| error.kind() != ErrorKind::BrokenPipe) {
        OUTPUT_FAULT.get_or_init(|| error.to_string());
    }
}

pub fn check_output() -> Result<(), Error> {
    OUTPUT_FAULT
        .get()
        .map_or(Ok(()), |why| Err(Error::input(format!("cannot write to standard output: {why}"))))
}

pub fn note(text: impl Display) {
    let _ = writeln!(stderr(), "{text}");
}

fn styled(bar: ProgressBar, template: &str) -> ProgressBar {
    bar.with_style(ProgressStyle::with_template(template).expect("the templates are valid"))
}

/// The progress of one solve.
pub struct Steps(ProgressBar);

impl Steps {
    pub fn start() -> Self {
        Self(styled(ProgressBar::new_spinner(), "{spinner} {elapsed:>4} {msg}"))
    }

    pub fn show(&self, step: &Step) {
        let Step { step, cells, residual_drop, linear_iterations, .. } = step;
        let line = format!(
            "step {step:3}  {cells:6} cells  residual down {residual_drop:4.1} orders  \
             {linear_iterations:2} linear iterations"
        );
        if self.0.is_hidden() {
            note(line);
        } else {
            self.0.set_message(line);
            self.0.tick();
        }
    }
}

impl Drop for Steps {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}

/// The progress of many solves.
pub struct Solves(ProgressBar);

impl Solves {
    pub fn start(count: usize) -> Self {
        let bar = styled(ProgressBar::new(count as u64), "{bar:30} {pos}/{len}, {eta} left  {wide_msg}");
        bar.tick();
        Self(bar)
    }

    pub fn finish_one(&self, name: &str) {
        self.0.set_message(name.to_string());
        self.0.inc(1);
        if self.0.is_hidden() {
            note(format!(
                "{}/{}, {} left: {name}",
                self.0.position(),
                self.0.length().unwrap_or(0),
                HumanDuration(self.0.eta())
            ));
        }
    }

    /// Prints a line, and counts from zero again.
    pub fn restart(&self, line: &str) {
        self.0.suspend(|| note(line));
        self.0.reset();
    }
}

impl Drop for Solves {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}
