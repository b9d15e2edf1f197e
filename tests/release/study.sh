#!/usr/bin/env bash
# Uses every command and option of shinv 1.0. Usage: study.sh PART, in an empty folder.
# The results go to out/. A command that is not followed by `|| failed` must exit with 0.
set -euo pipefail

here=$(dirname "$(readlink -f "$0")")
trap 'echo "study.sh: status $? at line $LINENO" >&2' ERR
set -o errtrace

# Adds a row to a table of two columns: TABLE CASE RESULT.
row() {
    [ -e "out/$1.tsv" ] || printf 'case\tresult\n' > "out/$1.tsv"
    printf '%s\t%s\n' "$2" "$3" >> "out/$1.tsv"
}

# Records the exit status of each command of the pipe before it.
failed() {
    row statuses "$1" "exit ${PIPESTATUS[*]}"
}

surface() {
    awk -v level=2 -v seed="$1" -v noise=0.05 -v bump=0.2 -f "$here/../../examples/surface.awk"
}

# The points of the meshes in a text stream.
points() {
    awk -v OFS='\t' 'BEGIN { print "x", "y", "z" }
        left-- > 0 { print $1, $2, $3 }
        $1 == "array" && $2 == "points" { left = $5 }'
}

# How a stream writes its first array.
encoding() {
    tr -d '\0' | awk '$1 == "array" && !seen++ { print $7 }'
}

picture_format() {
    if [ "$(head -c 4 "$1" | tail -c 3)" = PNG ]; then echo png; else grep -o -m 1 '<svg' "$1"; fi
}

invariants() {
    sh-invariants < one.shs > out/default.tsv
    sh-invariants --model coord --scale norm --set core,power,complete one.shs > out/coord.tsv
    sh-invariants --model radial --scale f0 --set bispectrum,frame one.shs > out/frame.tsv
    sh-invariants --model coord --set frame --wide one.shs > out/coord-frame.tsv
    sh-invariants --set frame --model coord --gap 0.1 --wide low.tsv > out/gap.tsv
    sh-invariants --set monomials --wide low.tsv > out/monomials.tsv
    sh-invariants --set projected,maxfilter --scale f0 low.tsv > out/seeded.tsv
    sh-invariants --set projected,maxfilter --seed 7 --wide low.tsv > out/seed-7.tsv
    sh-invariants --wide=value --scale none --set core,power shapes.shs > out/wide.tsv
    sh-invariants --wide=normalized --gauge sup --set core shapes.shs > out/normalized.tsv
    sh-invariants --gauge smooth --gauge-all --wide=normalized one.shs > out/smooth.tsv
    sh-invariants --noise 0.02 --set core one.shs > out/noise.tsv
    sh-invariants --precision 128 --set core --json one.shs > out/precise.jsonl
    sh-invariants --wi --sc f0 --set power --mod coord three.shs > out/abbreviated.tsv
}

forms() {
    sh-binform --table forms --model radial one.shs > out/radial.tsv
    sh-binform --table forms --model coord --precision 128 low.tsv > out/coord.tsv
    sh-binform --table axes one.shs > out/axes.tsv
    sh-binform --table axes --json low.tsv > out/axes.jsonl
    sh-binform one.shs | sh-binform --inverse | sh-cat --to coef > out/inverse.tsv
    sh-binform --precision 128 one.shs | sh-invariants --set core > out/invariants.tsv
    sh-diag one.shs > out/diag.tsv
    sh-diag --wide --qui three.shs > out/diag-wide.tsv
    sh-diag --json --quick low.tsv > out/diag.jsonl
}

distances() {
    printf 'a,b\ns1,s2\ns5,s3\n' > pairs.csv
    sh-orbitdist shapes.shs > out/all.tsv
    sh-orbitdist --model coord --scale norm --rotation three.shs > out/coord.tsv
    sh-orbitdist --model coord --certify --pairs pairs.csv shapes.shs > out/certified.tsv
    sh-orbitdist --model radial --scale f0 --mirror --rotation three.shs > out/mirror.tsv
    sh-orbitdist --scale none --metric orbit --matrix three.shs > out/matrix.tsv
    sh-orbitdist --nearest 2 shapes.shs > out/nearest.tsv
    sh-orbitdist --against shapes.shs --near 3 < one.shs > out/against.tsv
    sh-orbitdist --chirality --json three.shs > out/chirality.jsonl
    for set in complete core power bispectrum; do
        sh-orbitdist --metric gauged --set "$set" three.shs > "out/gauged-$set.tsv"
    done
    sh-orbitdist --metric log --set power three.shs > out/log.tsv
}

