#!/usr/bin/env bash
# Attacks the proof: certifies seeded cases, runs adversaries against each, and fails if one passes a proved bound.
# Usage: benchmarks/soundness.sh [SMALL_CASES [LONG_ARMS [FIRST_SEED]]]
# The adversaries in MuJoCo run too where STT_MUJOCO and the recordings in ../shared are there.
set -euo pipefail
cd "$(dirname "$0")/.."
export STT_CASES=${1:-99000} STT_ARMS=${2:-1000} STT_SEED=${3:-0}
dotnet build tests/SttLfd.Tests -c Release -v q
tests/SttLfd.Tests/bin/Release/net10.0/SttLfd.Tests -showLiveOutput \
    -method '*.SoundnessTests.No_attack*' -method '*.WholeRunTests.Stacking*'
