//! Times a whole process, and watches its memory.

use favre_solver::Error;
use serde_json::Value;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

#[derive(Clone, Copy)]
pub struct Cost {
    pub seconds: f64,
    /// On all cores together. This and the peak resident memory are NaN where the system does not tell them.
    pub busy_seconds: f64,
    pub bytes: f64,
}

/// Linux counts them in hundredths, in the 12th and 13th fields after the program's name.
fn busy_seconds(process: u32) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/stat")).ok()?;
    let ticks = status.rsplit_once(')')?.1.split_whitespace().skip(11).take(2);
    ticks.map(|ticks| ticks.parse().ok().map(|ticks: f64| 0.01 * ticks)).sum()
}

fn peak_bytes(process: u32) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let kilobytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.split_whitespace().next()?;
    kilobytes.parse().ok().map(|kilobytes: f64| 1024.0 * kilobytes)
}

/// The median of `repeats` runs.
pub fn measure(repeats: u8, command: impl Fn() -> Result<Command, Error>) -> Result<Cost, Error> {
    let (mut times, mut bytes) = (Vec::new(), f64::NAN);
    for _ in 0..repeats {
        let (mut command, clock) = (command()?, Instant::now());
        let program = Path::new(command.get_program()).to_path_buf();
        let mut child = command
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .map_err(Error::io("run", &program))?;
        let mut busy = f64::NAN;
        let status = loop {
            busy = busy.max(busy_seconds(child.id()).unwrap_or(f64::NAN));
            bytes = bytes.max(peak_bytes(child.id()).unwrap_or(f64::NAN));
            match child.try_wait().map_err(Error::io("wait for", &program))? {
                Some(status) => break status,
                None => std::thread::sleep(Duration::from_millis(5)),
            }
        };
        if !status.success() {
            return Err(Error::input(format!("{command:?} ended with {status}")));
        }
        times.push((clock.elapsed().as_secs_f64(), busy));
    }
    times.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (seconds, busy_seconds) = times[(times.len() - 1) / 2];
    Ok(Cost { seconds, busy_seconds, bytes })
}

/// Runs this program from a cold start in an empty `folder`, and gives its summary too if it wrote one.
pub fn measure_favre(repeats: u8, folder: &Path, arguments: &[&str]) -> Result<(Cost, Value), Error> {
    let out = folder.join("favre");
    let cost = measure(repeats, || {
        if out.exists() {
            std::fs::remove_dir_all(&out).map_err(Error::io("remove", &out))?;
        }
        let mut command = Command::new(crate::program()?);
        command.args(arguments).arg("--out").arg(&out);
        Ok(command)
    })?;
    Ok((cost, favre_solver::Folder::read_summary(&out).unwrap_or_default()))
}
