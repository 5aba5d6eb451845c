#!/bin/sh
# A battery as a Slurm job array, one shard per task. docs/clusters.md explains it.
#
#   sbatch --array=1-16 slurm-array.sh results 16 --battery big-crush --generator sfc64
#   rngauge merge results/shard-*.json
#
# To finish after a time limit or a lost node, submit it again: no finished test is redone.
#
#SBATCH --job-name=rngauge
#SBATCH --cpus-per-task=1
#SBATCH --mem=6G
#SBATCH --time=4:00:00
#SBATCH --requeue

set -eu
if [ $# -lt 3 ] || [ -z "${SLURM_ARRAY_TASK_ID:-}" ]; then
    echo "usage: sbatch --array=1-N slurm-array.sh DIRECTORY N OPTIONS-OF-RNGAUGE-RUN..." >&2
    exit 2
fi
directory=$1 shards=$2 shard=$SLURM_ARRAY_TASK_ID
shift 2
mkdir -p "$directory"
report=$directory/shard-$shard.json
# A shard that is submitted twice is refused, and must leave the first one's output alone.
draft=$report.${SLURM_JOB_ID:-$$}.part

# An error or a signal leaves no report.
trap 'rm -f "$draft"' EXIT
trap 'exit 130' INT
trap 'exit 143' TERM

status=0
"${RNGAUGE:-rngauge}" run "$@" --shard "$shard/$shards" --checkpoint "$directory/saved" \
    --threads "${SLURM_CPUS_PER_TASK:-1}" --json > "$draft" || status=$?

# After SIGINT the command still gives a verdict, on the tests so far.
if grep -q '"kind": "cancelled"' "$draft"; then
    echo "shard $shard/$shards was interrupted: submit it again" >&2
    exit 130
fi

# Any other verdict is a finished job.
case $status in
    0 | 1 | 3) mv "$draft" "$report" ;;
    *) exit "$status" ;;
esac