cohort() {
    printf '%s\n' name,group,age s1,a,61 s2,a,58 s3,a,70 s4,b,66 s5,b,49 s6,b,73 s7,b,55 s8,a,64 > groups.csv
    printf '%s\n' a,b s1,s2 s3,s4 s5,s6 s7,s8 > pairs.csv
    sh-align shapes.shs > aligned.shs
    sh-cat --select s2 --to coef aligned.shs > out/aligned.tsv
    sh-cat --select s2 shapes.shs > other.shs
    sh-align --against one.shs --model coord --scale none --blend 0.3 other.shs |
        sh-cat --to coef > out/blend.tsv
    sh-align --against one.shs --model radial --scale f0 other.shs | sh-cat --to coef > out/radial.tsv
    sh-align --scale norm three.shs | sh-stats mean | sh-cat --to coef > out/mean.tsv
    sh-stats mean --each --model coord --scale none aligned.shs |
        sh-invariants --model coord --set power --wide > out/means.tsv
    sh-stats pca aligned.shs > out/pca.tsv
    sh-stats pca --components 2 --modes modes.shs --scale norm --json aligned.shs > out/pca.jsonl
    sh-invariants --model coord --set power --wide modes.shs > out/modes.tsv
    sh-stats test aligned.shs > out/test.tsv
    sh-stats test --model radial --scale f0 --perm 99 shapes.shs > out/test-radial.tsv
    sh-stats test --groups groups.csv --covariates age --permutations 199 --seed 5 \
        --map map.shs --level 1 aligned.shs > out/test-map.tsv
    sh-cat --text map.shs | points > out/map-points.tsv
    sh-cat --text map.shs | awk -v OFS='\t' 'BEGIN { print "values", "value" }
        left-- > 0 { print name, $1 }
        $1 == "array" && $2 ~ /^(displacement|statistic|p)$/ { name = $2; left = $5 }' > out/map-values.tsv
    sh-stats test --pairs pairs.csv --mirror --permutations 99 shapes.shs > out/test-paired.tsv
    sh-stats join --groups groups.csv shapes.shs | sh-invariants --set power --wide > out/joined.tsv
}

formats() {
    sh-recon --level 0 --model coord --text one.shs | points > out/recon.tsv
    sh-recon --level 0 --model radial -L 2 --text one.shs | points > out/recon-radial.tsv
    sh-recon one.shs | sh-cat --list > out/recon-list.tsv
    sh-recon --level 0 one.shs > mesh.shs
    for format in off obj ply stl vtk gii; do
        sh-cat --to "$format" mesh.shs | sh-cat --text | points > "out/$format.tsv"
    done
    for format in ply stl vtk; do
        sh-cat --binary -o "mesh.$format.gz" mesh.shs
        sh-cat --text "mesh.$format.gz" | points > "out/$format-binary.tsv"
    done
    for format in coef shtools spharm shs; do
        sh-cat --to "$format" low.tsv | sh-cat --to coef > "out/$format.tsv"
    done
    sh-cat --binary one.shs | gzip | sh-cat --to coef - > out/stored.tsv
    sh-cat --mirror low.tsv --output out/mirror.tsv
    sh-recon --level 1 three.shs | sh-cat -o 'each_%s.obj'
    cat one.shs three.shs | sh-cat --list - each_*.obj mesh.*.gz > out/list.tsv
    sh-cat --list --json --sel 's[78]' shapes.shs > out/list.jsonl
}

# draw NAME ARGUMENT...: records the picture's format, and whether it differs from the one before.
draw() {
    local name=$1 change=changed
    shift
    sh-plot --zoom 0.25 "$@" > picture
    if cmp -s picture previous; then change=same; fi
    row pictures "$name" "$(picture_format picture), $change"
    mv picture previous
}

