#!/usr/bin/env bash
# What `make demo` shows. It writes its files into the working folder.
set -euo pipefail

examples=$(dirname "$(readlink -f "$0")")
atlas=/usr/share/mricron/templates/aal.nii.gz

show() {
    printf '\n$ %s\n' "$1"
    bash -o pipefail -c "$1" | awk -F '\t' '{
        for (i = 1; i <= NF; i++) printf "%-13s ", $i ~ /^-?[0-9]+\./ ? sprintf("%.6g", $i) : $i
        print ""
    }'
}

echo "Two generated meshes: the paper's test surface, and a surface of revolution with a tail."
awk -f "$examples/surface.awk" > paper.off
awk -f "$examples/revolution.awk" > tail.off
show 'sh-confmap < paper.off | sh-center | sh-coef -L 6 | sh-invariants > paper.tsv; head -n 16 paper.tsv | cut -f 1-6'
show 'sh-confmap paper.off tail.off | sh-center | sh-coef | sh-orbitdist --chirality'

if [ ! -f "$atlas" ]; then
    printf "\nInstall Debian's mricron-data to see a real case as well.\n"
    exit
fi
printf '\nFour structures of the AAL brain atlas. Each is nearest to the mirror image of its other side.\n'
printf 'path,name,label\n' > aal.csv
printf "$atlas,%s\n" hippocampus_L,37 hippocampus_R,38 caudate_L,71 caudate_R,72 >> aal.csv
show 'sh-mesh --from aal.csv | sh-confmap | sh-center | sh-equiarea | sh-coef -L 12 > aal.shs'
show 'sh-invariants --wide --set core aal.shs | cut -f 1,2,7-10'
show 'sh-orbitdist --model coord --scale f0 --mirror --nearest 1 aal.shs'
show "sh-plot --unit mm -o aal.png aal.shs"
echo "The pictures and tables are in $PWD."
