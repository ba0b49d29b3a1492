#!/bin/bash
# Runs a sweep on a one-node Slurm of its own, bound to loopback, and compares the table with a plain sweep's.
# Needs root and Debian's slurm-wlm: tests/slurm.sh PATH_TO_FAVRE
set -euo pipefail
favre=$(realpath "$1")
home=$(mktemp -d)
chmod 755 "$home"
cd "$home"
daemons=()
finish() {
    status=$?
    kill "${daemons[@]}" 2>/dev/null || true
    wait
    [ "$status" = 0 ] || tail -n 20 ./*.log ./slurm-*.out >&2 || true
    rm -rf "$home"
}
trap finish EXIT

export SLURM_CONF=$home/slurm.conf
mkdir state spool
cat >slurm.conf <<CONF
ClusterName=favre
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=36817
SlurmdPort=36818
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
AuthType=auth/munge
AuthInfo=socket=$home/munge.socket
SlurmUser=root
StateSaveLocation=$home/state
SlurmdSpoolDir=$home/spool
SlurmctldPidFile=$home/slurmctld.pid
SlurmdPidFile=$home/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=1,batch_sched_delay=0
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=2000
PartitionName=main Nodes=localhost Default=YES
CONF

(umask 077 && head -c 1024 /dev/urandom >munge.key)
munged --foreground --key-file="$home/munge.key" --socket="$home/munge.socket" --pid-file="$home/munged.pid" \
    --seed-file="$home/munge.seed" >munged.log 2>&1 &
daemons+=($!)
until_true() {
    for _ in $(seq 120); do
        if "$@"; then return; fi
        sleep 1
    done
    echo "gave up waiting for: $*" >&2
    return 1
}
until_true test -S munge.socket
# With NoInAddrAny the daemons bind to the address of the host's name, so they get a name space of their own
# in which that name is localhost.
as_localhost() { exec unshare --uts sh -c 'hostname localhost && exec "$@"' sh "$@"; }
(as_localhost slurmctld -D) >slurmctld.log 2>&1 &
daemons+=($!)
(as_localhost slurmd -D -N localhost) >slurmd.log 2>&1 &
daemons+=($!)
is_idle() { sinfo --noheader --format=%T 2>/dev/null | grep -qx idle; }
until_true is_idle

sweep=(sweep flat-plate --set grid.refinement=0.5 --vary flat_plate.mach=1:6:1 --set "name=it's \$(false)")
"$favre" "${sweep[@]}" --out plain
"$favre" "${sweep[@]}" --out "on slurm" --slurm=3
sbatch --time=7 "on slurm/sweep.slurm"
is_done() { [ -z "$(squeue --noheader)" ]; }
until_true is_done
scontrol show jobs --oneliner | grep 'JobName=favre-gather' | grep 'JobState=COMPLETED' | grep -q 'TimeLimit=00:07:00'
cmp plain/sweep.csv "on slurm/sweep.csv"
echo "Slurm's shards and its gathering job give the plain sweep's table"