pictures() {
    sh-recon --level 1 one.shs > mesh.shs
    sh-stats test --permutations 99 --map map.shs --level 2 shapes.shs > /dev/null
    sh-invariants --set power --wide shapes.shs > table.tsv
    draw mesh mesh.shs
    draw defaults --format png --axes principal mesh.shs
    draw axes --axes file mesh.shs
    draw coord --model coord low.tsv
    draw radial --model radial low.tsv
    draw cohort three.shs
    surface 1 | sh-confmap --no-refine | sh-center | draw map
    draw test map.shs
    draw alpha --alpha 0.9 map.shs
    draw color --alpha 0.9 --color statistic map.shs
    sh-orbitdist --matrix three.shs | draw distances
    sh-stats pca shapes.shs | draw scores
    draw chart -x power_2 -y power_3 table.tsv
    for axes in none x y xy; do
        draw "log $axes" -x power_2 -y power_3 --log "$axes" table.tsv
    done
    draw lines -x power_2 -y power_3 --log xy --lines table.tsv
    draw by -x power_2 -y power_3 --log xy --lines --by age table.tsv
    draw svg --format svg mesh.shs
    sh-plot --zoom 0.25 --title Heading --unit furlong --output words.svg mesh.shs
    row pictures words "$(grep -o 'Heading\|furlong' words.svg | LC_ALL=C sort -u | xargs)"
    sh-plot --zoom 0.25 -o small.png mesh.shs
    sh-plot --zoom 0.5 -o large.png mesh.shs
    row pictures zoom "$(for file in small.png large.png; do od -An -tu4 --endian=big -j 16 -N 4 "$file"; done |
        xargs | awk '{ printf "%.1f times as wide", $2 / $1 }')"
}

meshes() {
    surface 1 > m.off
    sh-confmap < m.off | sh-center | sh-coef -L 6 | sh-invariants > out/pipe.tsv
    sh-confmap m.off | sh-center > map.shs
    sh-coef --quadrature face map.shs | sh-cat --to coef > out/conformal.coef.tsv
    sh-equiarea map.shs | sh-coef | sh-cat --to coef > out/equal-area.coef.tsv
    sh-confmap --edge 0.07 m.off | sh-center | sh-equiarea -L 8 | sh-coef -L 4 |
        sh-cat --to coef > out/fine.coef.tsv
    sh-confmap --no-refine m.off | sh-center | sh-coef -L 3 --quadrature vertex |
        sh-cat --to coef > out/vertex.coef.tsv
    sh-coef --keep map.shs | sh-diag > out/diag.tsv
    sh-equiarea map.shs | sh-coef --keep | sh-diag --quick > out/diag-equal-area.tsv
    sh-confmap --no-ref m.off | sh-cat --list > out/list.tsv

    awk -v level=2 -f "$here/../../examples/surface.awk" | sh-cat -o star.obj
    awk '/^v/ { r = sqrt($2^2 + $3^2 + $4^2); $2 /= r; $3 /= r; $4 /= r } 1' star.obj > ball.obj
    sh-cat star.obj --sphere ball.obj | sh-center | sh-coef -L 3 | sh-cat --to coef > out/sphere.coef.tsv
}

describe() {
    sh-confmap | sh-center | sh-coef | sh-cat --to coef
}

sizes() {
    sh-confmap --edge 0.2 | sh-center | sh-coef -L 2 | sh-invariants --set power --wide
}

labels() {
    awk -f "$here/labels.awk" > v.nrrd
    cp "$here/inputs/two-matrices.nii.gz" .
    printf 'path,label,name,side\nv.nrrd,3,organ,left\n' > list.csv
    sh-mesh --label 3 v.nrrd | describe > out/label.coef.tsv
    sh-mesh --transform sform two-matrices.nii.gz | describe > out/sform.coef.tsv
    sh-mesh --transform qform two-matrices.nii.gz | describe > out/qform.coef.tsv
    sh-mesh --fr list.csv | sizes > out/from.tsv
    sh-mesh --each --label 3,4-9 --max-dropped 0.5 v.nrrd | sizes > out/each.tsv
    sh-mesh --pieces --threshold 4 < v.nrrd | sizes > out/pieces.tsv
    sh-mesh --label 3 --spacing 1,1,1.5 v.nrrd | sizes > out/spacing.tsv
    sh-mesh --label 3 v.nrrd | sh-diag > out/diag.tsv
    sh-mesh --label 5 v.nrrd > /dev/null || failed 'too much dropped'
    sh-mesh --label 4 v.nrrd > /dev/null || failed 'absent label'
    sh-mesh two-matrices.nii.gz > /dev/null || failed 'mirrored matrices'

    surface 1 | sh-cat --to obj | sed '$d' > holed.obj
    sh-mesh holed.obj | describe > out/mended.coef.tsv
    sh-mesh holed.obj | sh-diag > out/diag-mended.tsv
}

