#!/usr/bin/env bash
# NOT TRIED on a real SLURM cluster: check it against your site's rules.
#
#     sbatch examples/slurm.sh stops.csv --travel travel.csv --start 07:00
#
# Submit it with the package's environment active, from a folder that all nodes share. The nodes must accept
# ssh from each other without a password. SCOOP opens ports without authentication: trusted networks only.
#
#SBATCH --job-name=deap-tsp
#SBATCH --nodes=3
#SBATCH --ntasks-per-node=16
#SBATCH --time=02:00:00
set -euo pipefail

status=status.$SLURM_JOB_ID
hostfile=hosts.$SLURM_JOB_ID
rm -f "$status"

# The script runs on the job's first node. SCOOP knows that node for its own only by this short name: under
# any other, it starts the broker and the root through ssh, where the job's signals do not reach them.
here=$(python -c 'import socket; print(socket.getfqdn().split(".")[0])')
scontrol show hostnames "$SLURM_JOB_NODELIST" | sed "1s/.*/$here/; s/\$/ $SLURM_NTASKS_PER_NODE/" >"$hostfile"

# The time limit leaves ten minutes of the job for starting, compiling and writing.
# If the job is ended early, submitting it again resumes from the checkpoint.
python -m scoop --quiet --hostfile "$hostfile" "$(command -v deap-tsp)" solve "$@" \
    --time-limit 6600 --checkpoint run.checkpoint --out route.json --status "$status"

# SCOOP's launcher exits with 0 whatever happened. No file means that the command never began.
exit "$(cat "$status" || echo 1)"
