#!/usr/bin/awk -f
# Prints the paper's test surface (Section 8.6) as an OFF mesh:
#
#     awk -v level=4 -v seed=7 -v noise=0.05 -v bump=0.15 -f surface.awk > shape.off
#
#   level  subdivisions of the icosahedron: 10 * 4^level + 2 vertices [5, as in the paper]
#   size   multiplies the coordinates [1]
#   seed   above 0, gives a random pose, and seeds the noise [0]
#   noise  size of a smooth random change of the radius [0]
#   bump   height of a bump in the direction (0, 0.6, 0.8) [0]

# Park and Miller's generator, since rand() differs from one awk to the next.
function uniform() {
    state = state * 48271 % 2147483647
    return state / 2147483647
}

function normal(    spread) {
    spread = sqrt(-2 * log(uniform()))
    return spread * cos(8 * atan2(1, 1) * uniform())
}

function add_vertex(x, y, z,    norm) {
    norm = sqrt(x * x + y * y + z * z)
    X[vertices] = x / norm; Y[vertices] = y / norm; Z[vertices] = z / norm
    return vertices++
}

function middle(a, b,    edge) {
    edge = a < b ? a " " b : b " " a
    if (!(edge in middles))
        middles[edge] = add_vertex(X[a] + X[b], Y[a] + Y[b], Z[a] + Z[b])
    return middles[edge]
}

function add_face(a, b, c, depth,    ab, bc, ca) {
    if (depth == 0) {
        face[faces++] = "3 " a " " b " " c
        return
    }
    ab = middle(a, b); bc = middle(b, c); ca = middle(c, a)
    add_face(a, ab, ca, depth - 1); add_face(ab, b, bc, depth - 1)
    add_face(ca, bc, c, depth - 1); add_face(ab, bc, ca, depth - 1)
}

function adjacent(a, b) {
    return a != b && X[a] * X[b] + Y[a] * Y[b] + Z[a] * Z[b] > 0
}

function volume(a, b, c) {
    return X[a] * (Y[b] * Z[c] - Z[b] * Y[c]) + Y[a] * (Z[b] * X[c] - X[b] * Z[c]) \
        + Z[a] * (X[b] * Y[c] - Y[b] * X[c])
}

function icosphere(    golden, s, t, a, b, c) {
    golden = (1 + sqrt(5)) / 2
    for (s = -1; s <= 1; s += 2)
        for (t = -1; t <= 1; t += 2) {
            add_vertex(0, s, t * golden); add_vertex(s, t * golden, 0); add_vertex(t * golden, 0, s)
        }
    for (a = 0; a < 12; a++)
        for (b = a + 1; b < 12; b++)
            for (c = a + 1; c < 12; c++)
                if (adjacent(a, b) && adjacent(b, c) && adjacent(c, a) && volume(a, b, c) > 0)
                    add_face(a, b, c, level)
}

function radius(x, y, z,    r, k) {
    r = 1 + z / 4 + 0.35 * (x * x - y * y / 2) + x * z / 4 + x * y * z / 5 \
        + 0.15 * (z * z * z - 0.6 * z) + 0.12 * (x * x * x - 3 * x * y * y) * z - y * z * z / 10
    for (k = 0; k < WAVES; k++)
        r += height[k] * sin(KX[k] * x + KY[k] * y + KZ[k] * z + k)
    return size * (r + bump * exp(12 * (0.6 * y + 0.8 * z - 1)))
}

# Turns by the quaternion q, and shifts.
function print_posed(x, y, z,    s, tx, ty, tz) {
    s = 2 / (q[0] * q[0] + q[1] * q[1] + q[2] * q[2] + q[3] * q[3])
    tx = s * (q[2] * z - q[3] * y); ty = s * (q[3] * x - q[1] * z); tz = s * (q[1] * y - q[2] * x)
    printf "%.17g %.17g %.17g\n", x + q[0] * tx + q[2] * tz - q[3] * ty + shift[1], \
        y + q[0] * ty + q[3] * tx - q[1] * tz + shift[2], \
        z + q[0] * tz + q[1] * ty - q[2] * tx + shift[3]
}

BEGIN {
    if (level == "") level = 5
    if (size == "") size = 1
    vertices = faces = 0
    WAVES = noise > 0 ? 12 : 0
    state = (seed * seed * 7919 + seed * 104729) % 2147483646 + 1
    for (k = 0; k < 10; k++) uniform()
    for (k = 0; k < 4; k++) {
        q[k] = seed > 0 ? normal() : k == 0
        shift[k] = seed > 0 ? size * normal() : 0
    }
    for (k = 0; k < WAVES; k++) {
        height[k] = noise * normal() * sqrt(2 / WAVES)
        KX[k] = 2 * normal(); KY[k] = 2 * normal(); KZ[k] = 2 * normal()
    }
    icosphere()
    print "OFF"
    print vertices, faces, 0
    for (v = 0; v < vertices; v++) {
        r = radius(X[v], Y[v], Z[v])
        print_posed(r * X[v], r * Y[v], r * Z[v])
    }
    for (f = 0; f < faces; f++) print face[f]
}
