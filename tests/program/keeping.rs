//! Nothing of the user's is lost, and what cannot work is refused before the solve.

use crate::common::{FAVRE, Sandbox};
use crate::problem::{Problem, even, mapped};
use crate::{QUICK, assert_mentions};
use std::process::{Command, Stdio};

pub fn duct() -> Problem {
    let head = "[freestream]\nmach = 2\npressure = 1e4\n[turbulence]\nmodel = 'inviscid'\n";
    let sides = ["imin inflow", "imax outflow", "jmin wall", "jmax far-field"];
    Problem::new(&[mapped(&even(8), &even(8), |s, t| [s, t + 0.1 * s * s])], head, &sides)
}

pub fn shell(sandbox: &Sandbox, script: &str) -> Command {
    let mut command = Command::new("sh");
    command.args(["-c", script, FAVRE]).current_dir(sandbox.path(""));
    command
}

#[test]
fn a_run_into_the_users_own_folder_leaves_their_files() {
    let sandbox = duct().sandbox;
    let grid = sandbox.read("grid.x");
    sandbox.write("grid.p2dfmt", &grid);
    ["budget.csv", "wall.csv"].into_iter().for_each(|name| sandbox.write(name, "mine"));
    let line = "run case.toml --set mesh.file=grid.p2dfmt --out . --force";
    assert_mentions(&sandbox.expect(2, line).1, &["wall.csv", "did not write it"]);
    assert_eq!(sandbox.read("wall.csv"), "mine");

    std::fs::remove_file(sandbox.path("wall.csv")).unwrap();
    sandbox.expect(0, line);
    sandbox.write("wall.csv", "edited");
    sandbox.expect(0, line);
    assert_eq!(
        ["grid.p2dfmt", "budget.csv", "kept-1-wall.csv"].map(|name| sandbox.read(name)),
        [&grid, "mine", "edited"]
    );
    assert_mentions(&sandbox.expect(2, &format!("run {QUICK} --out . --force")).1, &["did not write it"]);
}

#[test]
fn an_input_that_favre_wrote_outlives_a_forced_run() {
    let sandbox = duct().sandbox;
    sandbox.run(&format!("run {QUICK} --out a"));
    let grid = sandbox.read("a/grid.p2dfmt");
    sandbox.run("run case.toml --set mesh.file=a/grid.p2dfmt --out a --force");
    assert_eq!(sandbox.read("a/grid.p2dfmt"), grid);
}

#[test]
fn an_edited_case_goes_to_a_new_folder() {
    let sandbox = duct().sandbox;
    let first = sandbox.run("run case.toml");
    sandbox.write("case.toml", sandbox.read("case.toml").replace("mach = 2", "mach = 3"));
    let second = sandbox.run("run case.toml");
    assert_eq!(
        [sandbox.json("results/case/summary.json"), sandbox.json("results/case-2/summary.json")],
        [first, second]
    );
}

#[test]
fn new_values_swept_into_an_old_folder_keep_its_rows() {
    let sandbox = duct().sandbox;
    sandbox.expect(0, "sweep case.toml --vary mach=2,3 --out a");
    sandbox.expect(0, "sweep case.toml --vary mach=4 --out a");
    let table = sandbox.read("a/sweep.csv");
    assert_eq!(table.lines().filter(|row| row.contains(env!("CARGO_PKG_VERSION"))).count(), 3, "{table}");
}

#[cfg(target_os = "linux")]
#[test]
fn what_cannot_work_is_refused_before_the_first_step() {
    let sandbox = Sandbox::new();
    sandbox
        .write("many.toml", format!("[flat_plate]\nmach = 2\n[output]\nstations = {:?}", vec![0.1; 100_000]));
    for (script, cause) in [
        ("\"$0\" run flat-plate --out /proc/self", "cannot write"),
        ("ulimit -v 2000000; \"$0\" run flat-plate --set grid.refinement=16", "of memory"),
        ("\"$0\" run many.toml", "stations"),
    ] {
        let output = shell(&sandbox, script).output().unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(2) && said.contains(cause) && !said.contains("step"),
            "{said:.500}"
        );
    }
    assert_mentions(&sandbox.expect(0, "check flat-plate").0, &["Memory needed"]);
}

