//! No command loses an edit, a result or an error.

use crate::common::Sandbox;
use crate::keeping::{duct, shell};
use crate::{QUICK, assert_mentions};
use std::io::BufRead;
use std::path::{Path, PathBuf};
use std::process::Stdio;

/// All below a folder but favre's hidden records.
fn files(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).unwrap().map(Result::unwrap);
    let shown = entries.filter(|entry| !entry.file_name().to_string_lossy().starts_with('.'));
    shown
        .map(|entry| entry.path())
        .flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] })
        .collect()
}

fn fit(target: f64) -> String {
    format!(
        "[constants]\nbeta_outer = {{ min = 0.05, max = 0.1 }}\n[[case]]\nname = 'a'\ncase = 'speziale-sarkar-decay'\n\
         set.turbulence.model = 'unified'\ntargets.k_ratio = {{ value = {target}, uncertainty = 0.01 }}\n"
    )
}

#[test]
fn every_command_keeps_an_edit_of_each_of_its_outputs() {
    let sandbox = duct().sandbox;
    ["a", "b"].into_iter().for_each(|name| drop(sandbox.run(&format!("run case.toml --out {name}"))));
    [("1.toml", 0.2), ("2.toml", 0.21)].into_iter().for_each(|(name, k)| sandbox.write(name, fit(k)));
    let commands = [
        ["run case.toml --jacobian", "run case.toml --set mach=3 --force"],
        ["sweep case.toml --vary mach=2,3", "sweep case.toml --vary mach=2,4 --set pressure=2e4 --force"],
        ["sweep case.toml --vary mach=2,3 --slurm", "sweep case.toml --vary mach=2,4 --slurm"],
        ["compare a", "compare a b"],
        ["check case.toml", "check case.toml --set mesh.scale=2"],
        ["refine case.toml", "refine case.toml --set mach=3"],
        ["calibrate 1.toml", "calibrate 2.toml"],
        ["validate homogeneous", "validate homogeneous --set turbulence.intensity=0.02"],
    ];
    for (n, [first, second]) in commands.into_iter().enumerate() {
        let folder = sandbox.path(&n.to_string());
        sandbox.expect(0, &format!("{first} --out {n}"));
        let edit = |(n, path): (usize, PathBuf)| {
            let edited = [std::fs::read(&path).unwrap(), format!("\nedit {n}\n").into()].concat();
            std::fs::write(&path, &edited).unwrap();
            (path, edited)
        };
        let edits: Vec<_> = files(&folder).into_iter().enumerate().map(edit).collect();
        sandbox.expect(0, &format!("{second} --out {n}"));
        let found: Vec<Vec<u8>> = files(&folder).iter().map(|path| std::fs::read(path).unwrap()).collect();
        assert!(!edits.is_empty() && found.len() > edits.len(), "{first}");
        for (path, edited) in edits {
            assert!(found.contains(&edited), "{second} lost {}", path.display());
        }
        let count = files(&folder).len();
        sandbox.expect(0, &format!("{second} --out {n}"));
        assert_eq!(files(&folder).len(), count, "{second} kept a file that nobody edited");
    }
}

#[test]
fn a_sweep_with_other_inputs_needs_force() {
    let sandbox = duct().sandbox;
    sandbox.expect(0, "sweep case.toml --vary mach=2,3 --out a");
    let stored = || ["a/sweep.csv", "a/mach-2/summary.json"].map(|name| sandbox.read(name));
    let before = stored();
    for values in ["2,3", "4,5"] {
        let line = format!("sweep case.toml --vary mach={values} --set pressure=2e4 --out a");
        assert_mentions(&sandbox.expect(2, &line).1, &["other inputs", "--force"]);
        assert_eq!(stored(), before);
    }
}

#[test]
fn a_table_that_a_spreadsheet_saved_keeps_its_rows() {
    let sandbox = duct().sandbox;
    sandbox.expect(0, "sweep case.toml --vary mach=2.50,3 --out a");
    let saved =
        sandbox.read("a/sweep.csv").replace("true", "TRUE").replace("2.50,", "2.5,").replace(',', ";");
    sandbox.write("a/sweep.csv", &saved);
    sandbox.expect(0, "sweep case.toml --vary mach=4 --out a");
    assert_eq!(sandbox.read("a/sweep.csv").matches(",true,").count(), 3);
    assert_eq!(sandbox.read("a/kept-1-sweep.csv"), saved);
}

/// Starts a run, sends it these signals after its first step, and gives its exit status.
#[cfg(unix)]
fn signalled(sandbox: &Sandbox, before: &str, signals: &[&str]) -> Option<i32> {
    let script = format!("{before} exec \"$0\" run flat-plate --out a >/dev/null");
    let mut child = shell(sandbox, &script).stderr(Stdio::piped()).spawn().unwrap();
    let mut lines = std::io::BufReader::new(child.stderr.take().unwrap()).lines();
    assert!(lines.next().unwrap().unwrap().starts_with("step"));
    let kills: Vec<String> = signals.iter().map(|name| format!("kill -{name} {};", child.id())).collect();
    shell(sandbox, &kills.concat()).status().unwrap();
    child.wait().unwrap().code()
}

#[cfg(target_os = "linux")]
#[test]
fn signals_lose_neither_the_state_nor_earlier_results() {
    let sandbox = Sandbox::new();
    assert_eq!(signalled(&sandbox, "", &["TERM", "TERM"]), Some(1));
    assert!(
        sandbox.path("a/checkpoint.favre").exists() && sandbox.json("a/summary.json")["converged"] == false
    );

    sandbox.write("a/figures/.tmp.favre-partial", "of a killed run");
    assert_eq!(signalled(&sandbox, "trap '' INT;", &["INT"]), Some(0));
    assert!(!sandbox.path("a/figures/.tmp.favre-partial").exists());

    let stored =
        || files(&sandbox.path("a")).iter().map(|path| std::fs::read(path).unwrap()).collect::<Vec<_>>();
    let before = stored();
    assert_eq!(signalled(&sandbox, "", &["TERM"]), Some(1));
    assert!(stored() == before);
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_or_too_little_memory_is_an_error() {
    let sandbox = Sandbox::new();
    for (script, cause) in [
        (format!("\"$0\" run {QUICK} --json >/dev/full"), "standard output"),
        ("\"$0\" --help >/dev/full".into(), "standard output"),
        ("ulimit -v 1000000; \"$0\" check flat-plate --set grid.refinement=16".into(), "of memory"),
        (
            "ulimit -v 3000000; \"$0\" sweep flat-plate --set grid.refinement=5 --vary mach=1:8:1 --jobs 8"
                .into(),
            "--jobs",
        ),
    ] {
        let output = shell(&sandbox, &script).output().unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(2) && said.contains(cause), "{script}: {said:.500}");
    }
    sandbox.expect(0, "sweep flat-plate --vary mach=2,3 --slurm --out a");
    assert_mentions(&sandbox.read("a/sweep.slurm"), &["#SBATCH --mem="]);
}
