# Prints a label volume as NRRD text. Label 3 is the paper's test surface at a radius of 12 voxels.
# Label 5 is two balls of that radius or near it, the larger with a cavity of one voxel.
function surface(x, y, z,    d) {
    d = sqrt(x * x + y * y + z * z)
    x /= d; y /= d; z /= d
    return d < 12 * (1 + z / 4 + 0.35 * (x * x - y * y / 2) + x * z / 4 + x * y * z / 5 \
        + 0.15 * (z * z * z - 0.6 * z) + 0.12 * (x * x * x - 3 * x * y * y) * z - y * z * z * z / 10)
}

function ball(x, y, z, radius) {
    return x * x + y * y + z * z < radius * radius
}

function label(x, y, z) {
    if (surface(x - 19.31, y - 14.17, z - 13.43)) return 3
    if (x == 53 && y == 15 && z == 15) return 0
    return 5 * (ball(x - 53.3, y - 15.2, z - 15.4, 13) || ball(x - 81.3, y - 15.2, z - 15.4, 12))
}

BEGIN {
    print "NRRD0004\ntype: uchar\ndimension: 3\nsizes: 96 31 34\nspace: right-anterior-superior"
    print "space directions: (1,0,0) (0,1,0) (0,0,1)\nspace origin: (0,0,0)\nencoding: ascii\n"
    for (k = 0; k < 34; k++)
        for (j = 0; j < 31; j++)
            for (i = 0; i < 96; i++)
                printf "%d%s", label(i, j, k), i < 95 ? " " : "\n"
}