# The options that the commands share. Each command reads the file named beside it.
common() {
    surface 1 > m.off
    sh-confmap --no-refine m.off | sh-center > map.shs
    sh-cat --name given one.shs > given.shs
    printf 'name,group\ngiven,a\n' > given.csv
    while read -r input output line; do
        read -ra command <<< "$line"
        name=${command[0]}
        "$name" --help > help
        row options "$name --help" "$(awk 'NR == 1 { print $1, $2 }' help)"
        "$name" --version > version
        row options "$name --version" "$(sed 's/[0-9][0-9.]*/N/' version)"
        "${command[@]}" -j 1 --name given < "$input" > named
        printf 'path,name\n%s,given\n' "$input" > list.csv
        "${command[@]}" --jobs 2 --from list.csv > listed
        cmp named listed
        grep -qa given named
        if [ "$output" = stream ]; then
            "${command[@]}" "$input" > default
            "${command[@]}" --text "$input" > text
            "${command[@]}" --binary "$input" > binary
            row options "$name encodings" "$(encoding < default) $(encoding < text) $(encoding < binary)"
        fi
    done <<'END'
m.off     stream sh-cat
m.off     stream sh-mesh
m.off     stream sh-confmap --no-refine
map.shs   stream sh-center
map.shs   stream sh-equiarea -L 2
map.shs   stream sh-coef -L 2
one.shs   stream sh-binform
one.shs   stream sh-recon --level 1
one.shs   stream sh-align
given.shs stream sh-stats join --groups given.csv
one.shs   table  sh-invariants
one.shs   table  sh-orbitdist --chirality
one.shs   table  sh-diag
m.off     image  sh-plot --format svg --zoom 0.25
END
}

mistakes() {
    printf 'OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n' > open.off
    sh-confmap open.off | sh-center | sh-equiarea | sh-coef > bad.shs || failed 'open mesh'
    cat bad.shs three.shs > mixed.shs
    sh-invariants --set power --wide mixed.shs > out/wide.tsv || failed 'wide table'
    sh-invariants --set power mixed.shs > out/long.tsv || failed 'long table'
    sh-invariants --set power --wide --json mixed.shs > out/wide.jsonl || failed 'JSON'
    sh-orbitdist --matrix mixed.shs > out/matrix.tsv || failed 'matrix'
    sh-diag bad.shs > out/diag.tsv || failed 'diagnostics'
    sh-diag open.off > /dev/null || failed 'failing diagnostic'
    sh-binform mixed.shs | sh-align | sh-recon --level 0 | sh-cat --list > out/list.tsv || failed 'passed on'
    sh-stats mean mixed.shs > /dev/null || failed 'mean'
    sh-plot --zoom 0.25 -o sheet.png mixed.shs || failed 'contact sheet'
    sh-cat --drop-failed --list mixed.shs > out/dropped.tsv
    sh-cat --select nobody one.shs > /dev/null || failed 'nothing selected'
    sh-cat absent.off > /dev/null || failed 'absent file'
    sh-coef open.off > /dev/null || failed 'no map'
    sh-cat --to shtools one.shs | sh-orbitdist --against one.shs > /dev/null || failed 'different maps'

    sh-coef -L 129 one.shs || failed 'degree out of range'
    sh-coef -L || failed 'missing value'
    sh-confmap --edge wide open.off || failed 'not a number'
    sh-invariants --set nonsense one.shs || failed 'unknown set'
    sh-invariants --model nonsense one.shs || failed 'unknown model'
    sh-cat --to nonsense one.shs || failed 'unknown format'
    sh-stats nonsense one.shs || failed 'unknown statistic'
    sh-orbitdist --pairs open.off three.shs || failed 'unusable pairs'
    sh-recon --level 0 three.shs > meshes.shs
    sh-cat -o all.off meshes.shs || failed 'two shapes for one file'

    head -c 700 one.shs > cut.shs
    for name in align binform cat center coef confmap diag equiarea invariants mesh orbitdist plot recon stats; do
        command=("sh-$name")
        if [ "$name" = stats ]; then command+=(mean); fi
        "${command[@]}" --nonsense one.shs || failed "$name: unknown option"
        "${command[@]}" cut.shs > /dev/null || failed "$name: cut stream"
    done
    sh-center < /dev/null > /dev/null || failed 'empty input'
    sed '$d' one.shs | sh-binform | sh-invariants > /dev/null || failed 'no trailer'
    sh-invariants one.shs > /dev/full || failed 'full disk'
}

mkdir out
cp "$here/inputs/shapes.shs" .
sh-cat --select s1 shapes.shs > one.shs
sh-cat --select 's[123]' shapes.shs > three.shs
sh-cat --to coef one.shs | awk 'NR == 1 || $2 <= 3' > low.tsv

case ${1-} in
invariants) invariants ;;
forms) forms ;;
distances) distances ;;
cohort) cohort ;;
formats) formats ;;
pictures) pictures ;;
meshes) meshes ;;
labels) labels ;;
common) common ;;
mistakes) mistakes ;;
*) echo "study.sh: no such part" >&2 && exit 2 ;;
esac
