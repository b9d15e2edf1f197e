#!/usr/bin/awk -f
# A stage of your own, here in place of sh-center. It changes the lines that it knows and prints
# the rest as they are:
#
#     sh-confmap --text m.off | awk -f center.awk | sh-coef

function add_face(a, b, c,    k, e, f, area) {
    for (k = 0; k < 3; k++) { e[k] = p[b, k] - p[a, k]; f[k] = p[c, k] - p[a, k] }
    for (k = 0; k < 3; k++) area += (e[k] * f[(k + 1) % 3] - e[(k + 1) % 3] * f[k]) ^ 2
    area = sqrt(area); w[a] += area; w[b] += area; w[c] += area; total += 3 * area
}

# Moves the centre of mass x towards the origin, by the paper's equation (1). Returns |x|^2.
function translate(    v, k, x, xx, dd) {
    for (v = 0; v < rows; v++) for (k = 0; k < 3; k++) x[k] += w[v] * u[v, k] / total / 2
    xx = x[0] ^ 2 + x[1] ^ 2 + x[2] ^ 2
    for (v = 0; v < rows; v++) {
        dd = (u[v, 0] - x[0]) ^ 2 + (u[v, 1] - x[1]) ^ 2 + (u[v, 2] - x[2]) ^ 2
        for (k = 0; k < 3; k++) u[v, k] = (1 - xx) * (u[v, k] - x[k]) / dd - x[k]
    }
    return xx
}

$1 == "shape" { split("", w); total = 0 }
$1 == "array" { array = $2; rows = $5; row = -1 }
array == "points" && row >= 0 { for (k = 0; k < 3; k++) p[row, k] = $(k + 1) }
array == "faces" && row >= 0 { add_face($1, $2, $3) }
array == "sphere" && row >= 0 { for (k = 0; k < 3; k++) u[row, k] = $(k + 1) }
# log_scale would be stale, so it goes.
array != "log_scale" && !(array == "sphere" && row >= 0) { print }
array != "" && ++row == rows {
    for (step = 0; array == "sphere" && step < 1000 && translate() > 1e-26; step++) continue
    for (v = 0; array == "sphere" && v < rows; v++) printf "%.17g %.17g %.17g\n", u[v, 0], u[v, 1], u[v, 2]
    array = ""
}
