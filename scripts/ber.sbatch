#!/usr/bin/env bash
# One shard of an error-rate campaign, as a Slurm job array. The arguments go to `polarstair ber`:
#
#     sbatch --array=0-31 scripts/ber.sbatch best --ebn0 2.8:0.05:3 --max-bits 1e13
#     polarstair merge ber-shard-*.json --output best.json --plot best.svg
#
# A job that runs out of time keeps its counts. Submit the same line again, and it goes on.
#SBATCH --job-name=polarstair-ber
#SBATCH --cpus-per-task=8
#SBATCH --mem=1G
#SBATCH --time=12:00:00
set -euo pipefail
exec "${POLARSTAIR:-polarstair}" ber "$@" --threads "${SLURM_CPUS_PER_TASK:-1}" \
    --shard "$SLURM_ARRAY_TASK_ID/$SLURM_ARRAY_TASK_COUNT" --output "ber-shard-$SLURM_ARRAY_TASK_ID.json" --resume
