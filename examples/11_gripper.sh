#!/bin/sh
# A gripper as a channel: a generated pick-and-place, in which the hand waits while the fingers close and open.
# Usage: examples/11_gripper.sh [DIR], with stt on PATH. The picture is DIR/gripper.html.
set -eu
dir=${1:-gripper-example}
mkdir -p "$dir/demos"

for n in 1 2 3 4 5; do
    LC_ALL=C awk -v n="$n" '
    function ease(s) { s = s < 0 ? 0 : s > 1 ? 1 : s; return s * s * s * (10 - 15 * s + 6 * s * s) }
    BEGIN {
        print "t,x,z,gripper"
        for (i = 0; i <= 500; i++) {
            u = i / 50; carry = ease((u - 4.5) / 4)
            printf "%f,%f,%f,%f\n", u * (0.85 + 0.05 * n), 0.3 + 0.25 * carry + 0.002 * sin(2 * n),
                0.25 - 0.2 * ease(u / 3) + (0.1 + 0.005 * n) * sin(3.14159 * carry), (u > 3.7 && u < 9.3) ? 0.02 : 0.08
        }
    }' > "$dir/demos/place_$n.csv"
done

stt learn "$dir/demos" --channels gripper -o "$dir/place.tube.json" --report "$dir/gripper.html"
stt sample "$dir/place.tube.json" --rate 2 | cut -d, -f1,2,5,8
