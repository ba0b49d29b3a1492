use crate::common::Sandbox;
use crate::{QUICK, assert_mentions};

fn sweep(rest: &str) -> String {
    format!("sweep {QUICK} --vary flat_plate.mach=2:4:1 --vary turbulence.model=shielded,sa {rest}")
}

#[test]
fn shards_side_by_side_give_the_plain_table() {
    let sandbox = Sandbox::new();
    sandbox.expect(0, &sweep("--out plain"));
    let table = sandbox.read("plain/sweep.csv");
    assert!(
        table.starts_with("flat_plate.mach,turbulence.model,converged,re_theta,skin_friction")
            && table.lines().count() == 7
    );
    assert_eq!(sandbox.read("plain/sweep.pvd").matches("<DataSet").count(), 6);
    assert_mentions(&sandbox.read("plain/sweep.svg"), &["Van Driest II"]);
    let shards =
        [1, 2, 3].map(|n| sandbox.command(&sweep(&format!("--out shared --shard {n}/3"))).spawn().unwrap());
    assert!(shards.into_iter().all(|mut shard| shard.wait().unwrap().success()));
    assert_eq!(sandbox.read("shared/sweep.csv"), table);
}

#[test]
fn a_repeated_sweep_redoes_only_what_changed() {
    let sandbox = Sandbox::new();
    sandbox.expect(0, &sweep("--out a"));
    let table = sandbox.read("a/sweep.csv");
    assert_mentions(&sandbox.expect(0, &sweep("--out a")).1, &["6 of 6 points are finished"]);
    assert_mentions(
        &sandbox.expect(0, &sweep("--out a").replace("2:4:1", "1:4:1")).1,
        &["6 of 8 points are finished"],
    );
    assert!(
        !sandbox.expect(0, &sweep("--out a --set flat_plate.re_theta=5000 --force")).1.contains("skipped")
    );
    assert_ne!(sandbox.read("a/sweep.csv"), table);
    assert_mentions(
        &sandbox.expect(2, "sweep sarkar-s1 --vary homogeneous.end_time=1,2 --out a").1,
        &["another case"],
    );
}

#[test]
fn a_failed_point_does_not_stop_the_rest() {
    let sandbox = Sandbox::new();
    sandbox.expect(1, &format!("sweep {QUICK} --vary solver.max_steps=2,200 --out a"));
    let table = sandbox.read("a/sweep.csv");
    let rows: Vec<&str> = table.lines().collect();
    assert!(rows[1].starts_with("2,false,,") && rows[2].starts_with("200,true,"), "{table}");
}

#[test]
fn killing_a_sweep_at_any_moment_corrupts_nothing() {
    let sandbox = Sandbox::new();
    sandbox.expect(0, &sweep("--out calm"));
    for moment in (1..=12).map(|n| std::time::Duration::from_millis(n * 137 % 400)) {
        let mut child =
            sandbox.command(&sweep("--out killed")).stderr(std::process::Stdio::null()).spawn().unwrap();
        std::thread::sleep(moment);
        child.kill().and_then(|()| child.wait()).unwrap();
        let folders = std::fs::read_dir(sandbox.path("killed"))
            .into_iter()
            .flatten()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap());
        for folder in folders.filter(|folder| sandbox.path(&format!("killed/{folder}/summary.json")).exists())
        {
            assert_eq!(sandbox.json(&format!("killed/{folder}/summary.json"))["converged"], true);
            assert_eq!(
                sandbox.read(&format!("killed/{folder}/flow.vts")),
                sandbox.read(&format!("calm/{folder}/flow.vts"))
            );
        }
    }
    sandbox.expect(0, &sweep("--out killed"));
    assert_eq!(sandbox.read("killed/sweep.csv"), sandbox.read("calm/sweep.csv"));
}

#[cfg(unix)]
#[test]
fn user_text_stays_text() {
    let (sandbox, markup, formula) = (
        Sandbox::new(),
        "</title><script>'$(touch pwned)`touch pwned`\"\n#SBATCH --x",
        "=HYPERLINK(\"<b>\")",
    );
    let mut command =
        sandbox.command("sweep sarkar-s1 --vary homogeneous.end_time=1,2 --slurm=2 --out a --vary");
    assert!(command.arg(format!("name={markup},{formula}")).status().unwrap().success());
    let script = |task: &str, argument: &str| {
        let mut shell = std::process::Command::new("sh");
        shell
            .args(["a/sweep.slurm", argument])
            .current_dir(sandbox.path(""))
            .env("SLURM_ARRAY_TASK_ID", task)
            .status()
            .unwrap()
    };
    assert!(
        script("2", "").success() && !script("1", "gather").success(),
        "half of the points are still to do"
    );
    let mut rest = sandbox.command("sweep sarkar-s1 --vary homogeneous.end_time=1,2 --out a --vary");
    assert_mentions(
        &String::from_utf8_lossy(&rest.arg(format!("name={markup},{formula}")).output().unwrap().stderr),
        &["2 of 4 points are finished"],
    );
    assert!(!sandbox.path("pwned").exists());
    let rows: Vec<csv::StringRecord> =
        csv::Reader::from_path(sandbox.path("a/sweep.csv")).unwrap().records().map(Result::unwrap).collect();
    assert_eq!((&rows[0][1], &rows[1][1]), (markup, format!("'{formula}").as_str()));
    let own_report = format!("a/{}/report.html", &rows[0][rows[0].len() - 2]);
    for name in ["a/report.html", "a/sweep.svg", "a/sweep.pvd", &own_report] {
        let text = sandbox.read(name).replace("<script type=\"application/json\">{\"axes", "").replacen(
            "<script>\n// Shows",
            "",
            1,
        );
        assert!(!text.contains("<script") && !text.contains("<b>"), "{name}");
    }
}

/// Each row's cells, by their columns' names.
fn records(table: &str) -> Vec<std::collections::HashMap<String, String>> {
    csv::Reader::from_reader(table.as_bytes()).deserialize().map(Result::unwrap).collect()
}

/// The folder was written by version 0.1.0 and must never be regenerated.
#[test]
fn a_sweep_of_format_1_is_gathered_and_repeated() {
    let (sandbox, line) = (Sandbox::new(), "sweep plate.toml --vary flat_plate.mach=2,3 --out sweep");
    crate::copy_stored("sweep-1", &sandbox.path(""));
    let kept = || ["summary.json", "flow.vts"].map(|name| sandbox.read(&format!("sweep/mach-2/{name}")));
    let (stored, files) = (sandbox.read("sweep/sweep.csv"), kept());
    let holds_the_stored_rows = || {
        let table = records(&sandbox.read("sweep/sweep.csv"));
        records(&stored)
            .iter()
            .all(|old| table.iter().any(|new| old.iter().all(|(name, cell)| new[name] == *cell)))
    };
    std::fs::remove_file(sandbox.path("sweep/sweep.csv")).unwrap();
    sandbox.expect(0, &format!("{line} --gather"));
    assert!(holds_the_stored_rows());
    assert_mentions(&sandbox.expect(0, line).1, &["2 of 2 points are finished"]);
    assert_mentions(&sandbox.expect(0, &line.replace("2,3", "2,3,4")).1, &["2 of 3 points are finished"]);
    assert!(holds_the_stored_rows() && kept() == files);
}
