#!/usr/bin/env bash
# Attacks the proof: certifies seeded cases, runs adversaries against each, and fails if one passes a proved bound.
# Usage: benchmarks/soundness.sh [SMALL_CASES [LONG_ARMS [FIRST_SEED]]]
# With any long arms, it also attacks the bounds on the dynamics, and where STT_MUJOCO and the recordings in ../shared are there,
# an FR3 in MuJoCo.
set -euo pipefail
cd "$(dirname "$0")/.."
export STT_CASES=${1:-99000} STT_ARMS=${2:-1000} STT_SEED=${3:-0}
dotnet build tests/SttLfd.Tests -c Release -v q
tests=(-method '*.SoundnessTests.No_attack_passes_a_certified_bound')
if ((STT_ARMS > 0)); then
    tests+=(-method '*bound_of_a_long_arm' -method '*.BoundTests.The_plant*' -method '*.StackingProofTests.*')
fi
tests/SttLfd.Tests/bin/Release/net10.0/SttLfd.Tests -showLiveOutput "${tests[@]}"
