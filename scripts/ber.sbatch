#!/usr/bin/env bash
# One shard of an error-rate campaign, as a Slurm job array. The arguments go to `polarstair ber`:
#
#     sbatch --array=0-31 scripts/ber.sbatch best --ebn0 2.8:0.05:3 --max-bits 1e13
#     polarstair merge ber-shard-*.json --output best.json --plot best.svg
#
# A job that fails or runs out of time keeps its counts. Submit the same line again, for all shards or for
# some, as with --array=3,17, and they go on. The number of shards is $SHARDS if that is set, or else what the
# shard files in this folder say, or else the size of the array.
#SBATCH --job-name=polarstair-ber
#SBATCH --cpus-per-task=8
#SBATCH --mem=1G
#SBATCH --time=12:00:00
set -euo pipefail

output=ber-shard-$SLURM_ARRAY_TASK_ID.json
shards=${SHARDS:-}
for file in "$output" ber-shard-*.json; do
    if [[ -z $shards && -f $file ]]; then
        shards=$(sed -n '/"shard"/,/}/s/.*"count": *\([0-9]*\).*/\1/p' "$file")
    fi
done
if [[ -z $shards ]]; then
    shards=$SLURM_ARRAY_TASK_COUNT
    first=${SLURM_ARRAY_TASK_MIN:-0}
    if ((first > 1 || ${SLURM_ARRAY_TASK_MAX:-shards - 1} != first + shards - 1)); then
        echo "This array is only part of a campaign, and no shard file says how large that is; set SHARDS." >&2
        exit 2
    fi
fi
exec "${POLARSTAIR:-polarstair}" ber "$@" --threads "${SLURM_CPUS_PER_TASK:-1}" \
    --shard "$SLURM_ARRAY_TASK_ID/$shards" --output "$output" --resume
