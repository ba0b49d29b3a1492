use crate::common::{Sandbox, assert_close};
use crate::{QUICK, assert_mentions};

#[test]
fn a_run_writes_its_files_and_keeps_another_cases_results() {
    let sandbox = Sandbox::new();
    let summary = sandbox.run(&format!("run {QUICK} --out a --jacobian"));
    assert!(
        summary == sandbox.json("a/summary.json")
            && summary["converged"] == true
            && summary["unrealizable_cells"] == 0
    );
    assert!(
        sandbox
            .read("a/wall.csv")
            .starts_with("x,y,pressure,cp,shear_stress,cf,heat_flux,stanton,temperature,y_plus")
    );
    assert!(sandbox.read("a/jacobian.mtx").starts_with("%%MatrixMarket"));
    for name in ["flow.vts", "history.csv", "profiles.csv", "budget.csv", "grid.p2dfmt"] {
        assert!(!sandbox.read(&format!("a/{name}")).is_empty());
    }
    assert_mentions(&sandbox.expect(2, "run speziale-sarkar-shear --out a").1, &["another case", "--force"]);
    assert_eq!(summary, sandbox.json("a/summary.json"));
    sandbox.write("a/notes.txt", "mine");
    sandbox.run("run speziale-sarkar-shear --out a --force");
    assert!(!sandbox.path("a/flow.vts").exists() && sandbox.path("a/notes.txt").exists());
}

#[test]
fn a_run_that_fails_says_why_and_where_and_can_be_resumed() {
    let sandbox = Sandbox::new();
    assert_mentions(
        &sandbox.expect(1, &format!("run {QUICK} --out a --set solver.max_steps=3")).1,
        &["did not converge", "equation", "cell i ="],
    );
    let failed = sandbox.json("a/summary.json");
    assert!(
        failed["converged"] == false
            && failed["results"].as_object().unwrap().is_empty()
            && sandbox.path("a/flow.vts").exists()
    );
    let history = sandbox.read("a/history.csv");
    let resumed = sandbox.run(&format!("run {QUICK} --out a --resume"));
    assert!(sandbox.read("a/history.csv").starts_with(&history));
    assert_close(
        &resumed["results"]["skin_friction"],
        sandbox.run(&format!("run {QUICK}"))["results"]["skin_friction"].as_f64().unwrap(),
        1e-8,
    );

    let mut bytes = std::fs::read(sandbox.path("a/checkpoint.favre")).unwrap();
    *bytes.iter_mut().nth_back(100).unwrap() ^= 1;
    sandbox.write("a/checkpoint.favre", bytes);
    assert_mentions(
        &sandbox.expect(2, &format!("run {QUICK} --out a --resume")).1,
        &["checkpoint.favre", "damaged"],
    );
}

/// The files were written by version 0.1.0 and must never be regenerated.
#[test]
fn a_checkpoint_of_format_1_opens() {
    let sandbox = Sandbox::new();
    crate::copy_stored("format-1", &sandbox.path("old"));
    assert_eq!(sandbox.run(&format!("run {QUICK} --from old"))["converged"], true);
    assert_eq!(sandbox.run("run old/case.toml --out old --resume")["converged"], true);
    assert!(sandbox.read("old/history.csv").lines().count() > 6);
}

#[cfg(unix)]
#[test]
fn a_signal_saves_and_stops() {
    use std::io::BufRead;
    // A shell's background job ignores SIGINT, and the program would inherit that. A handler is not inherited.
    let always = std::sync::Arc::new(std::sync::atomic::AtomicBool::new(true));
    signal_hook::flag::register_conditional_default(signal_hook::consts::SIGINT, always).unwrap();
    for signal in ["-TERM", "-INT"] {
        let sandbox = Sandbox::new();
        let mut child = sandbox
            .command("run mixing-layer --out a --set grid.refinement=2")
            .stderr(std::process::Stdio::piped())
            .spawn()
            .unwrap();
        let mut lines = std::io::BufReader::new(child.stderr.take().unwrap()).lines();
        assert!(lines.next().unwrap().unwrap().starts_with("step"));
        assert!(
            std::process::Command::new("sh")
                .args(["-c", &format!("kill {signal} {}", child.id())])
                .status()
                .unwrap()
                .success()
        );
        assert_eq!(child.wait().unwrap().code(), Some(1));
        assert!(
            sandbox.json("a/summary.json")["failure"].as_str().unwrap().contains("interrupted")
                && sandbox.path("a/checkpoint.favre").exists()
        );
    }
}

/// A limit on file size fails a write partway, as a full disk does.
#[cfg(unix)]
#[test]
fn a_failed_write_leaves_the_old_results_whole() {
    let sandbox = Sandbox::new();
    let summary = sandbox.run(&format!("run {QUICK} --out a"));
    let (field, count) =
        (sandbox.read("a/flow.vts"), || std::fs::read_dir(sandbox.path("a")).unwrap().count());
    let files = count();
    let script = format!(
        "trap '' XFSZ; ulimit -f 100; exec \"$0\" run {QUICK} --set flat_plate.mach=2 --out a --force"
    );
    let output = std::process::Command::new("sh")
        .args(["-c", &script, crate::common::FAVRE])
        .current_dir(sandbox.path(""))
        .output()
        .unwrap();
    assert!(
        output.status.code() == Some(2) && String::from_utf8_lossy(&output.stderr).contains("cannot write")
    );
    assert!(
        sandbox.json("a/summary.json") == summary && sandbox.read("a/flow.vts") == field && count() == files
    );
}
