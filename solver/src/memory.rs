//! How much memory a solve needs, and how much there is.

use crate::error::Error;
use favre_scheme::System;

/// In bytes, from the peaks measured with 4 to 9 unknowns to a cell.
pub(crate) fn needed(system: &System) -> f64 {
    let unknowns = system.equation_names().len() as f64;
    system.problem.grid.cell_count() as f64 * (1200.0 + 540.0 * unknowns + 20.0 * unknowns * unknowns)
}

/// Refuses a grid whose exact Jacobian would not fit: 13 blocks to a cell in double precision, the preconditioner, and
/// the vectors of a dozen right sides.
pub(crate) fn check_derivatives(system: &System) -> Result<(), Error> {
    let (unknowns, cells) = (system.equation_names().len() as f64, system.problem.grid.cell_count());
    let needed = cells as f64 * (145.0 * unknowns * unknowns + 1200.0 * unknowns);
    match available().filter(|&available| needed > available) {
        Some(available) => Err(Error::input(format!(
            "derivatives on the grid's {cells} cells need about {} of memory, and there is {}; lower `grid.refinement`",
            show(needed),
            show(available)
        ))),
        None => Ok(()),
    }
}

/// In bytes, the least of what Linux has free, what a job's control group allows, and what the process may map.
pub fn available() -> Option<f64> {
    let number_after = |file: &str, start: &str| {
        let text = std::fs::read_to_string(file).ok()?;
        text.lines().find_map(|line| line.strip_prefix(start)?.split_whitespace().next()?.parse::<f64>().ok())
    };
    let groups = std::fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    let limit_files = |line: &str| {
        let (root, file, group) = match line.split_once(':')?.1.split_once(':')? {
            ("", group) => ("/sys/fs/cgroup", "memory.max", group),
            ("memory", group) => ("/sys/fs/cgroup/memory", "memory.limit_in_bytes", group),
            _ => return None,
        };
        Some(
            std::path::Path::new(group)
                .ancestors()
                .map(|group| format!("{root}{}/{file}", group.display()))
                .collect::<Vec<_>>(),
        )
    };
    let of_groups = groups.lines().filter_map(limit_files).flatten().map(|file| number_after(&file, ""));
    let free = number_after("/proc/meminfo", "MemAvailable:").map(|kilobytes| 1024.0 * kilobytes);
    of_groups
        .chain([free, number_after("/proc/self/limits", "Max address space")])
        .flatten()
        .min_by(f64::total_cmp)
}

/// A size in MB or GB.
pub fn show(bytes: f64) -> String {
    if bytes < 1e9 { format!("{:.0} MB", (bytes / 1e6).ceil()) } else { format!("{:.1} GB", bytes / 1e9) }
}

/// Refuses a grid that would not fit, before the solve takes any memory.
pub(crate) fn check(system: &System) -> Result<(), Error> {
    match available().filter(|&available| needed(system) > available) {
        Some(available) => Err(Error::input(format!(
            "the grid's {} cells need about {} of memory, and there is {}; lower `grid.refinement`",
            system.problem.grid.cell_count(),
            show(needed(system)),
            show(available)
        ))),
        None => Ok(()),
    }
}
