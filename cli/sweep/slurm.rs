//! A Slurm job array that runs a sweep's shards, and a last job that gathers them.

use super::Args;
use crate::{Outcome, terminal};
use favre_files::Writer;
use favre_solver::Error;
use std::path::Path;

/// Slurm kills a job that passes its limit, so the script asks for more than the estimate.
const MEMORY_MARGIN: f64 = 1.5;
const PROGRAM_MEGABYTES: usize = 200;

/// One word to the shell, whatever it holds.
fn quoted(word: impl std::fmt::Display) -> String {
    format!("'{}'", word.to_string().replace('\'', r"'\''"))
}

/// `memory` is what one solve needs, in bytes.
pub fn write_script(args: &Args, (folder, writer): (&Path, &Writer), shards: usize, memory: f64) -> Outcome {
    let program = crate::program()?;
    let here = std::env::current_dir().map_err(Error::io("find", Path::new("the working directory")))?;
    let pair = |flag: &str, (key, value): &(String, String)| format!("--{flag}={key}={value}");
    let mut options: Vec<String> = args.vary.iter().map(|varied| pair("vary", varied)).collect();
    options.extend(args.case.settings.pairs.iter().map(|setting| pair("set", setting)));
    options.extend(
        args.sample.iter().flat_map(|count| [format!("--sample={count}"), format!("--seed={}", args.seed)]),
    );
    options.extend(args.table.iter().map(|path| format!("--table={}", path.display())));
    options.extend(args.force.then(|| "--force".into()));
    options.push(format!("--out={}", folder.display()));
    let options: String = options.iter().map(|option| format!(" \\\n        {}", quoted(option))).collect();
    let [program, here, case] = [program, &here, &args.case.path].map(|path| quoted(path.display()));
    let cores = args.jobs.get().unwrap_or(1);
    let megabytes = cores * (MEMORY_MARGIN * memory / 1e6).ceil() as usize + PROGRAM_MEGABYTES;
    // Slurm reads its own lines only up to the first command, so no text of the user's comes before `set`.
    // `exec` lets Slurm's SIGTERM reach the solver.
    let script = format!(
        r#"#!/bin/sh
#SBATCH --job-name=favre
#SBATCH --array=1-{shards}
#SBATCH --cpus-per-task={cores}
#SBATCH --mem={megabytes}M
# Submit with sbatch, adding your partition, account and time limit. Submitting again finishes what is left.
set -eu
cd {here}

sweep() {{
    exec {program} sweep "$@"{options} \
        -- {case}
}}

if [ "${{1:-}}" = gather ]; then
    sweep --gather
fi
if [ -z "${{SLURM_ARRAY_TASK_ID:-}}" ]; then
    echo "submit this script with sbatch" >&2
    exit 2
fi
if [ "$SLURM_ARRAY_TASK_ID" = 1 ]; then
    limit=$(squeue --noheader --format=%l --jobs="${{SLURM_ARRAY_JOB_ID}}_1" 2>/dev/null | grep -m1 '^[0-9]') || limit=
    sbatch --job-name=favre-gather --array=1 --dependency="afterany:$SLURM_ARRAY_JOB_ID" \
        ${{SLURM_JOB_PARTITION:+"--partition=$SLURM_JOB_PARTITION"}} \
        ${{SLURM_JOB_ACCOUNT:+"--account=$SLURM_JOB_ACCOUNT"}} \
        ${{SLURM_JOB_QOS:+"--qos=$SLURM_JOB_QOS"}} \
        ${{SLURM_JOB_RESERVATION:+"--reservation=$SLURM_JOB_RESERVATION"}} \
        ${{limit:+"--time=$limit"}} "$0" gather ||
        echo "the gathering job was not submitted; the last shard still writes the table" >&2
fi
sweep --shard "$SLURM_ARRAY_TASK_ID/{shards}" --jobs "${{SLURM_CPUS_PER_TASK:-{cores}}}"
"#
    );
    writer.write(&[("sweep.slurm".into(), script.into())])?;
    let path = folder.join("sweep.slurm");
    terminal::print(format!("sbatch {}", quoted(path.display())));
    Ok(true)
}
