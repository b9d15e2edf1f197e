#!/usr/bin/env bash
# Draws the README's picture from the AAL atlas of Debian's mricron-data: picture.sh picture.png
set -euo pipefail

atlas=/usr/share/mricron/templates/aal.nii.gz
sh-mesh --label 37 --name 'Left hippocampus of the AAL atlas' "$atlas" |
    sh-confmap | sh-center | sh-equiarea | sh-coef -L 16 |
    sh-plot --unit mm --axes principal --zoom 1 -o "${1:-picture.png}"