#[cfg(unix)]
#[test]
fn a_run_under_nohup_outlives_the_logout() {
    use std::io::BufRead;
    let sandbox = Sandbox::new();
    let mut child = shell(&sandbox, "trap '' HUP; exec \"$0\" run mixing-layer >/dev/null")
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut lines = std::io::BufReader::new(child.stderr.take().unwrap()).lines();
    assert!(lines.next().unwrap().unwrap().starts_with("step"));
    assert!(shell(&sandbox, &format!("kill -HUP {}", child.id())).status().unwrap().success());
    assert!(child.wait().unwrap().success());
}

/// As on many clusters' file systems, `flock` fails with ENOSYS.
#[cfg(target_os = "linux")]
#[test]
fn eight_shards_without_locks_lose_nothing() {
    let sandbox = duct().sandbox;
    sandbox.write(
        "no_locks.c",
        "#include <errno.h>\nint flock(int file, int how) { errno = ENOSYS; return -1; }\n",
    );
    assert!(shell(&sandbox, "cc -shared -fPIC -o no_locks.so no_locks.c").status().unwrap().success());
    let sweep = "sweep case.toml --vary mach=2:2.7:0.1 --jobs 1 --out";
    sandbox.expect(0, &format!("{sweep} plain"));
    for attempt in 0..3 {
        let shard = |n: usize| {
            let mut command = sandbox.command(&format!("{sweep} {attempt} --shard {}/8", n + 1));
            command
                .env("LD_PRELOAD", sandbox.path("no_locks.so"))
                .stdout(Stdio::null())
                .stderr(Stdio::piped())
                .spawn()
                .unwrap()
        };
        for output in std::array::from_fn::<_, 8, _>(shard).map(|shard| shard.wait_with_output().unwrap()) {
            assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        }
        assert_eq!(sandbox.read(&format!("{attempt}/sweep.csv")), sandbox.read("plain/sweep.csv"));
    }
}

#[test]
fn a_key_of_another_model_is_refused_with_the_line_to_add() {
    let sandbox = Sandbox::new();
    for extra in ["--set constants.a_wall=70", "--set pressure_strain=lrr", "--sensitivity sigma_t"] {
        assert_mentions(&sandbox.expect(2, &format!("run {QUICK} {extra}")).1, &["model = \"shielded\""]);
    }
}

#[test]
fn a_folder_of_the_first_release_goes_on_with_its_model() {
    let sandbox = Sandbox::new();
    crate::copy_stored("format-1", &sandbox.path("old"));
    for (option, model) in [("--resume", "shielded"), ("", "shielded"), ("--force", "unified")] {
        let said = sandbox.expect(0, &format!("run old/case.toml --out old {option}")).1;
        assert_eq!(sandbox.json("old/summary.json")["case"]["turbulence"]["model"], model);
        assert_eq!(said.contains("made the folder's results"), model == "shielded");
    }
}

/// The folders were written by version 0.2.0, with the earlier form of `unified`, and must never be regenerated.
#[test]
fn a_run_and_a_sweep_of_the_second_release_open() {
    let sandbox = Sandbox::new();
    crate::copy_stored("0.2.0", &sandbox.path(""));
    let (stored, line) = (sandbox.read("sweep/sweep.csv"), "sweep plate.toml --vary mach=2,3 --out sweep");
    sandbox.expect(0, "compare run sweep");
    let fresh = sandbox.run("run plate.toml --from run --out new")["results"]["skin_friction"].take();
    let resumed = sandbox.run("run plate.toml --out run --resume");
    crate::common::assert_close(&resumed["results"]["skin_friction"], fresh.as_f64().unwrap(), 1e-6);

    assert_mentions(
        &sandbox.expect(0, &format!("{line} --gather")).1,
        &["2 of the table's 2 rows", "another version"],
    );
    assert_eq!(sandbox.read("sweep/sweep.csv"), stored);
    assert_mentions(&sandbox.expect(0, &line.replace("2,3", "4")).1, &["2 of the table's 3 rows"]);
    assert!(!sandbox.expect(0, &format!("{line} --force")).1.contains("another version"));
}
