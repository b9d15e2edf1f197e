#!/usr/bin/awk -f
# Prints a surface of revolution, a round head with a thin tail, as an OFF mesh:
#
#     awk -v tail=6 -f revolution.awk > tail.off
#
#   tail      how far the tail reaches from the centre of the head, whose radius is about 1 [4]
#   width     the tail's radius [0.2]
#   bump      height of a sideways hump at the tip of the tail, which spoils the symmetry [0]
#   rings     circles of vertices [160]
#   segments  vertices on a circle [48]

function radius(z,    head) {
    head = z > -1 ? (1 - z * z) : 0
    return sqrt(head * head / (head + width * width) \
        + width * width * (1 - ((2 * z + tail - 1) / (tail + 1)) ^ 8))
}

BEGIN {
    if (tail == "") tail = 4
    if (width == "") width = 0.2
    if (rings == "") rings = 160
    if (segments == "") segments = 48
    pi = 4 * atan2(1, 1)
    bottom = rings * segments + 1
    print "OFF"
    print bottom + 1, 2 * rings * segments, 0
    print 0, 0, 1
    for (i = 1; i <= rings; i++) {
        z = 1 - (tail + 1) * (1 - cos(pi * i / (rings + 1))) / 2
        hump = z + tail < 1 ? bump * sin(pi * (z + tail)) ^ 2 : 0
        for (j = 0; j < segments; j++) {
            turn = 2 * pi * (j + i / 2) / segments
            printf "%.17g %.17g %.17g\n", hump + radius(z) * cos(turn), radius(z) * sin(turn), z
        }
    }
    print 0, 0, -tail
    for (j = 0; j < segments; j++) {
        next_j = (j + 1) % segments
        print 3, 0, 1 + j, 1 + next_j
        for (first = 1; first + segments < bottom; first += segments) {
            print 3, first + j, first + segments + j, first + next_j
            print 3, first + next_j, first + segments + j, first + segments + next_j
        }
        print 3, first + j, bottom, first + next_j
    }
}
